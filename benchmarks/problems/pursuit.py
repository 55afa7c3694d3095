"""The five test problems and two designs of the paper on mixed-variable Pareto Set Pursuing."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from benchmarks.problems.curves import FONSECA, ZDT6
from benchmarks.problems.known import Known
from benchmarks.problems.shapes import T, known, rows
from benchmarks.problems.surfaces import DTLZ1
from paretolens import Choice, Problem, Real, load_problem
from paretolens.arrays import Floats
from paretolens.front.dominance import is_nondominated


def _tenths(name: str, lower: float, upper: float) -> Choice:
    return Choice(name, (np.arange(np.ceil(10 * lower), 10 * upper + 1) / 10).tolist())


def _listed(name: str, problem: Problem, *axes: Iterable[float]) -> Known:
    """The front is the best of all combinations of the codes on `axes`."""

    def front() -> Floats:
        rest = [axis.ravel() for axis in np.meshgrid(*axes[1:])]
        parts = []
        for first in axes[0]:
            outputs = problem.model(problem.decode(rows(first, *rest)))
            F = problem.minimized(outputs)[(problem.excess(outputs) <= 0).all(axis=1)]
            parts.append(F[is_nondominated(F)])
        F = np.concatenate(parts)
        return np.unique(F[is_nondominated(F)], axis=0)

    return Known(name, problem, front)


def _kursawe(X: Floats) -> Floats:
    near = -10 * np.exp(-0.2 * np.hypot(X[:, :-1], X[:, 1:])).sum(axis=1)
    return np.column_stack((near, (np.abs(X) ** 0.8 + 5 * np.sin(X**3)).sum(axis=1)))


_KURSAWE = replace(
    Problem.from_arrays(_kursawe, -5, [5] * 3),
    variables=[_tenths("x1", -5, 5), _tenths("x2", -5, 5), Real("x3", -5, 5)],
)
_BEAM = load_problem("welded-beam")
_BEAM = replace(_BEAM, variables=[_tenths(v.name, v.lower, v.upper) for v in _BEAM.variables])

SCH = known("SCH", lambda X: [X[:, 0] ** 2, (X[:, 0] - 2) ** 2], -1000, 1000, lambda: rows(2 * T))
FON = replace(FONSECA, name="FON")
KUR = _listed("KUR", _KURSAWE, range(30, 71), range(30, 71), np.linspace(-2, 2, 2001))
BEAM = _listed("Welded beam", _BEAM, *(range(len(v.choices)) for v in _BEAM.variables))
SPRING = _listed(
    "Spring", load_problem("spring"), range(1, 33), np.linspace(0.6, 3, 4001), range(31, 42)
)
PURSUIT = [SCH, FON, KUR, ZDT6, DTLZ1, BEAM, SPRING]
