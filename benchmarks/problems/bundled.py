"""The test problems in data/, with their fronts in closed form."""

import numpy as np

from benchmarks.problems.known import Known, along_curve, on_sphere
from paretolens import load_problem
from paretolens.arrays import Floats

_F1 = np.linspace(0, 1, 200_001) ** 2  # dense near 0, where the ZDT fronts are steep


def _dent_front() -> Floats:
    """The Pareto set is the diagonal x1 = −x2."""
    t = np.linspace(-4, 4, 200_001)
    middle = (1 + np.sqrt(1 + t**2)) / 2 + 0.85 * np.exp(-(t**2))
    return along_curve(np.column_stack((middle + t / 2, middle - t / 2)))


def _zdt_front(ripple: float) -> Floats:
    f2 = 1 - np.sqrt(_F1) - ripple * _F1 * np.sin(10 * np.pi * _F1)
    return along_curve(np.column_stack((_F1, f2)))


DENT = Known("Dent", load_problem("dent"), _dent_front)
ZDT1 = Known("ZDT1", load_problem("zdt1"), lambda: _zdt_front(ripple=0))
ZDT3 = Known("ZDT3", load_problem("zdt3"), lambda: _zdt_front(ripple=1))
DTLZ2 = Known("DTLZ2", load_problem("dtlz2"), lambda: on_sphere(3))
