"""Take in a newer file of a study's table, or tell what that would change.

Three versions of each cell meet here: the last file's, the study's and the new file's. A correction
by hand stands until the file changes that very cell.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from paretolens.arrays import Ints
from paretolens.errors import ParetolensError
from paretolens.evaluation.batch import Batch
from paretolens.problem.ordinal import OrdinalScale
from paretolens.study.log import chunks
from paretolens.study.log.reader import LogReader
from paretolens.study.revising import correcting
from paretolens.study.revising.history import Revision
from paretolens.study.snapshot import Snapshot
from paretolens.study.store import revisions
from paretolens.study.store.database import Store
from paretolens.study.store.shortlist import Shortlist
from paretolens.study.tabular import newer_file
from paretolens.study.tabular.filling import withdraw
from paretolens.study.tabular.newer_file import NewerFile
from paretolens.study.tabular.pairing import Identity, pair
from paretolens.study.tabular.rows import Columns, Rows, differs, is_numbering, taken
from paretolens.study.tabular.telling import TableChanges, Update, told
from paretolens.tables import scales
from paretolens.tables.columns.ordered import guess
from paretolens.tables.options import Reading
from paretolens.tables.reading import read_sheet
from paretolens.tables.sheet import Layout

_GONE = "the newer file of the table no longer has it"


@dataclass(frozen=True)
class Request:
    """The arguments of `Study.update_table`."""

    table: Any
    key: Any
    rename: Mapping[Any, str]
    reading: Mapping[str, Any]


def update(store: Store, before: Snapshot, request: Request, *, preview: bool) -> TableChanges:
    if before.is_by_hand:
        raise ParetolensError(
            "This study has experiments of its own, so no table stands for all its designs; take "
            "further results in as a lab sheet."
        )
    if before.history.current.source or before.run.any():
        raise ParetolensError(
            "This study has a model, so no table stands for all its designs; take further results "
            "in with add_results or run --start-from."
        )
    rows = Rows.read(store, before)
    layout = Layout(**stored) if (stored := store.get("table")) else None
    found = _best_reading(before, rows, layout, request)
    revision = _revision(before, found)
    log = LogReader(store, before.history + revision if revision else before.history)
    log.catch_up()
    log.suppose([found.filed, found.corrected], dict.fromkeys(found.gone.tolist(), _GONE))
    after = Snapshot.take(log, before.front_size, None)
    changes = told(found, before, after, Shortlist.read(store))
    if not preview and (len(found.filed.ids) or len(found.gone)):
        with store.writing():
            if revision:
                revisions.add(store, revision)
            chunks.append(store, found.filed, purpose="update")
            chunks.append(store, found.corrected, purpose="correction")
            withdraw(store, dict.fromkeys(found.gone.tolist(), _GONE))
            correcting.forget_notices_on_cells(store)
    return changes


def _best_reading(before: Snapshot, rows: Rows, layout: Layout | None, request: Request) -> Update:
    """The file may be written as the first one was, or have been saved in another way since."""
    first = layout.reading if layout else {}
    tried, refusals = list[Update](), list[ParetolensError]()
    ways = [first, {"sheet": first.get("sheet")}, {}]
    stated = {option: value for option, value in request.reading.items() if value is not None}
    for reading in dict.fromkeys(Reading.of(way | stated) for way in ways):
        if tried and reading.sheet != tried[0].file.sheet.reading.sheet:
            break
        try:
            sheet = read_sheet(request.table, reading)
            file = newer_file.read(sheet, before, layout, request.rename)
            tried.append(_compared(before, rows, file, request.key))
        except ParetolensError as refusal:
            refusals.append(refusal)
    if not tried:
        raise refusals[-1]
    return min(tried, key=lambda found: len(found.edits) + len(found.gone))


def _compared(before: Snapshot, rows: Rows, file: NewerFile, key: Any) -> Update:
    ids, identity = _designs(before, rows, file, key)
    is_new = ids < 0
    ids[is_new] = len(before.status) + np.arange(is_new.sum())
    old, filed, current = ids[~is_new], _held(before, rows.filed), _held(before, rows.current)
    # What the file lacks stays as it is. Then the corrections that it does not touch go on top.
    new = {name: _for_rows(values, ids) for name, values in filed.items()} | file.cells
    merged, is_written = {name: values.copy() for name, values in new.items()}, is_new.copy()
    is_corrected, overruled = np.zeros(len(ids), dtype=bool), []
    at = np.flatnonzero(~is_new)
    for name, column in ((name, before.quantities[name]) for name in filed):
        is_changed = differs(filed[name][old], new[name][at], column.scale)
        by_hand = differs(filed[name][old], current[name][old], column.scale)
        stands = by_hand & ~is_changed
        if stands.any():
            merged[name] = merged[name].astype(np.result_type(merged[name], current[name]))
            merged[name][at[stands]] = current[name][old[stands]]
        is_written[at[is_changed]], is_corrected[at[stands]] = True, True
        overruled += [(design, name) for design in old[by_hand & is_changed].tolist()]
    errors = {int(ids[row]): why for row, why in file.errors.items()}
    is_written |= np.isin(ids, list(errors.keys() ^ rows.errors.keys())) | bool(file.added)
    returns = rows.is_gone[old] & ~np.isin(at, list(file.sheet.set_aside))
    is_written[at[rows.is_gone[old]]] = False
    is_written[at[returns]] = True
    edits = rows.differences(old, taken(current, old), taken(merged, at))
    whole = Batch(ids, np.zeros((len(ids), 0)), new, errors)
    corrected = replace(whole, outputs=merged)[is_written & is_corrected]
    return Update(
        file,
        whole[is_written],
        correcting.judged(before.problem, corrected),
        added=ids[is_new],
        returned=old[returns],
        gone=np.setdiff1d(np.flatnonzero(rows.is_row & ~rows.is_gone), old),
        edits=edits,
        overruled=[edit for edit in edits if (edit.design, edit.column.name) in overruled],
        standing=ids[is_corrected],
        is_keyed=identity != Identity(None),
    )


def _designs(before: Snapshot, rows: Rows, file: NewerFile, key: Any) -> tuple[Ints, Identity]:
    """Return the id of each row of the file, or −1. Rows that are gone may come back."""
    shared = [name for name in file.cells if name in rows.filed]
    if not len(file.sheet):
        raise ParetolensError("The file has no rows.")
    named = before.names.column if before.names.column in shared else None
    if key is not None:
        header = file.sheet.find(file.headers.get(key, key)).name
        if (named := next((n for n in shared if file.headers[n] == header), None)) is None:
            raise ParetolensError(f"The study has no column {key!r} to match rows by.")
    variables = [v.name for v in before.problem.variables if v.name in shared]
    numbers = [name for name in shared if is_numbering(rows.filed[name])]
    identity = Identity(named, variables, numbers)
    old = np.flatnonzero(rows.is_row)
    old = old[np.argsort(rows.is_gone[old], kind="stable")]
    filed, current = ({n: cells[n][old] for n in shared} for cells in (rows.filed, rows.current))
    found = pair(filed, current, {name: file.cells[name] for name in shared}, identity)
    if len(old) and (found < 0).all():
        by = f", going by {before.quantities[named].title}" if named else ""
        raise ParetolensError(
            f"No row of the file is in this study{by}; match them by another column, or open the "
            "file as a study of its own."
        )
    return np.where(found < 0, -1, np.append(old, -1)[found]), identity


def _held(before: Snapshot, stored: Columns) -> Columns:
    """Return every column that no formula gives, also a variable that no file ever had."""
    cells = {}
    for name in before.quantities.keys() - before.problem.formulas.keys():
        if name not in stored:
            values = before.cells(name, before.ids)
            cells[name] = np.full(len(before.status), np.nan, dtype=object)
            cells[name][before.ids] = values
    return {name: (cells | stored)[name] for name in before.quantities if name in cells | stored}


def _for_rows(cells: np.ndarray, ids: Ints) -> np.ndarray:
    return np.append(cells, np.nan)[np.minimum(ids, len(cells))]


def _revision(before: Snapshot, found: Update) -> Revision | None:
    """Return what makes room for the new cells, if the problem has none for them."""
    problem = before.problem
    orders = {
        name: order
        for name, scale in problem.scales.items()
        if name in found.file.cells and (order := _extended(name, scale, found))
    }
    return correcting.widening(before, problem.with_scales(orders), found.filed)


def _extended(name: str, scale: OrdinalScale, found: Update) -> list[str] | None:
    """Place new words if their order is evident, and agrees with the one that there is."""
    new = scales.unplaced(found.file.cells[name], scale)
    for is_reversed in (False, True) if new and scale.values is None else ():
        order = guess([*scale.words, *new], lower_is_better=is_reversed) or []
        if [word for word in order if word in scale.words] == list(scale.words):
            return order if len(order) > len(scale.words) else None
    return None
