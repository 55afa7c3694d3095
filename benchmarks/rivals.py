"""Other tools, run on our problems with their own defaults."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize

from paretolens import Problem
from paretolens.arrays import Floats


class _Wrapped(PymooProblem):
    def __init__(self, problem: Problem) -> None:
        super().__init__(
            n_var=len(problem.space),
            n_obj=len(problem.objectives),
            n_ieq_constr=len(problem.limits),
            xl=problem.space.lower,
            xu=problem.space.upper,
        )
        self.ours = problem

    def _evaluate(self, X: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        outputs = self.ours.model(self.ours.decode(self.ours.space.snap(X)))
        out["F"] = self.ours.minimized(outputs)
        if self.ours.limits:
            out["G"] = self.ours.excess(outputs)


def pymoo_nsga2(problem: Problem, budget: int, seed: int, population: int = 100) -> Floats:
    """Return the minimised objectives of pymoo's final front for a vectorized problem."""
    result = minimize(_Wrapped(problem), NSGA2(population), ("n_eval", budget), seed=seed)
    return np.zeros((0, len(problem.objectives))) if result.F is None else result.F
