"""Candidates with their joint belief, which narrows as some of them are supposed measured."""

from collections.abc import Sequence

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.search.experiments.beliefs import Beliefs, Term
from paretolens.search.experiments.improvement import Normal, log_chance

_MOST_SUPPOSED = 200  # designs, the last; the cost grows with their square
_DARING = 1.05  # times each objective's standard deviation


class Slate:
    """The first rows of X, so many, are `supposed` to be measured. F holds the estimates."""

    def __init__(self, beliefs: Beliefs, X: Floats, supposed: int = 0) -> None:
        self.X, self._beliefs = X, beliefs
        self._joints = {posterior: posterior.joint(X) for posterior in beliefs.posteriors}
        for row in range(max(0, supposed - _MOST_SUPPOSED), supposed):
            self.suppose(row)
        objectives = beliefs.objectives
        self.F = np.column_stack([t.value(self._joints[t.posterior].mean) for t in objectives])
        self.is_feasible = np.ones(len(X), dtype=bool)
        for term in beliefs.limits:
            self.is_feasible &= term.value(self._joints[term.posterior].mean) <= 0

    def suppose(self, row: int) -> None:
        for joint in self._joints.values():
            joint.suppose(row)

    def objectives(self, rows: Ints | slice) -> list[Normal]:
        return [
            (mean[rows], _DARING * std[rows]) for mean, std in self._of(self._beliefs.objectives)
        ]

    def log_chance(self, *, weighted: bool = True) -> Floats:
        terms = self._beliefs.conditions
        return np.zeros(len(self.X)) + log_chance(terms, self._of(terms), weighted=weighted)

    def _of(self, terms: Sequence[Term]) -> list[Normal]:
        joints = (self._joints[term.posterior] for term in terms)
        return [(joint.mean, np.sqrt(joint.variance)) for joint in joints]
