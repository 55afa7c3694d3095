"""The problems of the EDS thesis, with its figures, and its misprints put right."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.problems.bundled import DENT
from benchmarks.problems.known import Known, along_curve, on_sphere
from paretolens import Integer, Minimize, Problem, Real
from paretolens.arrays import Floats
from paretolens.front.dominance import is_nondominated

Function = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Row:
    """`start` draws a Pareto optimal design. The three figures are the thesis's; Δ₂ is unscaled."""

    known: Known
    start: Callable[[np.random.Generator], Floats]
    points: int
    evaluations: int
    delta_2: float


def boxed(f: Function, bounds: Sequence[tuple[float, float]], k: int, integers: int = 0) -> Problem:
    """Make a problem whose last `integers` variables are whole numbers."""
    kinds = [Real] * (len(bounds) - integers) + [Integer] * integers
    variables = [kinds[i](f"x{i + 1}", *bound) for i, bound in enumerate(bounds)]
    objectives = [Minimize(f"f{i + 1}") for i in range(k)]

    def model(design: dict[str, Floats]) -> dict[str, Floats]:
        F = f(np.column_stack([design[v.name] for v in variables]).astype(float))
        return {objective.name: F[:, i] for i, objective in enumerate(objectives)}

    return Problem("Benchmark", variables, objectives, model=model, vectorized=True)


def binh(centres: Floats) -> Function:
    return lambda X: ((X[:, None] - centres) ** 2).sum(axis=2)


def fonseca(X: Floats) -> Floats:
    return 1 - np.exp(-binh(np.array([[1, -1], [-1, 1]]))(X))


def dent(X: Floats) -> Floats:
    total, gap = X[:, 0] + X[:, 1], X[:, 0] - X[:, 1]
    middle = (np.hypot(1, total) + np.hypot(1, gap)) / 2 + 0.85 * np.exp(-(gap**2))
    return np.column_stack((middle + gap / 2, middle - gap / 2))


def zdt1(X: Floats) -> Floats:
    g = 1 + 9 * X[:, 1:].mean(axis=1)
    return np.column_stack((X[:, 0], g - np.sqrt(X[:, 0] * g)))


def dtlz1(X: Floats) -> Floats:
    a, b, rest = X[:, 0], X[:, 1], X[:, 2:] - 0.5
    g = 100 * (1 + rest**2 - np.cos(20 * np.pi * rest)).sum(axis=1)
    return np.column_stack((a * b, a * (1 - b), 1 - a)) * (1 + g[:, None]) / 2


def dtlz2(X: Floats) -> Floats:
    a, b = np.pi / 2 * X[:, :2].T
    radius = 1 + ((X[:, 2:] - 0.5) ** 2).sum(axis=1, keepdims=True)
    return radius * np.column_stack((np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)))


def _integer_zdt1(X: Floats) -> Floats:
    f1, g = X[:, 0] / 100, 1 + 9 * ((X[:, 1] - X[:, 0]) / 100) ** 2
    return np.column_stack((f1, g - np.sqrt(f1 * g)))


def _integer_zdt2(X: Floats) -> Floats:
    f1, g = X[:, 0] / 100, 1 + (X[:, 1] / 100) ** 0.25
    return np.column_stack((f1, g - f1**2 / g))


def _curve(name: str, f: Function, box: tuple[float, float], a: Floats, b: Floats, *figures) -> Row:
    """A problem whose Pareto set is the line from a to b."""
    t = np.linspace(0, 1, 200_001)[:, None] ** 2
    known = Known(name, boxed(f, [box] * len(a), 2), lambda: along_curve(f(a + t * (b - a))))
    return Row(known, lambda rng: a + rng.random() * (b - a), *figures)


def _listed(name: str, f: Function, bounds: list[tuple[int, int]], X: Floats, *figures) -> Row:
    """An integer problem whose front is found by evaluating all the candidates X."""
    best = X[is_nondominated(f(X))]
    known = Known(name, boxed(f, bounds, 2, len(bounds)), lambda: np.unique(f(best), axis=0))
    return Row(known, lambda rng: rng.choice(best), *figures)


def _grid(values: Sequence[int], variables: int) -> Floats:
    return np.array(list(itertools.product(values, repeat=variables)), dtype=float)


def _evenly(F: Floats, cells: int = 250) -> Floats:
    """Thin a dense sample of a surface to one point per small box."""
    boxes = ((F - F.min(axis=0)) / np.ptp(F, axis=0).max() * cells).astype(np.int64)
    return F[np.unique(boxes @ (cells + 1) ** np.arange(F.shape[1]), return_index=True)[1]]


def _triangle(corners: Floats, count: int = 1_000_000) -> Floats:
    return np.random.default_rng(0).dirichlet(np.ones(3), count) @ corners


def _mixed_front() -> Floats:
    """Each weighting has its best real variables in closed form; the integers are enumerated."""
    reals = np.linspace(-20, 20, 801)  # by symmetry, the three real variables are equal
    pairs = [(i, j) for i in range(-20, 21) for j in (i, i + 1) if j <= 20]
    X = np.array([(r, r, r, *pair) for r in reals for pair in pairs])
    F = binh(_MIXED)(X)
    return _evenly(F[is_nondominated(F)])


def _on_plane(rng: np.random.Generator) -> Floats:
    return np.append(rng.random(2), 0.5)


def _mixed_start(rng: np.random.Generator) -> Floats:
    x = rng.dirichlet(np.ones(3)) @ _MIXED
    return np.append(x[:3], np.rint(x[3:]))


_TEN = np.array([[1.0] * 10, [-1.0] * 10])
_THREE = np.array([[1.0, 1, 1], [-1, -1, -1], [1, 1, -1]])
_MIXED = 20 * np.array([[1.0] * 5, [-1] * 5, [1, 1, 1, -1, -1]])
_ACROSS = np.array([1.0, -1.0])
_CUBE, _PERCENT = [(0, 1)] * 3, [(0, 100)] * 2

# The thesis gives no bounds for Binh and Fonseca; these leave room on every side of the Pareto set.
CONTINUOUS = [
    _curve("Binh, 10", binh(_TEN), (-5, 5), *_TEN, 216, 1205, 0.09),
    _curve("Fonseca, 2", fonseca, (-4, 4), _ACROSS, -_ACROSS, 40, 62, 0.014),
    Row(
        Known("Dent, 2", DENT.problem, DENT.sample_front),
        lambda rng: rng.uniform(-2, 2) * _ACROSS,
        *(111, 217, 0.03),
    ),
    _curve("ZDT1, 10", zdt1, (0, 1), np.zeros(10), np.eye(10)[0], 99, 1123, 0.0051),
    Row(
        Known(
            "Three-objective Binh, 3",
            boxed(binh(_THREE), [(-5, 5)] * 3, 3),
            lambda: _evenly(binh(_THREE)(_triangle(_THREE))),
        ),
        lambda rng: rng.dirichlet(np.ones(3)) @ _THREE,
        *(1267, 11_567, 0.102),
    ),
    Row(
        Known("DTLZ1, 3", boxed(dtlz1, _CUBE, 3), lambda: _triangle(np.eye(3) / 2, 100_000)),
        _on_plane,
        *(870, 5991, 0.0085),
    ),
    Row(
        Known("DTLZ2, 3", boxed(dtlz2, _CUBE, 3), lambda: on_sphere(3, 100_000)),
        _on_plane,
        *(1538, 6375, 0.02),  # the thesis has 0.152, ten times what that many points allow
    ),
]
# A Binh variable outside −1..1 is worse in both objectives, so 3¹⁰ designs hold the whole front.
# The thesis stopped integer ZDT2 at 24 of its 101 points.
DISCRETE = [
    _listed("Binh, 10", binh(_TEN), [(-5, 5)] * 10, _grid((-1, 0, 1), 10), 21, 240, 29.26),
    _listed("Dent, 2", dent, [(-2, 2)] * 2, _grid(range(-2, 3), 2), 9, 35, 0.70),
    _listed("ZDT1, 2", _integer_zdt1, _PERCENT, _grid(range(101), 2), 122, 268, 0.0168),
    _listed("ZDT2, 2", _integer_zdt2, _PERCENT, _grid(range(101), 2), 24, 49, 0.044),
    Row(
        Known("Mixed Binh, 3 + 2", boxed(binh(_MIXED), [(-25, 25)] * 5, 3, 2), _mixed_front),
        _mixed_start,
        *(434, 6995, 135.88),
    ),
]
