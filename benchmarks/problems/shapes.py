"""Tools for writing test problems, and for sampling their true fronts."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.problems.known import Known, along_curve
from paretolens import Problem
from paretolens.arrays import Floats
from paretolens.front.dominance import is_nondominated

Columns = Callable[[Floats], Sequence[Floats]]
T = np.linspace(0, 1, 200_001)
_DIVISIONS = {2: 20_000, 3: 200, 4: 50, 5: 28}  # 20,000 to 36,000 points each


def known(
    name: str,
    columns: Columns,
    lower: ArrayLike,
    upper: ArrayLike,
    optima: Callable[[], Floats],
    *,
    objectives: int = 2,
    constraints: int = 0,
) -> Known:
    """`columns` maps X to the objectives, then the constraints. `optima` returns rows of X that
    cover the Pareto set densely; infeasible and dominated ones are dropped.
    """

    def model(X: Floats) -> Floats:
        return np.column_stack(columns(X))

    def front() -> Floats:
        Y = model(optima())
        F = Y[(Y[:, objectives:] <= 1e-9).all(axis=1), :objectives]
        return along_curve(F) if objectives == 2 else np.unique(F[is_nondominated(F)], axis=0)

    return Known(name, Problem.from_arrays(model, lower, upper, objectives, constraints), front)


def rows(*columns: ArrayLike) -> Floats:
    """Stack columns, repeating those that are single numbers."""
    return np.column_stack(np.broadcast_arrays(*columns)).astype(float)


def padded(X: Floats, width: int, value: float) -> Floats:
    """Add columns of one value, up to `width`."""
    X = X.reshape(len(X), -1)
    return np.hstack((X, np.full((len(X), width - X.shape[1]), value)))


def grid(lower: Sequence[float], upper: Sequence[float], steps: int) -> Floats:
    axes = [np.linspace(low, high, steps) for low, high in zip(lower, upper, strict=True)]
    return np.column_stack([axis.ravel() for axis in np.meshgrid(*axes)])


def simplex(corners: int) -> Floats:
    """Return a lattice of weights that add up to 1, with its edges and corners."""
    divisions = _DIVISIONS[corners]
    bars = np.array(list(combinations(range(divisions + corners - 1), corners - 1)))
    return (np.diff(bars, prepend=-1, append=divisions + corners - 1) - 1) / divisions


def sphere(objectives: int) -> Floats:
    """Return that lattice on the unit sphere."""
    weights = simplex(objectives)
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)
