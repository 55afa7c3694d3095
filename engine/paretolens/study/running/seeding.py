"""Take a table of earlier results into a study, so that no run pays for them again."""

import warnings
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paretolens import wording
from paretolens.arrays import Floats, Ints, Mask
from paretolens.errors import ParetolensError
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.ledger import EVALUATED, WITH_RESULT, Ledger
from paretolens.evaluation.seen import Seen
from paretolens.front.thinning import first_of_each
from paretolens.problem import tolerance
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice, Variable
from paretolens.study.log import chunks
from paretolens.study.log.reader import LogReader
from paretolens.study.store import revisions
from paretolens.study.store.database import Store
from paretolens.study.store.runs import Runs
from paretolens.tables.columns.feasibility import breaking, requirement
from paretolens.tables.columns.kinds import as_numbers
from paretolens.tables.notices import failed_rows
from paretolens.tables.options import Reading
from paretolens.tables.reading import read_sheet
from paretolens.tables.sheet import NO_LIMITS, Column, Sheet

_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class Earlier:
    """The rows of a table that are designs of a problem, with their positions as ids."""

    designs: Batch
    notices: list[str]


def read(table: Any, problem: Problem, **options: Any) -> Earlier:
    """Match a table's columns to the problem by name. Other columns are kept as outputs."""
    reading = Reading.of(options)
    if not problem.variables:
        raise ParetolensError("This study has no variables by which to tell its designs apart.")
    sheet = read_sheet(table, reading)
    if not len(sheet):
        raise ParetolensError("The table of earlier results has no rows.")
    judged = {q.name: q for q in (*problem.constraints, *problem.objectives)}
    judged = {name: each for name, each in judged.items() if name not in problem.formulas}
    columns = {q.name: _column(sheet, q) for q in (*problem.variables, *judged.values())}
    left_out: dict[int, str] = {}
    X = np.column_stack([_codes(v, columns[v.name], reading, left_out) for v in problem.variables])
    outputs = {n: as_numbers(columns[n], reading.decimal).values.astype(float) for n in judged}
    errors = _failures(sheet, outputs)
    if sheet.is_export:  # a design that was never fully evaluated has not failed either
        for row in errors.keys() - sheet.failures.keys():
            left_out.setdefault(row, "the study that wrote it had no full result yet.")
    outputs |= _further(sheet, problem, list(columns.values()))
    outputs |= problem.derived(np.where(np.isnan(X), problem.space.lower, X), outputs)
    ruled_out, notices = _stated_limits(sheet, problem, columns, outputs)
    errors = ruled_out | errors
    notices += sheet.notices
    if left_out:
        row = min(left_out)
        cause = f"in row {row + 1}, {left_out[row]}"
        if len(left_out) == len(sheet):
            raise ParetolensError(f"No row of the table is a design of this problem; {cause}")
        notices.append(f"Left out {wording.count(len(left_out), 'row')} of the table; {cause}")
    rows = np.setdiff1d(np.arange(len(sheet)), list(left_out)).astype(np.int64)
    whole = Batch(np.arange(len(sheet)), X, outputs, errors)
    return Earlier(whole[rows], notices)


def add(store: Store, runs: Runs, problem: Problem, earlier: Earlier) -> int:
    """Store every row, all or none, and return how many designs were new.

    A row of a design that is known is kept as a repeat. One that says just what the study holds
    is no new measurement, but the same table again.
    """
    # Of the rows of one design, those with results come first.
    table, has_failed = earlier.designs, np.isin(earlier.designs.ids, list(earlier.designs.errors))
    order = np.argsort(has_failed, kind="stable")
    is_new = np.zeros(len(order), dtype=bool)
    with runs.exclusive():
        log, seen = LogReader(store, revisions.read(store), problem), Seen(len(problem.space))
        log.catch_up()
        seen.record(held := log.usable(), log.variables()[held])
        is_new[order] = seen.is_new(table.X[order])
        seen.assign(table.X[is_new], log.ledger.length, len(order))
        ids, _ = seen.assign(table.X, 0, 0)
        status = log.ledger.statuses(ids)
        has_result = np.isin(status, WITH_RESULT)
        is_held = _are_held(log.ledger, ids, table)
        repeats = order[~(is_new | is_held)[order]]
        is_extra = ~is_new & ~is_held & (has_result | np.isin(ids, ids[is_new]))
        with store.writing():
            chunks.append(store, _renumbered(table[is_new], ids[is_new]))
            while len(repeats):  # a chunk holds a design once
                first = first_of_each(ids[repeats])
                rows, repeats = repeats[first], np.delete(repeats, first)
                chunks.append(store, _renumbered(table[rows], ids[rows]), purpose="repeat")
    notices = [*earlier.notices, *failed_rows(table[is_new].errors, int(is_new.sum()))]
    if is_held.any():
        notices.append(f"Did not take {_rows_named(table.ids[is_held])}: the study has the same.")
    if is_extra.any() and log.ledger.averages:
        notices.append(
            f"Took {_rows_named(table.ids[is_extra])} as further measurements of a design."
        )
    elif is_extra.any():
        notices.append(
            f"Kept {_rows_named(table.ids[is_extra])} among the measurements only: where a "
            "design is repeated, its first result counts, unless the problem is noisy."
        )
    for notice in notices:
        warnings.warn(notice, stacklevel=3)
    return int(is_new.sum())


def _are_held(ledger: Ledger, ids: Ints, table: Batch) -> Mask:
    """Mark the rows that have a design's outputs, or those of a measurement of it.

    Where repeats count, each measurement stands for one row: two may come out the same.
    """
    names = ledger.problem.required
    new = np.column_stack([table.outputs[name] for name in names])
    agree = partial(np.isclose, rtol=tolerance.DOUBLE, atol=0, equal_nan=True)
    old = np.column_stack([ledger.outputs[name][ids] for name in names])
    is_held = np.isin(ledger.status[ids], EVALUATED) & np.all(agree(old, new), axis=1)
    unclaimed: dict[int, list[list[float]]] = {}
    _, first, uses = np.unique(ids, return_inverse=True, return_counts=True)
    is_single = uses[first] == 1
    for row in np.flatnonzero(
        np.isin(ids, list(ledger.measurements)) | (is_held & ~is_single)
    ).tolist():
        held = ledger.measurements_of(design := int(ids[row]))
        versions = [version for each in held for version in (each, *each.replaced)]
        left = unclaimed.setdefault(
            design, [[m.values.get(n, np.nan) for n in names] for m in versions]
        )
        same = next((values for values in left if agree(values, new[row]).all()), None)
        if same is not None:
            left.remove(same)
        is_held[row] = same is not None or (
            is_held[row] and (is_single[row] or not ledger.averages)
        )
    return is_held


def _rows_named(positions: Ints) -> str:
    named = wording.few([str(row + 1) for row in positions.tolist()], _MOST_NAMED)
    return f"{'rows' if len(named) > 1 else 'row'} {wording.listing(named)}"


def _renumbered(batch: Batch, ids: Ints) -> Batch:
    pairs = zip(batch.ids.tolist(), ids.tolist(), strict=True)
    errors = {new: batch.errors[old] for old, new in pairs if old in batch.errors}
    return replace(batch, ids=ids, errors=errors)


def _column(sheet: Sheet, quantity: Quantity) -> Column:
    """An export of a noisy study has what was measured beside its estimates."""
    measured = f"{quantity.name}_measured"
    if sheet.is_export and measured in sheet.names:
        return sheet.find(measured)
    return sheet.column_for(quantity) or sheet.find(quantity.name)


def _codes(
    variable: Variable, column: Column, reading: Reading, left_out: dict[int, str]
) -> Floats:
    """Encode each distinct value once, and note the rows whose value the variable cannot take."""
    if not isinstance(variable, Choice):
        column = as_numbers(column, reading.decimal)
    positions, values = pd.factorize(column.values, use_na_sentinel=False)
    codes, causes = np.full(len(values), np.nan), {}
    for position, value in enumerate(values.tolist()):
        try:
            codes[position] = variable.encode(_as_chosen(variable, value))
        except ParetolensError as error:
            causes[position] = f"{variable.title} has no value." if pd.isna(value) else str(error)
    for row in np.flatnonzero(np.isnan(codes[positions])).tolist():
        left_out.setdefault(row, causes[positions[row]])
    return codes[positions]


def _as_chosen(variable: Variable, value: Any) -> Any:
    """A file does not say whether 6061 or True is text."""
    if not isinstance(variable, Choice) or value in variable.choices:
        return value
    alike = [choice for choice in variable.choices if _plain(choice) == _plain(value)]
    return alike[0] if len(alike) == 1 else value


def _plain(value: Any) -> float | str:
    try:
        return float(str(value))
    except ValueError:
        return str(value).strip().casefold()


def _failures(sheet: Sheet, judged: dict[str, NDArray[Any]]) -> dict[int, str]:
    """Whether a row of an export with all its numbers is infeasible is for this problem to say."""
    errors: dict[int, str] = {}
    for name, values in judged.items():
        for row in np.flatnonzero(~np.isfinite(values)).tolist():
            is_empty = np.isnan(values[row])
            why = f"the table has no number for {name}" if is_empty else f"{name} is infinite"
            errors.setdefault(row, why)
    stated = sheet.failures.items()
    return errors | {row: why for row, why in stated if row in errors or not sheet.is_export}


def _stated_limits(
    sheet: Sheet, problem: Problem, columns: dict[str, Column], outputs: dict[str, Floats]
) -> tuple[dict[int, str], list[str]]:
    """Return why rows fail that only a limit of the table rules out, and notices.

    The problem decides on a column that it limits or varies itself. An export's limits are those
    of another problem.
    """
    bounded = (*problem.variables, *problem.constraints)
    own = {columns[q.name]: (q.lower, q.upper) for q in bounded if q.name in columns}
    is_feasible = (problem.excess(outputs) <= 0).all(axis=1)
    errors, notices = dict[int, str](), []
    for column in sheet.columns:
        if sheet.is_export or column.limits in (NO_LIMITS, own.get(column)):
            continue
        stated = f"table says that {requirement(column)}"
        if column in own:
            notices.append(f"The {stated}, but the problem's own limits are applied.")
        else:
            rows = np.flatnonzero(breaking(column) & is_feasible)
            errors |= dict.fromkeys(rows.tolist(), f"the {stated}")
    return errors, notices


def _further(sheet: Sheet, problem: Problem, used: list[Column]) -> dict[str, NDArray[Any]]:
    """The ids of an export are those of another study, and are dropped."""
    taken = {q.name for q in (*problem.variables, *problem.objectives, *problem.constraints)}
    ids = [name for name in sheet.names if name.replace("paretolens_", "") == "id"]
    taken |= {max(ids, key=len)} if sheet.is_export and ids else set()
    if sheet.is_export and any(f"{name}_low" in sheet.names for name in problem.required):
        endings = ("measured", "estimate", "low", "high")
        taken |= {"measurements", *(f"{name}_{end}" for name in sheet.names for end in endings)}
    found = {}
    for column in sheet.columns:
        if column not in used and column.role != "ignore" and column.name not in taken:
            values = column.values.astype(object if column.is_text else float)
            values[pd.isna(values)] = np.nan
            found[column.name] = values
    return found
