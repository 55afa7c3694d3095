"""Problems with constraints."""

import numpy as np

from benchmarks.problems.shapes import T, known, rows, simplex
from paretolens.arrays import Floats


def _binh_korn(X: Floats) -> list[Floats]:
    x, y = X.T
    objectives = [4 * x**2 + 4 * y**2, (x - 5) ** 2 + (y - 5) ** 2]
    return [*objectives, (x - 5) ** 2 + y**2 - 25, 7.7 - (x - 8) ** 2 - (y + 3) ** 2]


def _constr(X: Floats) -> list[Floats]:
    x, y = X.T
    return [x, (1 + y) / x, 6 - y - 9 * x, 1 + y - 9 * x]


def _srinivas(X: Floats) -> list[Floats]:
    x, y = X.T
    return [
        2 + (x - 2) ** 2 + (y - 1) ** 2,
        9 * x - (y - 1) ** 2,
        x**2 + y**2 - 225,
        x - 3 * y + 10,
    ]


def _srinivas_optima() -> Floats:
    """The line x = −2.5, and the two boundaries that it meets."""
    x, angle = 10 * T - 5, np.pi / 2 + T
    circle = rows(15 * np.cos(angle), 15 * np.sin(angle))
    return np.vstack((rows(-2.5, 15 * T), rows(x, (x + 10) / 3), circle))


def _tanaka(X: Floats) -> list[Floats]:
    x, y = X.T
    ripple = 1 + 0.1 * np.cos(16 * np.arctan2(x, y))
    return [x, y, ripple - x**2 - y**2, (x - 0.5) ** 2 + (y - 0.5) ** 2 - 0.5]


def _tanaka_optima() -> Floats:
    angle = T * np.pi / 2
    return np.sqrt(1 + 0.1 * np.cos(16 * angle))[:, None] * rows(np.sin(angle), np.cos(angle))


def _osyczka(X: Floats) -> list[Floats]:
    a, b, c, d, e, f = X.T
    f1 = -(25 * (a - 2) ** 2 + (b - 2) ** 2 + (c - 1) ** 2 + (d - 4) ** 2 + (e - 1) ** 2)
    linear = [2 - a - b, a + b - 6, b - a - 2, a - 3 * b - 2]
    return [f1, (X**2).sum(axis=1), *linear, (c - 3) ** 2 + d - 4, 4 - (e - 3) ** 2 - f]


def _osyczka_optima() -> Floats:
    """The five stretches of Deb (2001), each a little longer than its Pareto-optimal part."""
    c, a = 1 + 4 * T, 2 + 3 * T
    stretches = [(5, 1, c, 0, 5, 0), (5, 1, c, 0, 1, 0), (a, (a - 2) / 3, 1, 0, 1, 0)]
    stretches += [(0, 2, c, 0, 1, 0), (T, 2 - T, 1, 0, 1, 0)]
    return np.vstack([rows(*stretch) for stretch in stretches])


def _truss(X: Floats) -> list[Floats]:
    """Two bars: their volume in m³ against the greater stress in kPa."""
    first, second, height = X.T
    long, short = np.sqrt(16 + height**2), np.sqrt(1 + height**2)
    stress = np.maximum(20 * long / first, 80 * short / second) / height
    return [first * long + second * short, stress, stress / 1e5 - 1]


def _truss_optima() -> Floats:
    """Both bars bear the same stress. The height is 2 until the second bar is at its thickest."""
    height = np.append(np.full(len(T), 2.0), 2 + T)
    second = np.append(np.geomspace(8e-4, 0.01, len(T)), np.full(len(T), 0.01))
    return rows(second * np.sqrt((16 + height**2) / (1 + height**2)) / 4, second, height)


def _ball(X: Floats) -> list[Floats]:
    return [*X.T, ((X - 1) ** 2).sum(axis=1) - 1]


def _ball_optima() -> Floats:
    weights = simplex(3)
    return 1 - weights / np.linalg.norm(weights, axis=1, keepdims=True)


def _holed_plane(X: Floats) -> list[Floats]:
    return [*X.T, 1 - X.sum(axis=1), 0.04 - (X.var(axis=1) * 3)]


BINH_KORN = known(
    "Binh and Korn",
    _binh_korn,
    0,
    [5, 3],
    lambda: rows(5 * T, np.minimum(5 * T, 3)),
    constraints=2,
)
CONSTR = known(
    "CONSTR", _constr, [0.1, 0], [1, 5], lambda: rows(T[1:], np.maximum(6 - 9 * T[1:], 0)),
    constraints=2,
)  # fmt: skip
SRINIVAS = known("Srinivas", _srinivas, -20, [20, 20], _srinivas_optima, constraints=2)
TANAKA = known("Tanaka", _tanaka, 0, [np.pi] * 2, _tanaka_optima, constraints=2)
OSYCZKA = known(
    "Osyczka", _osyczka, [0, 0, 1, 0, 1, 0], [10, 10, 5, 6, 5, 10], _osyczka_optima, constraints=6
)
TRUSS = known(
    "Two-bar truss", _truss, [1e-5, 1e-5, 1], [0.01, 0.01, 3], _truss_optima, constraints=1
)
BALL = known("Ball", _ball, 0, [1] * 3, _ball_optima, objectives=3, constraints=1)
HOLED_PLANE = known(
    "Plane with a hole", _holed_plane, 0, [1] * 3, lambda: simplex(3), objectives=3, constraints=2
)
