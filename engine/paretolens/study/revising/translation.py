"""Read evaluations that were made under one revision as evaluations of the present problem."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens import wording
from paretolens.arrays import Floats, Mask
from paretolens.evaluation.batch import Batch
from paretolens.problem.quantity import as_numbers
from paretolens.problem.variables import Choice, Integer, Real, Variable
from paretolens.study.revising.history import History, domain

Columns = dict[str, NDArray[Any]]
_LEEWAY = 0.05  # of a variable's range
_NOT_KEPT = "this very large study did not keep its variables, which the revised problem needs"


@dataclass(frozen=True, eq=False)
class Placed:
    """A batch in the present names and codes.

    `outside` marks, under a reason each, the rows that are no designs of the present problem. If a
    value of theirs has no code, the lowest stands in for it, and it is in `uncoded`, by variable.
    """

    batch: Batch
    outside: dict[str, Mask] = field(default_factory=dict)
    uncoded: dict[str, tuple[Mask, NDArray[Any]]] = field(default_factory=dict)


class Translation:
    """With `by_value`, a batch has its variables among its outputs, as a correction does.

    If it is `by_hand`, a setting may have missed its bound by a little.
    """

    def __init__(
        self, history: History, revision: int, *, by_value: bool = False, by_hand: bool = False
    ) -> None:
        self._history, self._by_value, self._by_hand = history, by_value, by_hand
        self._then, self._now = history[revision], history.current

    @cached_property
    def keeps_codes(self) -> bool:
        """Whether a design has the very same codes now, and is as much in range as it was."""
        then, now = self._then, self._now
        if self._by_value:
            return False
        return then is now or (
            then.domains == now.domains and self._history.implied(then.id) == now.held
        )

    @property
    def needs_codes(self) -> bool:
        return not self.keeps_codes or bool(self._stale)

    @property
    def is_of_another_model(self) -> bool:
        return self._then.model != self._now.model

    def values(self, batch: Batch) -> Columns:
        """Return all that was stored, variables first, under the present names."""
        variables = () if self._by_value else self._then.problem.variables
        decoded = {v.name: _decoded(v, batch.X[:, column]) for column, v in enumerate(variables)}
        return self._renamed(decoded | batch.outputs)

    def place(self, batch: Batch, is_lost: Mask) -> Placed:
        """Find where the designs lie now. `is_lost` marks the rows without variables."""
        outside = {_NOT_KEPT: is_lost} if self.needs_codes else {}
        if self.keeps_codes:
            return Placed(replace(batch, outputs=self._renamed(batch.outputs)), outside)
        now, count, columns = self._now, len(batch.ids), self.values(batch)
        for key, value in self._history.implied(self._then.id).items():
            if key in now.variables or key in now.held:
                columns[now.name(key)] = _filled(count, value)
        X, uncoded = np.empty((count, len(now.variables)), order="F"), {}
        for column, (key, variable) in enumerate(now.variables.items()):
            values = columns.pop(variable.name, None)
            if values is None:
                outside[f"it was made without {variable.title}"] = np.ones(count, dtype=bool)
                values = np.full(count, np.nan)
            if self._is_unchanged(key) and not isinstance(variable, Choice):
                X[:, column] = values
                continue
            X[:, column], is_uncoded = _encoded(variable, values)
            if is_uncoded.any():
                uncoded[variable.name] = is_uncoded, values
            lowest, highest = self._reach(key)
            is_beyond = (X[:, column] < lowest) | (X[:, column] > highest)
            outside[_not_allowed(variable)] = is_uncoded | is_beyond
        for key, value in now.held.items():
            if (name := now.name(key)) in columns:
                outside[f"{name} is held at {wording.cell(value)}"] = columns[name] != value
        return Placed(replace(batch, X=X, outputs=columns), outside, uncoded)

    def results(self, placed: Placed) -> tuple[Batch, Mask]:
        """Bring the outputs up to date, and mark the rows that lack one which is newly needed."""
        placed = replace(placed, batch=self._counted(placed.batch))
        batch, problem = placed.batch, self._now.problem
        if self._then is self._now and not self._by_value:
            return batch, np.zeros(len(batch.ids), dtype=bool)
        outputs, blank = dict(batch.outputs), np.full(len(batch.ids), np.nan)
        lacks_inputs = np.zeros(len(batch.ids), dtype=bool)
        if self._stale:
            computed, lacks_inputs = self._computed(placed)
            outputs |= computed
        outputs |= {name: as_numbers(outputs.get(name, blank)) for name in problem.required}
        lacks, has_failed = np.zeros((2, len(batch.ids)), dtype=bool)
        for name in problem.required:
            is_blank = np.isnan(outputs[name])
            if name in self._stale:
                lacks |= is_blank & lacks_inputs & (not self._by_value)
            elif name in self._were_required and not self._by_hand:
                has_failed |= is_blank
            else:
                lacks |= is_blank
        judged = replace(batch, outputs=outputs, errors=self._errors(batch))
        return judged, lacks & ~has_failed

    def _counted(self, batch: Batch) -> Batch:
        """Put numbers in place of words. A row fails for a needed word that is on no scale."""
        problem, outputs, errors = self._now.problem, dict(batch.outputs), {}
        for name in (name for name in problem.scales if name in batch.outputs):
            cells, outputs[name] = outputs[name], problem.scales[name].numbers(outputs[name])
            is_needed = (
                name in problem.required and name in self._were_required and not self._by_hand
            )
            for row in np.flatnonzero(np.isnan(outputs[name]) & is_needed).tolist():
                title = problem.quantities[name].title
                errors[int(batch.ids[row])] = problem.scales[name].complaint(cells[row], title)
        if not problem.scales:
            return batch
        return replace(batch, outputs=outputs, errors=errors | batch.errors)

    def _computed(self, placed: Placed) -> tuple[Columns, Mask]:
        """Return the stale formulas' values, and mark the rows that lack what they are made of."""
        batch, problem = placed.batch, self._now.problem
        assert problem.computed is not None
        blank = np.full(len(batch.ids), np.nan)
        values = {v.name: _decoded(v, batch.X[:, at]) for at, v in enumerate(problem.variables)}
        inputs = {
            name: as_numbers(batch.outputs.get(name, blank))
            for name in problem.computed.needs - values.keys()
        }
        is_unknown = np.logical_or.reduce([blank < 0, *(m for m, _ in placed.uncoded.values())])
        every = problem.computed.everything(values | inputs)
        computed = {
            name: np.where(is_unknown, np.nan, every[name])
            for name in self._stale
            if name in problem.computed.kept or name in batch.outputs
        }
        return computed, np.logical_or.reduce([is_unknown, *map(np.isnan, inputs.values())])

    def _errors(self, batch: Batch) -> dict[int, str]:
        """Forget that a table's row failed for a blank cell, if that cell is no longer needed."""
        errors, then = dict(batch.errors), self._then.problem
        for quantity in (*then.objectives, *then.constraints) if errors else ():
            name = self._name(quantity.name)
            if name in batch.outputs and name not in self._now.problem.required:
                is_blank = ~np.isfinite(as_numbers(batch.outputs[name]))
                about_it = (f"{quantity.title} is ", f"the table has no number for {quantity.name}")
                for design in batch.ids[is_blank].tolist():
                    if errors.get(design, "").startswith(about_it):
                        del errors[design]
        return errors

    @cached_property
    def _stale(self) -> list[str]:
        """The formulas whose values were not stored as they are now defined."""
        then, now = self._then, self._now
        if now.problem.computed is None or (then is now and not self._by_value):
            return []
        kept = then.problem.computed.kept if then.problem.computed and not self._by_value else ()
        stored = {then.key(name): then.formulas[then.key(name)] for name in kept}
        were_variables = (variable.name for variable in then.problem.variables)
        wanted = {*now.problem.computed.kept, *map(self._name, (*kept, *were_variables))}
        return [
            name
            for name in now.problem.computed.texts
            if name in wanted and stored.get(now.key(name)) != now.formulas[now.key(name)]
        ]

    @cached_property
    def _were_required(self) -> set[str]:
        return set(map(self._name, self._then.problem.required))

    def _reach(self, key: str) -> tuple[float, float]:
        """A bound that a revision has moved is meant exactly, and so are those of a model."""
        now, then = self._now.variables[key], self._then.variables.get(key)
        if not self._by_hand or self._now.source or then is None:
            return now.lower, now.upper
        return now.lower - leeway(now) * (now.lower <= then.lower), now.upper + leeway(now) * (
            now.upper >= then.upper
        )

    def _is_unchanged(self, key: str) -> bool:
        before = None if self._by_value else self._then.variables.get(key)
        return before is not None and domain(before) == domain(self._now.variables[key])

    def _name(self, name: str) -> str:
        return self._history.name_now(name, self._then.id)

    def _renamed(self, columns: Columns) -> Columns:
        return {self._name(name): values for name, values in columns.items()}


def leeway(variable: Variable) -> float:
    """Return by how much a setting that is made by hand may pass a bound, and still count."""
    return _LEEWAY * (variable.upper - variable.lower) if isinstance(variable, Real) else 0.0


def _decoded(variable: Variable, codes: Floats) -> NDArray[Any]:
    """Return values as an output holds them: floats, or objects. A lost code gives NaN."""
    if not isinstance(variable, Choice):
        return codes
    is_numeric = variable.ordered and not isinstance(variable.choices[0], bool)
    table = np.array([*variable.choices, np.nan], dtype=float if is_numeric else object)
    return table[np.nan_to_num(codes, nan=-1).astype(np.int64)]


def _encoded(variable: Variable, values: NDArray[Any]) -> tuple[Floats, Mask]:
    """Return codes, and mark the values that have none. A number out of bounds is its own code."""
    if isinstance(variable, Choice):
        positions = {choice: position for position, choice in enumerate(variable.choices)}
        codes = np.array([positions.get(value, np.nan) for value in values.tolist()], dtype=float)
        is_uncoded = np.isnan(codes)
    else:
        codes = as_numbers(values)
        if isinstance(variable, Integer):
            is_uncoded = codes != np.rint(codes)
        elif values.dtype == object:
            is_uncoded = np.array([isinstance(value, str) for value in values], dtype=bool)
        else:
            is_uncoded = np.zeros(len(codes), dtype=bool)  # a table's blank stays a blank
    return np.where(is_uncoded, variable.lower, codes), is_uncoded


def _filled(count: int, value: Any) -> NDArray[Any]:
    return np.full(count, value, dtype=object if isinstance(value, str | bool) else float)


def _not_allowed(variable: Variable) -> str:
    if isinstance(variable, Choice):
        return f"{variable.title} is not among the choices"
    if variable.lower == variable.upper:
        return f"{variable.title} is {wording.allowed(variable)}"
    return f"{variable.title} is not in the range of {wording.allowed(variable)}"
