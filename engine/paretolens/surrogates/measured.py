"""The measurements of one output, and the axis on which a posterior sees them."""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.surrogates.covariance import Sample
from paretolens.surrogates.warps import Warp

_RARE = 6.0  # median deviations, which is four standard ones
_FARTHEST = 40.0  # on a warped axis; beyond it, sinh would run away


@dataclass(frozen=True, eq=False)
class Tuning:
    """An output's axis, standardised by `mean` and `deviation`, and its hyperparameters."""

    warp: Warp
    mean: float
    deviation: float
    theta: Floats
    is_bent: bool = False

    def __call__(self, y: Floats) -> Floats:
        return (self.warp(y) - self.mean) / self.deviation

    def back(self, t: Floats) -> Floats:
        return self.warp.back((self.mean + self.deviation * t).clip(-_FARTHEST, _FARTHEST))

    def derivative(self, y: Floats) -> Floats:
        return self.warp.derivative(y) / self.deviation

    def gains(self, y: Floats) -> Floats:
        """Noise in the output's own terms is counted in units of the axis at its middle."""
        return (self.derivative(y) / self.derivative(self.back(np.zeros(1)))) ** 2


@dataclass(frozen=True, eq=False)
class Measured:
    """The values `y` of an output, each at the row `rows` of the distinct designs X."""

    X: Floats
    rows: Ints
    y: Floats

    @classmethod
    def of(cls, X: Floats, y: Floats) -> "Measured":
        """Take a row for each measurement. The designs keep the order of their first ones."""
        first, rows = np.unique(X + 0.0, axis=0, return_index=True, return_inverse=True)[1:]
        return cls(X[np.sort(first)], np.argsort(np.argsort(first))[rows.ravel()], y)

    @property
    def counts(self) -> Ints:
        return np.bincount(self.rows, minlength=len(self.X))

    def means(self, values: Floats) -> Floats:
        return np.bincount(self.rows, values, len(self.X)) / self.counts

    def thinned(self, most: int) -> "Measured":
        """Keep designs from all stages, some for their repeats, and some for standing out."""
        if len(self.X) <= most:
            return self
        off = np.abs(self.means(self.y) - np.median(self.y))
        rare = evenly(np.flatnonzero(off > _RARE * np.median(off)), most // 10)
        chosen = np.union1d(rare, evenly(np.flatnonzero(self.counts > 1), most // 3))
        others = np.setdiff1d(np.arange(len(self.X)), chosen)
        kept = np.union1d(chosen, evenly(others, most - len(chosen)))
        is_kept = np.isin(self.rows, kept)
        return Measured(self.X[kept], np.searchsorted(kept, self.rows[is_kept]), self.y[is_kept])

    def sample(self, axis: Tuning, around: Floats | None = None) -> Sample:
        """Put the values on an axis. A warp bends noise, and so shifts its mean: given the places
        `around` which the designs truly lie, it is taken as straight there, as in a Kalman filter.
        """
        t = axis(self.y)
        if around is not None:
            true = axis.back(around)
            straight = around[self.rows] + axis.derivative(true)[self.rows] * (
                self.y - true[self.rows]
            )
            t = t + (straight - t).clip(-1, 1)
        means = self.means(t)
        squares = self.means((t - means[self.rows]) ** 2) * self.counts
        return Sample(
            means,
            self.counts,
            squares,
            axis.gains(axis.back(means if around is None else around)),
        )


def evenly(rows: Ints, most: int) -> Ints:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]
