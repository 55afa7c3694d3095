"""A table's rows as its latest file has them, as they stand after corrections, and the edits."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens import wording
from paretolens.arrays import Ints, Mask
from paretolens.evaluation.batch import Batch
from paretolens.problem.ordinal import BLANK, OrdinalScale, text_of
from paretolens.problem.quantity import Quantity, as_number
from paretolens.study.log.chunks import stretches
from paretolens.study.revising.history import History
from paretolens.study.revising.translation import Translation
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.database import Store

Columns = dict[str, NDArray[Any]]

_SAME = 1e-13  # a spreadsheet saves 15 digits


@dataclass(frozen=True)
class Edit:
    """A cell that was changed `by_hand`, or else by a newer file."""

    design: int
    column: Quantity
    old: Any
    new: Any
    by_hand: bool = False

    @property
    def was(self) -> str:
        return _shown(self.old, self.column)

    def __str__(self) -> str:
        return f"{self.column.title} {_shown(self.new, self.column)} (was {self.was})"


@dataclass(eq=False)
class Rows:
    """Cells by design id, under their present names, with words as they were written.

    `errors` are those that came with the `filed` cells. `updates` is what newer files changed.
    """

    history: History
    is_row: Mask
    is_gone: Mask
    filed: Columns = field(default_factory=dict)
    current: Columns = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)
    updates: list[Edit] = field(default_factory=list)

    @classmethod
    def read(cls, store: Store, snapshot: Snapshot) -> "Rows":
        history, end = snapshot.history, len(snapshot.status)
        rows = cls(history, np.zeros(end, dtype=bool), np.zeros(end, dtype=bool))
        with store.reading() as db:
            for part in stretches(db, history):
                if part.run or part.is_by_hand or part.purpose == "probe":
                    continue
                if part.purpose == "withdrawal":
                    ids = part.outputs(db).ids
                    rows.is_gone[ids[ids < end]] = True
                    continue
                batch, _ = part.whole(db, history)
                batch = batch[batch.ids < end]
                if part.purpose == "repeat":  # it counts only where there is no result
                    batch = batch[np.isin(batch.ids, list(rows.errors))]
                cells = Translation(history, part.revision, by_value=part.is_by_value).values(batch)
                rows._enter(batch, cells, part.purpose)
        return rows

    def edits(self) -> list[Edit]:
        """Return what newer files changed, oldest first, and then what stands corrected by hand."""
        ids = np.flatnonzero(self.is_row)
        by_hand = self.differences(ids, taken(self.filed, ids), taken(self.current, ids), True)
        return [*self.updates, *by_hand]

    def differences(
        self, ids: Ints, old: Columns, new: Columns, by_hand: bool = False
    ) -> list[Edit]:
        """Compare rows in the columns that both have. Formulas and row numbers are no cells."""
        problem, found = self.history.current.problem, []
        for name in (name for name in new if name in old and name not in problem.formulas):
            column = problem.quantities.get(name) or Quantity(name)
            if not by_hand and not column.scale and is_numbering(old[name]):
                continue
            rows = np.flatnonzero(differs(old[name], new[name], column.scale))
            cells = (ids[rows].tolist(), old[name][rows].tolist(), new[name][rows].tolist())
            found += [Edit(d, column, a, b, by_hand) for d, a, b in zip(*cells, strict=True)]
        return sorted(found, key=lambda edit: edit.design)

    def _enter(self, batch: Batch, cells: Columns, purpose: str) -> None:
        ids, end = batch.ids, len(self.is_row)
        if purpose == "update":
            known = np.flatnonzero(self.is_row[ids])
            self.updates += self.differences(
                ids[known], taken(self.filed, ids[known]), taken(cells, known)
            )
        for name, values in cells.items():
            if purpose != "correction" or name not in self.filed:
                _put(self.filed, name, ids, values, end)
            _put(self.current, name, ids, values, end)
        if purpose != "correction":
            for design in self.errors.keys() & ids.tolist() if self.errors else ():
                del self.errors[design]
            self.errors |= batch.errors
        self.is_row[ids], self.is_gone[ids] = True, False


def read_edits(store: Store, snapshot: Snapshot) -> list[Edit]:
    """Most studies have none, and need not be read again to tell."""
    with store.reading() as db:
        has_any = any(
            part.is_by_value and not part.is_by_hand for part in stretches(db, snapshot.history)
        )
    return Rows.read(store, snapshot).edits() if has_any else []


def is_numbering(cells: NDArray[Any]) -> bool:
    """Whether these are labels, and numbers."""
    first = cells[:100].tolist() if cells.dtype == object else []
    return any(type(cell) is int for cell in first) and not any(isinstance(c, str) for c in first)


def taken(columns: Columns, rows: Ints | Mask) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


def differs(old: NDArray[Any], new: NDArray[Any], scale: OrdinalScale | None = None) -> Mask:
    """Mark the cells that say something else. One blank is like another, and 7 like "7"."""
    if old.dtype != object and new.dtype != object:
        return ~np.isclose(old, new, rtol=_SAME, atol=0, equal_nan=True)
    is_other = old != new
    rows = np.flatnonzero(is_other)
    is_other[rows] = words(old[rows], scale) != words(new[rows], scale)
    return is_other


def words(cells: NDArray[Any], scale: OrdinalScale | None = None) -> NDArray[Any]:
    """Return each cell as text, spelled as on the scale if it is there."""
    texts = np.array([text_of(cell) for cell in cells.tolist()], dtype=object)
    if scale is not None:
        numbers = scale.numbers(cells)
        texts = np.where(np.isnan(numbers), texts, scale.cells(numbers))
    return texts


def _put(columns: Columns, name: str, ids: Ints, values: NDArray[Any], end: int) -> None:
    column = columns[name] if name in columns else np.full(end, np.nan)
    columns[name] = column.astype(object, copy=False) if values.dtype == object else column
    columns[name][ids] = values


def _shown(cell: Any, column: Quantity) -> str:
    if (text := text_of(cell)) == BLANK:
        return "blank"
    if column.scale or (number := as_number(cell)) is None or isinstance(cell, int):
        return text if len(text) <= 60 else f"{text[:59]}…"
    return wording.with_unit(wording.number(number, digits=12), column)
