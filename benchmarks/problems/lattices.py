"""Problems with whole-number variables, whose fronts are found by listing every design."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmarks.problems.known import Known
from benchmarks.problems.shapes import Columns
from paretolens import Integer, Problem
from paretolens.arrays import Floats
from paretolens.front.dominance import is_nondominated


def _listed(name: str, columns: Columns, upper: Sequence[int], objectives: int = 2) -> Known:
    def model(X: Floats) -> Floats:
        return np.column_stack(columns(X.astype(float)))

    variables = [Integer(f"x{i + 1}", 0, most) for i, most in enumerate(upper)]
    problem = replace(Problem.from_arrays(model, 0, upper, objectives), variables=variables)

    def front() -> Floats:
        F = model(problem.space.everything())
        return np.unique(F[is_nondominated(F)], axis=0)

    return Known(name, problem, front)


def _knapsack(name: str, items: int, objectives: int) -> Known:
    """The weight of the chosen items, against each kind of value that is left behind."""
    weights, *values = np.random.default_rng(items).integers(10, 100, (objectives, items))
    return _listed(
        name, lambda X: [X @ weights, *((1 - X) @ v for v in values)], [1] * items, objectives
    )


def _bowls(name: str, far: Sequence[int], upper: int) -> Known:
    return _listed(
        name,
        lambda X: [((X - 2) ** 2).sum(axis=1), ((X - far) ** 2).sum(axis=1)],
        [upper] * len(far),
    )


KNAPSACK_2 = _knapsack("Knapsack, 2 objectives", 18, 2)
KNAPSACK_3 = _knapsack("Knapsack, 3 objectives", 17, 3)
SMALL_LATTICE = _bowls("Bowls on a small lattice", [7, 6, 8, 5], 19)
LARGE_LATTICE = _bowls("Bowls on a large lattice", [90, 70, 50], 99)
