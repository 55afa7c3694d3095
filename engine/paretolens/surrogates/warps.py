"""Axes on which an output may be nearer to a Gaussian process than in its own terms.

E. Snelson, C. E. Rasmussen and Z. Ghahramani, "Warped Gaussian Processes", NIPS 16 (2003).
"""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats

_SKEWED = 0.4  # of the range: with the median this near to an end, there is a long tail
_BEND = 0.3  # of the way from that end to the median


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


def offered(y: Floats) -> list[Warp]:
    """Offer no warp, one for any long tail, and a logarithm."""
    low, middle, high = np.quantile(y, [0, 0.5, 1]).tolist()
    whole = high - low
    warps = [Warp(middle, 1e4 * (whole or abs(middle) or 1.0))]
    for end, side in ((low, -1), (high, 1)):
        if abs(middle - end) < _SKEWED * whole:
            width = _BEND * (abs(middle - end) or 0.01 * whole)
            warps.append(Warp(end + side * width, width))
    nearest, farthest = sorted((abs(low), abs(high)))
    if low * high > 0 and farthest > 2 * nearest:
        warps.append(Warp(0, max(nearest / 10, 1e-12 * whole)))
    return warps
