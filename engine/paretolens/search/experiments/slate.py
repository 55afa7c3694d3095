"""Candidates with their joint belief, which narrows as some of them are supposed measured."""

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.search.experiments.beliefs import Beliefs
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
        joints = (self._joints[term.posterior] for term in self._beliefs.objectives)
        return [(joint.mean[rows], _DARING * np.sqrt(joint.variance[rows])) for joint in joints]

    def log_chance(self, *, weighted: bool = True) -> Floats:
        terms = self._beliefs.conditions
        joints = (self._joints[term.posterior] for term in terms)
        return np.zeros(len(self.X)) + log_chance(
            terms, [(j.mean, np.sqrt(j.variance)) for j in joints], weighted=weighted
        )
