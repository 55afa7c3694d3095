"""A study without a model, asked and told through its public methods as the rivals are."""

import warnings
from dataclasses import replace

import numpy as np

from benchmarks.experiments.rivals import outputs_of
from paretolens import Problem, Study
from paretolens.arrays import Floats


class Paretolens:
    """`queried` counts the true results that it took for slips."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.study, self.queried = Study(replace(problem, model=None)), 0
        self._problem, self._seed = problem, seed

    def ask(self, count: int) -> Floats:
        names = [variable.name for variable in self._problem.variables]
        designs = self.study.suggest(count, self._seed)[names].to_dict("records")
        return np.array([self._problem.encode(design) for design in designs])

    def tell(self, X: Floats) -> None:
        columns = self._problem.decode(X), outputs_of(self._problem, X)
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            for row in range(len(X)):
                self.study.record(*({n: values[row] for n, values in c.items()} for c in columns))
        self.queried += sum("Please check" in str(each.message) for each in told)
