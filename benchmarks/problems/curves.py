"""Unconstrained problems with two objectives: smooth, multimodal, in pieces, slow at the ends."""

import numpy as np

from benchmarks.problems.known import Known
from benchmarks.problems.shapes import Columns, T, grid, known, padded, rows
from paretolens.arrays import Floats


def _on_first_axis(name: str, columns: Columns, n: int, rest: tuple[float, float]) -> Known:
    """A problem whose Pareto set runs along x1 in [0, 1], with the other variables at 0."""
    lower, upper = [0] + [rest[0]] * (n - 1), [1] + [rest[1]] * (n - 1)
    return known(name, columns, lower, upper, lambda: padded(T**2, n, 0))


def _rastrigin(X: Floats, waves: float) -> Floats:
    return (X**2 + 10 - 10 * np.cos(waves * np.pi * X)).sum(axis=1)


def _zdt2(X: Floats) -> list[Floats]:
    g = 1 + 9 * X[:, 1:].mean(axis=1)
    return [X[:, 0], g - X[:, 0] ** 2 / g]


def _zdt4(X: Floats) -> list[Floats]:
    g = 1 + _rastrigin(X[:, 1:], 4)
    return [X[:, 0], g - np.sqrt(X[:, 0] * g)]


def _zdt6(X: Floats) -> list[Floats]:
    f1 = 1 - np.exp(-4 * X[:, 0]) * np.sin(6 * np.pi * X[:, 0]) ** 6
    g = 1 + 9 * X[:, 1:].mean(axis=1) ** 0.25
    return [f1, g - f1**2 / g]


def _rippled_arc(X: Floats) -> list[Floats]:
    radius = 1 + _rastrigin(X[:, 1:], 2) / 10
    return [radius * np.sin(X[:, 0] * np.pi / 2), radius * np.cos(X[:, 0] * np.pi / 2)]


def _lopsided(X: Floats) -> list[Floats]:
    g = 1 + 9 * X[:, 1:].mean(axis=1)
    return [1e-4 * X[:, 0], 5e7 + 1e6 * (g - np.sqrt(X[:, 0] * g))]


def _thin_end(X: Floats) -> list[Floats]:
    """Uniform samples of x1 seldom come near the end where f1 is 0."""
    f1 = X[:, 0] ** 0.25
    return [f1, (1 + (X[:, 1:] ** 2).sum(axis=1)) * (2 - f1)]


def _two_valleys(X: Floats) -> list[Floats]:
    """Deb (1999): a wide valley at x2 = 0.6 hides a narrow, deeper one at 0.2."""
    g = (
        2
        - np.exp(-(((X[:, 1] - 0.2) / 0.004) ** 2))
        - 0.8 * np.exp(-(((X[:, 1] - 0.6) / 0.4) ** 2))
    )
    return [X[:, 0], g / X[:, 0]]


def _fonseca(X: Floats) -> list[Floats]:
    return [1 - np.exp(-((X - side * 3**-0.5) ** 2).sum(axis=1)) for side in (1, -1)]


def _bowls(name: str, n: int, power: int) -> Known:
    """Powers of the distances from two points. Each end of the front is flat."""
    return known(
        name,
        lambda X: [((X - centre) ** 2).sum(axis=1) ** (power / 2) for centre in (0, 1)],
        [-2] * n,
        [3] * n,
        lambda: rows(*[T] * n),
    )


def _bent(name: str, n: int, waves: float) -> Known:
    """The Pareto set is a sine curve, which crossover follows slowly."""

    def path(x1: Floats) -> Floats:
        return 0.8 * np.sin(waves * np.pi * x1[:, None] + np.arange(1, n) * np.pi / n)

    def columns(X: Floats) -> list[Floats]:
        off = ((X[:, 1:] - path(X[:, 0])) ** 2).mean(axis=1)
        return [X[:, 0] + off, 1 - np.sqrt(X[:, 0]) + off]

    return known(name, columns, [0] + [-1] * (n - 1), 1, lambda: np.c_[T**2, path(T**2)])


def _poloni(X: Floats) -> list[Floats]:
    def mix(x: Floats | float, y: Floats | float) -> tuple[Floats, Floats]:
        return (
            0.5 * np.sin(x) - 2 * np.cos(x) + np.sin(y) - 1.5 * np.cos(y),
            1.5 * np.sin(x) - np.cos(x) + 2 * np.sin(y) - 0.5 * np.cos(y),
        )

    (a1, a2), (b1, b2) = mix(1.0, 2.0), mix(*X.T)
    return [1 + (a1 - b1) ** 2 + (a2 - b2) ** 2, (X[:, 0] + 3) ** 2 + (X[:, 1] + 1) ** 2]


def _schaffer2(X: Floats) -> list[Floats]:
    x = X[:, 0]
    return [np.select([x <= 1, x <= 3, x <= 4], [-x, x - 2, 4 - x], x - 4), (x - 5) ** 2]


def _comb(X: Floats) -> list[Floats]:
    """Deb (1999): four pieces."""
    g = 1 + 10 * X[:, 1:].mean(axis=1)
    return [X[:, 0], g - X[:, 0] ** 2 / g - X[:, 0] * np.sin(8 * np.pi * X[:, 0])]


ZDT2 = _on_first_axis("ZDT2", _zdt2, 30, (0, 1))
ZDT4 = _on_first_axis("ZDT4", _zdt4, 10, (-5, 5))
ZDT6 = _on_first_axis("ZDT6", _zdt6, 10, (0, 1))
RIPPLED_ARC = _on_first_axis("Rippled arc", _rippled_arc, 6, (-4, 5))
LOPSIDED = _on_first_axis("ZDT1, scaled 1 to 10¹⁰", _lopsided, 8, (0, 1))
COMB = _on_first_axis("Comb", _comb, 5, (0, 1))
THIN_END = known("Thin end", _thin_end, [0, -1, -1, -1], 1, lambda: padded(T**4, 4, 0))
TWO_VALLEYS = known("Two valleys", _two_valleys, 0.1, [1, 1], lambda: rows(0.1 + 0.9 * T, 0.2))
FONSECA = known("Fonseca", _fonseca, -4, [4] * 3, lambda: rows(*[(2 * T - 1) * 3**-0.5] * 3))
BOWLS_3 = _bowls("Two bowls, 3 variables", 3, 2)
BOWLS_6 = _bowls("Two bowls, 6 variables", 6, 2)
CONES = _bowls("Two cones", 4, 1)
QUARTIC = _bowls("Quartic bowls", 2, 4)
CUBIC = _bowls("Cubic bowls", 3, 3)
BENT = _bent("Bent Pareto set", 5, 1)
WINDING = _bent("Winding Pareto set", 4, 2)
POLONI = known(
    "Poloni", _poloni, -np.pi, [np.pi] * 2, lambda: grid([-np.pi] * 2, [np.pi] * 2, 1800)
)
SCHAFFER2 = known("Schaffer 2", _schaffer2, -5, 10, lambda: rows(1 + 4 * T))
