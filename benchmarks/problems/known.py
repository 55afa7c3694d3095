"""A problem together with its true front, and tools for sampling such a front evenly."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from paretolens import Problem
from paretolens.arrays import Floats
from paretolens.front.dominance import is_nondominated
from paretolens.front.indicators import delta_p
from paretolens.front.scale import Scale


@dataclass(frozen=True)
class Known:
    """`sample_front` returns minimised objectives, spread densely and evenly over the front."""

    name: str
    problem: Problem
    sample_front: Callable[[], Floats]

    @cached_property
    def front(self) -> Floats:
        return self.sample_front()

    def objectives(self, designs: pd.DataFrame) -> Floats:
        """Return the minimised objectives of a frame such as `study.front()`."""
        return self.problem.minimized({n: designs[n].to_numpy() for n in self.problem.required})

    def delta_2(self, F: Floats) -> float:
        """Δ₂ to the true front, with each objective scaled by that front's range."""
        scale = Scale.of(self.front)
        return delta_p(scale(F), scale(self.front)) if len(F) else np.inf


def along_curve(F: Floats, count: int = 5000) -> Floats:
    """Pick from a dense two-objective sample its non-dominated points, at equal scaled steps."""
    F = np.unique(F[is_nondominated(F)], axis=0)
    steps = np.hypot(*np.diff(Scale.of(F)(F), axis=0).T)
    length = np.append(0, np.minimum(steps, 10 / count).cumsum())  # a gap is no part of the curve
    return F[np.unique(np.searchsorted(length, np.linspace(0, length[-1], count)))]


def on_sphere(objectives: int, count: int = 20_000) -> Floats:
    """Sample the positive part of the unit sphere uniformly."""
    points = np.abs(np.random.default_rng(0).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)
