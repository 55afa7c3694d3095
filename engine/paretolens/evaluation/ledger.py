"""The outputs of every design so far, as columns indexed by design id."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.batch import Batch, Results
from paretolens.evaluation.repeats import CANCELLED, Measurement, entered, is_blank, pooled
from paretolens.problem.problem import Problem


class Status(IntEnum):
    ABSENT = 0  # the id was handed out, but its result has not come, or never did
    OK = 1
    INFEASIBLE = 2
    FAILED = 3
    INCOMPLETE = 4  # it lacks an output that a revision has made necessary
    HINT = 5  # it was evaluated by another version of the model alone
    PENDING = 6  # it waits for its first evaluation
    SET_ASIDE = 7  # it is no design of the present problem; only a snapshot says this


WITH_RESULT = (Status.OK, Status.INFEASIBLE)
EVALUATED = (*WITH_RESULT, Status.FAILED)
AWAITING = (Status.INCOMPLETE, Status.HINT, Status.PENDING)


class Ledger:
    """Columns that grow by doubling, so adding a batch costs the same however long the history.

    Only the first `length` entries mean anything. When a design is entered again, `rewrites`
    goes up, and columns that are `shared` with a snapshot are copied first.

    `measurements` holds the single ones of each design that has several, or one by hand. Its
    columns then have their mean, or unless the ledger `averages`, the first.
    """

    def __init__(self, problem: Problem, *, averages: bool = False) -> None:
        self.problem, self.averages = problem, averages
        self.measurements: dict[int, tuple[Measurement, ...]] = {}
        self.length = self.rewrites = 0
        self.shared = False
        self.status = np.zeros(0, dtype=np.int8)
        self.run = np.zeros(0, dtype=np.int32)
        self.errors: dict[int, str] = {}
        names = [*problem.required, *(output.name for output in problem.outputs)]
        self.outputs: dict[str, NDArray[Any]] = {name: np.zeros(0) for name in names}

    def statuses(self, ids: Ints) -> NDArray[np.int8]:
        """Return the status of any ids, making room for those that are new."""
        self._reserve(int(ids.max(initial=-1)) + 1)
        return self.status[ids]

    def announce(self, ids: Ints, status: Status, run: int) -> None:
        """Enter designs that have no outputs."""
        self.statuses(ids)
        self.status[ids], self.run[ids] = status, run

    def add(
        self, batch: Batch, run: int | NDArray[np.int32], incomplete: Mask | None = None
    ) -> None:
        """Enter a batch and judge its designs.

        A NaN or infinity that counts is a failure, but in the rows that are marked `incomplete`.
        """
        ids = batch.ids
        if self.statuses(ids).any():
            self._reopen(ids)
        for name, values in batch.outputs.items():
            if name not in self.outputs:
                self.outputs[name] = np.full(len(self.status), np.nan)
            if values.dtype == object and self.outputs[name].dtype != object:
                self.outputs[name] = self.outputs[name].astype(object)
            self.outputs[name][ids] = values
        self.errors.update(batch.errors)
        required = self._required(ids)
        status = np.where((self.problem.excess(required) > 0).any(1), Status.INFEASIBLE, Status.OK)
        is_judged = True if incomplete is None else ~incomplete
        for name, values in required.items():
            for row in np.flatnonzero(~np.isfinite(values) & is_judged).tolist():
                status[row] = Status.FAILED
                self.errors.setdefault(int(ids[row]), _not_finite(name, values[row]))
        if incomplete is not None:
            status[incomplete] = Status.INCOMPLETE
        self.status[ids], self.run[ids] = status, run
        self.status[list(batch.errors)] = Status.FAILED

    def repeat(self, batch: Batch, incomplete: Mask | None = None) -> None:
        """Enter a further evaluation of each of these designs."""
        errors = unusable(self.problem, batch if incomplete is None else batch[~incomplete])
        new = {}
        for design, values in zip(batch.ids.tolist(), rows_of(batch), strict=True):
            number = max((each.number for each in self.measurements_of(design)), default=0) + 1
            new[design] = Measurement(number, values, errors.get(design, ""))
        self.measure(new)

    def measure(self, new: Mapping[int, Measurement]) -> None:
        """Enter a measurement for each of some designs, or replace the one with its number."""
        ids = np.array(list(new), dtype=np.int64)
        self.statuses(ids)
        held = {design: entered(self.measurements_of(design), each) for design, each in new.items()}
        rows = [
            pooled(each, averages=self.averages, worded=self.problem.scales)
            for each in held.values()
        ]
        errors = {design: error for design, (_, error) in zip(new, rows, strict=True) if error}
        outputs = columns_of([values for values, _ in rows], list(self.outputs))
        lacks = np.logical_or.reduce([np.isnan(outputs[name]) for name in self.problem.required])
        self._reopen(ids)
        self.measurements |= held
        self.add(Batch(ids, np.zeros((len(ids), 0)), outputs, errors), self.run[ids], lacks)

    def measurements_of(self, design: int) -> tuple[Measurement, ...]:
        return measurements_of(design, self.measurements, self.status, self.outputs, self.errors)

    def is_cancelled(self, design: int) -> bool:
        return self.errors.get(design) == CANCELLED

    def results(self, ids: Ints, X: Floats | None = None) -> Results:
        """Without X, the results have no variables."""
        required = self._required(ids)
        F, G = self.problem.minimized(required), self.problem.excess(required)
        failed = self.status[ids] == Status.FAILED
        F[failed], G[failed] = np.nan, np.nan
        return Results(F[:, :0] if X is None else X, F, G, ids=ids)

    def draws(self, known: Results) -> Results:
        """Return a row for each measurement that counts, of designs as `results` gave them."""
        has_several = np.isin(known.ids, list(self.measurements))
        rows, values = [], []
        for row in np.flatnonzero(has_several).tolist():
            sound = [
                each.values for each in self.measurements[int(known.ids[row])] if not each.error
            ]
            rows += [row] * len(sound)
            values += sound
        outputs = columns_of(values, self.problem.required)
        further = results_of(self.problem, Batch(np.arange(len(rows)), known.X[rows], outputs))
        every = known[~has_several] + replace(further, ids=known.ids[rows])
        every = every[np.isfinite(every.violation)]
        return every[np.argsort(every.ids, kind="stable")]

    def _reopen(self, ids: Ints) -> None:
        self.rewrites += 1
        if self.shared:
            self.outputs = {name: values.copy() for name, values in self.outputs.items()}
            self.run, self.errors, self.shared = self.run.copy(), dict(self.errors), False
            self.measurements = dict(self.measurements)
        for design in ids.tolist():
            self.errors.pop(design, None)

    def _required(self, ids: Ints) -> dict[str, Floats]:
        return {name: self.outputs[name][ids] for name in self.problem.required}

    def _reserve(self, length: int) -> None:
        self.length = max(self.length, length)
        self.status = with_room(self.status, length, Status.ABSENT)
        self.run = with_room(self.run, length, 0)
        self.outputs = {name: with_room(old, length, np.nan) for name, old in self.outputs.items()}


def measurements_of(
    design: int,
    several: Mapping[int, tuple[Measurement, ...]],
    status: NDArray[np.int8],
    outputs: Mapping[str, NDArray[Any]],
    errors: Mapping[int, str],
) -> tuple[Measurement, ...]:
    """A design that is not among those with `several` has at most the one in the columns."""
    if design in several:
        return several[design]
    cells = {name: values[design : design + 1].tolist()[0] for name, values in outputs.items()}
    values = {name: value for name, value in cells.items() if not is_blank(value)}
    has_one = status[design] != Status.ABSENT and (values or design in errors)
    return (Measurement(1, values, errors.get(design, "")),) if has_one else ()


def rows_of(batch: Batch) -> list[dict[str, Any]]:
    """Return each design's outputs, without the blanks."""
    columns = {name: values.tolist() for name, values in batch.outputs.items()}
    return [
        {name: values[row] for name, values in columns.items() if not is_blank(values[row])}
        for row in range(len(batch.ids))
    ]


def columns_of(
    rows: Sequence[Mapping[str, Any]], names: Sequence[str] = ()
) -> dict[str, NDArray[Any]]:
    """Turn rows into outputs as a batch holds them, with at least these names."""
    columns = {}
    for name in dict.fromkeys([*names, *(name for row in rows for name in row)]):
        cells = [row.get(name, np.nan) for row in rows]
        is_text = any(isinstance(cell, str | bool) for cell in cells)
        columns[name] = np.array(cells, dtype=object if is_text else float)
    return columns


def results_of(problem: Problem, batch: Batch) -> Results:
    """Return single evaluations as a search sees them."""
    blank = np.full(len(batch.ids), np.nan)
    required = {name: batch.outputs.get(name, blank) for name in problem.required}
    F, G = problem.minimized(required), problem.excess(required)
    failed = np.isin(batch.ids, list(unusable(problem, batch)))
    F[failed], G[failed] = np.nan, np.nan
    return Results(batch.X, F, G, ids=batch.ids)


def unusable(problem: Problem, batch: Batch) -> dict[int, str]:
    """Say by id why the ledger would count designs of a batch as failed."""
    reasons = dict(batch.errors)
    for name in problem.required:
        values = batch.outputs.get(name, np.full(len(batch.ids), np.nan))
        for row in np.flatnonzero(~np.isfinite(values)).tolist():
            reasons.setdefault(int(batch.ids[row]), _not_finite(name, values[row]))
    return reasons


def _not_finite(name: str, value: float) -> str:
    return f"{name} is {'not a number (NaN)' if np.isnan(value) else 'infinite'}"


def with_room(array: NDArray[Any], rows: int, filler: float) -> NDArray[Any]:
    """Return the array if it has `rows` rows, or else a copy at least twice as long."""
    if rows <= len(array):
        return array
    grown = np.full((max(rows, 2 * len(array)), *array.shape[1:]), filler, dtype=array.dtype)
    grown[: len(array)] = array
    return grown
