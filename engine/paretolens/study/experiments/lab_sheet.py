"""The lab sheet: the experiments that are due, with blanks to fill in, and reading it back."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from paretolens.errors import ParetolensError
from paretolens.evaluation.repeats import is_blank
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice
from paretolens.study.experiments.bench import Bench
from paretolens.study.experiments.entries import NOTES, Entry, entry_of, error_of, says_error
from paretolens.study.experiments.matching import Matcher
from paretolens.study.snapshot import Snapshot
from paretolens.study.views import exporting
from paretolens.study.views.frames import own_name
from paretolens.tables.columns import cells
from paretolens.tables.columns.kinds import as_numbers
from paretolens.tables.columns.typed import NumberField
from paretolens.tables.options import Reading
from paretolens.tables.reading import read_sheet
from paretolens.tables.sheet import Column, Sheet
from paretolens.tables.writing import WRITERS, Table, unguarded

FORMATS = ("xlsx", "csv")
_POSITIONS = re.compile(r"index|column \d+|Unnamed: \d+")  # of rows, as pandas writes them
_OWN = ("id", "failed", NOTES, "measurement", "why", "expected")


def format_of(path: Path, snapshot: Snapshot) -> str:
    """Return the format that a file's name asks for, having tried that it can be written.

    A sheet with results that the study lacks may be their only copy, and is never written over.
    """
    if path.suffix.lower().removeprefix(".") not in FORMATS:
        raise ParetolensError(f"A lab sheet ends in .xlsx or .csv, which {path} does not.")
    try:
        entries, refusals = read(path, snapshot.problem, {})
        matcher = Matcher(snapshot, from_sheet=True)
        matcher.take(entries)
    except ParetolensError:
        if _has_results(path, snapshot.problem):
            raise ParetolensError(
                f"{path} holds results that cannot be compared with the study's; choose another "
                "name for the new sheet."
            ) from None
    else:
        if refusals or matcher.refusals or matcher.changes:
            raise ParetolensError(
                f"{path} holds results that the study does not; record them first, or choose "
                "another name for the new sheet."
            )
    return exporting.format_of(path)


def _has_results(path: Path, problem: Problem) -> bool:
    """Tell a filled sheet from what is no lab sheet, which is replaced as by an export."""
    try:
        sheet = read_sheet(path, Reading.of({"decimal": "."}))
    except ParetolensError:
        return False
    try:
        columns = [sheet.column_for(each) for each in problem.measured]
    except ParetolensError:  # they are in another unit
        return True
    return any(any(_texts(column)) for column in columns if column is not None)


def render(snapshot: Snapshot, form: str) -> bytes:
    """Return a row for each experiment that is due, in the order in which to make them."""
    import pandas as pd

    problem, due = snapshot.problem, Bench(snapshot).due(len(snapshot.due))
    ids, own = np.array([each.design for each in due], dtype=np.int64), _own_names(problem)
    to_fill = [*(each.name for each in problem.measured), own["failed"], own[NOTES]]
    columns: dict[str, Any] = {own["id"]: ids}
    columns |= {variable.name: snapshot.cells(variable.name, ids) for variable in problem.variables}
    columns |= {name: [""] * len(due) for name in to_fill}
    columns[own["measurement"]] = [each.number for each in due]
    columns[own["why"]] = [each.why for each in due]
    columns[own["expected"]] = [
        "; ".join(f"{q.title} {text}" for q, text in each.expected) for each in due
    ]
    table = Table(problem.name, pd.DataFrame(columns), problem.quantities, to_fill)
    return WRITERS[form](table)


def read(table: Any, problem: Problem, options: Mapping[str, Any]) -> tuple[list[Entry], list[str]]:
    """Return an entry for each row that can be read, and a sentence on each that cannot."""
    reading = Reading.of(options)
    sheet = read_sheet(table, reading)
    reader = _Reader(sheet, problem, reading.decimal)
    entries, refusals = [], []
    for row in range(len(sheet)):
        try:
            entries.append(reader.entry(row))
        except ParetolensError as error:
            refusals.append(f"{reader.place(row)} was not taken: {error}")
    return entries, refusals


class _Reader:
    def __init__(self, sheet: Sheet, problem: Problem, decimal: str | None) -> None:
        self._problem, self._sheet = problem, sheet
        found = {q.name: sheet.column_for(q) for q in (*problem.variables, *problem.measured)}
        columns = {name: column for name, column in found.items() if column is not None}
        left = [column for column in sheet.columns if column not in columns.values()]
        own = {
            key: Sheet(left).column_for(Quantity(name)) for key, name in _own_names(problem).items()
        }
        self._check(columns, has_ids=own["id"] is not None)
        self._own = {key: _texts(column) for key, column in own.items() if column is not None}
        self._fields = {
            q.name: NumberField.of(q.title, q) for q in (*problem.variables, *problem.measured)
        }
        self._cells = {name: self._read(name, column, decimal) for name, column in columns.items()}
        for column in left:
            if (
                column not in own.values()
                and column.role != "ignore"
                and not _POSITIONS.fullmatch(column.name)
                and column.name not in problem.quantities
            ):
                self._cells[column.name] = _values(column)
        if NOTES in self._own:
            self._cells[_own_names(problem)[NOTES]] = self._own[NOTES]

    def place(self, row: int) -> str:
        """Rows get sorted, so the id says more than the position."""
        design = self._whole("id", row)
        return f"Row {row + 1}" if design is None else f"Row {row + 1} (id {design})"

    def entry(self, row: int) -> Entry:
        if (ragged := self._sheet.failures.get(row, "")).startswith("line "):
            raise ParetolensError(f"its cells may be in the wrong columns ({ragged}).")
        given = {name: values[row] for name, values in self._cells.items()}
        words = [given.pop(q.name) for q in self._problem.measured if says_error(given.get(q.name))]
        has_results = any(isinstance(given.get(q.name), float) for q in self._problem.measured)
        notes = self._text(NOTES, row)
        error = error_of(self._text("failed", row), notes) or next(map(error_of, words), "")
        error = error or (error_of(notes) if says_error(notes) and not has_results else "")
        for name, field in self._fields.items():
            if isinstance(cell := given.get(name), str) and self._is_numeric(name):
                given[name] = None if cells.is_gap(cell) else field.read(cell)
        known = {"design": self._whole("id", row), "number": self._whole("measurement", row)}
        return entry_of(self._problem, given, error, place=self.place(row), **known)

    def _check(self, columns: dict[str, Column], *, has_ids: bool) -> None:
        problem = self._problem
        needed = [q for q in problem.measured if q.name in problem.required] or problem.measured
        lacking = [q for q in needed if q.name not in columns]
        if len(lacking) == len(needed) > 0:
            self._sheet.find(lacking[0].name)
        for variable in (v for v in problem.variables if v.name not in columns and not has_ids):
            raise ParetolensError(
                f"The sheet has neither a column 'id' nor one for {variable.title}, so nothing "
                "says which experiment a row is."
            )

    def _read(self, name: str, column: Column, decimal: str | None) -> list[Any]:
        """Return numbers where the table settles how they are spelled, and else the text."""
        if column.is_text and self._is_numeric(name) and any(map(cells.number, _texts(column))):
            column = as_numbers(column, decimal)
        return _values(column)

    def _is_numeric(self, name: str) -> bool:
        quantity = self._problem.quantities.get(name)
        if isinstance(quantity, Choice):
            return quantity.ordered and not isinstance(quantity.choices[0], bool)
        is_free = quantity in self._problem.outputs and not quantity.unit if quantity else False
        return not is_free and name not in self._problem.scales

    def _text(self, key: str, row: int) -> str:
        return self._own[key][row] if key in self._own else ""

    def _whole(self, key: str, row: int) -> int | None:
        match = re.fullmatch(r"#?(\d{1,12})([.,]0+)?", self._text(key, row))
        return int(match[1]) if match else None


def _own_names(problem: Problem) -> dict[str, str]:
    taken = [*problem.quantities, *(each.name for each in problem.measured)]
    return {name: own_name(name, taken) for name in _OWN}


def _values(column: Column) -> list[Any]:
    """Return floats, texts, truths and None."""
    found = []
    for row, cell in enumerate(column.values.tolist()):
        cell = column.unread.get(row, float(cell) if type(cell) is int else cell)
        found.append(None if is_blank(cell) else unguarded(cell) if isinstance(cell, str) else cell)
    return found


def _texts(column: Column) -> list[str]:
    return [cells.spelled(cell).strip() for cell in _values(column)]
