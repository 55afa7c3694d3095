"""Learn each output of a study from all its measurements."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens.arrays import Floats, Ints
from paretolens.evaluation.ledger import WITH_RESULT, Status
from paretolens.evaluation.repeats import Measurement
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import as_numbers
from paretolens.surrogates.measured import Measured
from paretolens.surrogates.posterior import FEWEST, Posterior, learn

NINE_IN_TEN = 1.645  # standard deviations, either way
_KNOWN_SAMPLE = 120  # designs at which a formula is computed, for a posterior to stand in for it
_AGREEING = 2  # repeats that must come out the same, for an output to count as exact
_ROUNDING = 1e-5  # of a value: a table of earlier results may have only so many digits


@dataclass(frozen=True, eq=False)
class Estimate:
    """An output's likeliest true values, and the ends between which nine in ten lie."""

    value: Floats
    low: Floats
    high: Floats

    def __getitem__(self, rows: Ints) -> "Estimate":
        return Estimate(self.value[rows], self.low[rows], self.high[rows])

    @property
    def margin(self) -> Floats:
        return (self.high - self.low) / 2


@dataclass(frozen=True)
class Scatter:
    """How the repeats of an output differ: their pooled deviation, and its degrees of freedom."""

    deviation: float
    repeats: int


@dataclass(frozen=True, eq=False)
class Learning:
    """`status` and `outputs` are as measured, by design id. `placed` gives the ids of the designs
    that have all their variables, and those.
    """

    problem: Problem
    status: NDArray[np.int8]
    outputs: Mapping[str, NDArray[Any]]
    measurements: Mapping[int, tuple[Measurement, ...]]
    placed: Callable[[], tuple[Ints, Floats]]
    _posteriors: dict[str, Posterior | None] = field(default_factory=dict, init=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    @cached_property
    def designs(self) -> tuple[Ints, Floats]:
        return self.placed()

    @cached_property
    def names(self) -> list[str]:
        """The outputs that the problem names, and that hold numbers."""
        problem = self.problem
        named = dict.fromkeys([*problem.required, *(output.name for output in problem.outputs)])
        return [
            name for name in named if name in problem.required or self.outputs[name].dtype != object
        ]

    def having(self, *statuses: Status) -> Floats:
        ids, X = self.designs
        return X[np.isin(self.status[ids], statuses)]

    def posterior(self, name: str) -> Posterior | None:
        """Return None while too few designs have a value."""
        with self._lock:
            if name not in self._posteriors:
                measured = self.measured(name)
                is_noisy = self.problem.noisy or name in self.disagreeing
                self._posteriors[name] = None
                if len(measured.X) >= FEWEST and self.problem.space.free.any():
                    noisy = is_noisy and not self.is_exact(name)
                    self._posteriors[name] = learn(self.problem.space, measured, noisy=noisy)
            return self._posteriors[name]

    def predict(self, name: str, X: Floats) -> Estimate | None:
        if name in self.problem.known:
            values = self.problem.known_values(X)[name]
            return Estimate(values, values, values)
        if (posterior := self.posterior(name)) is None:
            return None
        mean, std = posterior.belief(X)
        return Estimate(
            *(posterior.axis.back(mean + z * std) for z in (0, -NINE_IN_TEN, NINE_IN_TEN))
        )

    def estimates(self) -> dict[str, Estimate]:
        """Return by output and id the estimates of all designs, unless the output is exact.

        Where nothing can be learnt, that is the measured mean, and its ends are NaN.
        """
        found = {}
        for name in self.names:
            if self.is_exact(name) or name in self.problem.scales:
                continue
            means = as_numbers(self.outputs[name])
            found[name] = every = Estimate(means.copy(), *np.full((2, len(means)), np.nan))
            ids, X = self._with_a_value(name)
            if (own := self.predict(name, X)) is not None:
                every.value[ids], every.low[ids], every.high[ids] = own.value, own.low, own.high
        return found

    def is_exact(self, name: str) -> bool:
        scatter = self.scatter(name)
        return name in self.problem.known or (
            scatter.repeats >= _AGREEING and not scatter.deviation
        )

    def scatter(self, name: str) -> Scatter:
        groups = [values for values in self._repeated.get(name, {}).values() if len(values) > 1]
        repeats = sum(len(values) - 1 for values in groups)
        squares = sum(
            ((v - v.mean()) ** 2).sum() for v in groups if np.ptp(v) > _ROUNDING * abs(v[0])
        )
        return Scatter(float(np.sqrt(squares / max(1, repeats))), repeats)

    @cached_property
    def disagreeing(self) -> dict[str, Scatter]:
        """The objectives and limits whose repeats differ."""
        scatters = {name: self.scatter(name) for name in self.problem.required}
        return {name: scatter for name, scatter in scatters.items() if scatter.deviation}

    def measured(self, name: str) -> Measured:
        if name in self.problem.known:
            X = np.vstack(
                (
                    self.problem.space.sample(_KNOWN_SAMPLE, np.random.default_rng(0)),
                    self.designs[1],
                )
            )
            y = self.problem.known_values(X)[name]
            return Measured.of(X[np.isfinite(y)], y[np.isfinite(y)])
        (ids, X), repeated = self._with_a_value(name), self._repeated.get(name, {})
        y, rows = as_numbers(self.outputs[name][ids]), np.flatnonzero(np.isin(ids, list(repeated)))
        every = [repeated[design] for design in ids[rows].tolist()]
        y[rows] = [values[0] for values in every]
        again = np.repeat(rows, [len(values) - 1 for values in every])
        return Measured.of(
            np.vstack((X, X[again])), np.concatenate((y, *(values[1:] for values in every)))
        )

    def _with_a_value(self, name: str) -> tuple[Ints, Floats]:
        ids, X = self.designs
        counts = np.isin(self.status[ids], (*WITH_RESULT, Status.INCOMPLETE))
        counts &= np.isfinite(as_numbers(self.outputs[name][ids]))
        return ids[counts], X[counts]

    @cached_property
    def _repeated(self) -> dict[str, dict[int, Floats]]:
        """By output and design, the numbers of those that were measured more than once."""
        found: dict[str, dict[int, Floats]] = {}
        for design, held in self.measurements.items():
            sound = [each.values for each in held if not each.error]
            for name in (
                self.outputs if len(sound) > 1 and self.status[design] != Status.SET_ASIDE else ()
            ):
                numbers = [
                    v for each in sound if isinstance(v := each.get(name), float) and np.isfinite(v)
                ]
                if len(numbers) > 1:
                    found.setdefault(name, {})[design] = np.array(numbers)
        return found
