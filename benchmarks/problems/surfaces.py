"""Unconstrained problems with three to five objectives."""

from collections.abc import Callable

import numpy as np

from benchmarks.problems.known import Known
from benchmarks.problems.shapes import T, grid, known, padded, rows, simplex, sphere
from paretolens import Problem
from paretolens.arrays import Floats


def _dtlz(
    name: str, model: Callable[[Floats], Floats], n: int, front: Callable[[], Floats]
) -> Known:
    objectives = model(np.zeros((1, n))).shape[1]
    return Known(name, Problem.from_arrays(model, 0, [1] * n, objectives), front)


def _products(kept: Floats, turned: Floats) -> Floats:
    """The shape that the DTLZ problems share: k1·k2·…, then k1·…·t, and last of all t1."""
    ones = np.ones((len(kept), 1))
    return (np.hstack((ones, kept)).cumprod(axis=1) * np.hstack((turned, ones)))[:, ::-1]


def _bowl(X: Floats) -> Floats:
    return ((X - 0.5) ** 2).sum(axis=1, keepdims=True)


def _ripples(X: Floats) -> Floats:
    return 100 * (_bowl(X) + (1 - np.cos(20 * np.pi * (X - 0.5))).sum(axis=1, keepdims=True))


def _round(X: Floats, m: int, g: Callable[[Floats], Floats] = _bowl, bias: float = 1) -> Floats:
    angles = X[:, : m - 1] ** bias * np.pi / 2
    return (1 + g(X[:, m - 1 :])) * _products(np.cos(angles), np.sin(angles))


def _flat(X: Floats, m: int, g: Callable[[Floats], Floats] = _bowl) -> Floats:
    return (1 + g(X[:, m - 1 :])) * _products(X[:, : m - 1], 1 - X[:, : m - 1]) / 2


def _dtlz5(X: Floats) -> Floats:
    g = _bowl(X[:, 2:])[:, 0]
    return _round(np.c_[X[:, 0], (1 + 2 * g * X[:, 1]) / (2 + 2 * g), X[:, 2:]], 3)


def _dtlz7(X: Floats) -> list[Floats]:
    g, first = 2 + 9 * X[:, 2:].mean(axis=1), X[:, :2]
    return [*first.T, 3 * g - (first * (1 + np.sin(3 * np.pi * first))).sum(axis=1)]


def _inverted(X: Floats) -> Floats:
    return 1 + _bowl(X[:, 2:]) - _round(X, 3)


def _bowls(name: str, m: int, n: int) -> Known:
    """Squared distances from m points. The Pareto set is the simplex between those."""
    centres = np.eye(m, n)
    return known(
        name,
        lambda X: [((X - centre) ** 2).sum(axis=1) for centre in centres],
        -1,
        [2] * n,
        lambda: simplex(m) @ centres,
        objectives=m,
    )


def _viennet(X: Floats) -> list[Floats]:
    x, y = X.T
    return [
        (x - 2) ** 2 / 2 + (y + 1) ** 2 / 13 + 3,
        (x + y - 3) ** 2 / 36 + (y - x + 2) ** 2 / 8 - 17,
        (x + 2 * y - 1) ** 2 / 175 + (2 * y - x) ** 2 / 17 - 13,
    ]


_UNITS = np.array([1e-3, 1, 1e5])
_POWERS = np.array([4, 4, 2])

DTLZ1 = _dtlz("DTLZ1", lambda X: _flat(X, 3, _ripples), 7, lambda: simplex(3) / 2)
DTLZ3 = _dtlz("DTLZ3", lambda X: _round(X, 3, _ripples), 6, lambda: sphere(3))
DTLZ4 = _dtlz("DTLZ4", lambda X: _round(X, 3, bias=100), 12, lambda: sphere(3))
DTLZ5 = _dtlz("DTLZ5", _dtlz5, 12, lambda: _dtlz5(padded(rows(T[::40]), 12, 0.5)))
DTLZ7 = known(
    "DTLZ7", _dtlz7, 0, [1] * 12, lambda: padded(grid([0, 0], [1, 1], 400), 12, 0), objectives=3
)
SCALED_SPHERE = _dtlz(
    "DTLZ2, scaled 1 to 10⁸", lambda X: _round(X, 3) * _UNITS, 8, lambda: sphere(3) * _UNITS
)
CONVEX_SPHERE = _dtlz(
    "Convex DTLZ2", lambda X: _round(X, 3) ** _POWERS, 8, lambda: sphere(3) ** _POWERS
)
INVERTED_SPHERE = _dtlz("Inverted DTLZ2", _inverted, 8, lambda: 1 - sphere(3))
PLANE_3 = _dtlz("Plane, 3 objectives", lambda X: _flat(X, 3), 8, lambda: simplex(3) / 2)
PLANE_4 = _dtlz("Plane, 4 objectives", lambda X: _flat(X, 4), 8, lambda: simplex(4) / 2)
PLANE_5 = _dtlz("Plane, 5 objectives", lambda X: _flat(X, 5), 8, lambda: simplex(5) / 2)
SPHERE_4 = _dtlz("DTLZ2, 4 objectives", lambda X: _round(X, 4), 10, lambda: sphere(4))
SPHERE_5 = _dtlz("DTLZ2, 5 objectives", lambda X: _round(X, 5), 14, lambda: sphere(5))
THREE_BOWLS = _bowls("Three bowls", 3, 5)
FOUR_BOWLS = _bowls("Four bowls", 4, 5)
FIVE_BOWLS = _bowls("Five bowls", 5, 6)
VIENNET = known(
    "Viennet 2", _viennet, -4, [4, 4], lambda: grid([0, -1.5], [3, 1], 700), objectives=3
)
