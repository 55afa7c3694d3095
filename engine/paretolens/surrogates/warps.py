"""Axes on which an output may be nearer to a Gaussian process than in its own terms.

E. Snelson, C. E. Rasmussen and Z. Ghahramani, "Warped Gaussian Processes", NIPS 16 (2003).
"""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats


@dataclass(frozen=True)
class Warp:
    """Straight within `width` of `centre`, and logarithmic beyond: it tames extreme values."""

    centre: float
    width: float

    def __call__(self, y: Floats) -> Floats:
        return np.arcsinh((y - self.centre) / self.width)

    def back(self, t: Floats) -> Floats:
        return self.centre + self.width * np.sinh(t)

    def derivative(self, y: Floats) -> Floats:
        return 1 / np.hypot(y - self.centre, self.width)
