"""ArchiveUpdateHD: a bounded archive that spreads evenly along the front.

C. I. Hernández Castellanos and O. Schütze, "A Bounded Archiver for Hausdorff Approximations of the
Pareto Front for Multi-Objective Evolutionary Algorithms", Math. Comput. Appl. 27, 48 (2022):
Algorithm 3 for two objectives, Algorithm 4 for any other number.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from paretolens.arrays import Floats, Ints, Mask
from paretolens.errors import ParetolensError, whole_number

_MOST_PAIRS = 2**15  # candidates × members screened at once; more would leave the CPU's cache


class HausdorffArchive:
    """Keeps at most `size` mutually non-dominated points, all objectives minimised.

    `delta` is the least Δ, as one number or one per objective. It grows each time the archive
    overflows, and falls back when a point beats a member by more than Δ. Its limit is Δ⁺, a bound
    on the Hausdorff distance to the front; before the limit it can be far too small.
    """

    def __init__(self, size: int = 100, delta: ArrayLike = 0.01) -> None:
        self.size = whole_number("size", size, 1)
        self._least = _numbers("delta", delta)
        if self._least.ndim > 1 or not (self._least > 0).all():
            raise ParetolensError(f"delta must be above zero, not {delta!r}.")
        self._delta = self._least
        self._points = np.empty((0, self._least.size if self._least.ndim else 0))
        self._arrivals = np.empty(0, dtype=np.int64)
        self._nearest = np.empty(0)  # squared distance to the closest member, or a stale lower one
        self._offered = 0

    def __len__(self) -> int:
        return len(self._points)

    @property
    def points(self) -> Floats:
        """The members as (members, objectives), by rising first objective."""
        return self._points.copy()

    @property
    def indices(self) -> Ints:
        """For each member, how many points had been added before it."""
        return self._arrivals.copy()

    @property
    def delta(self) -> float | Floats:
        """The current Δ, in the form in which it was given."""
        return self._delta.copy() if self._delta.ndim else float(self._delta)

    @property
    def h(self) -> float:
        """Estimate the Hausdorff distance: half the widest step (Eq. 12), or Δ off a curve."""
        if self._points.shape[1] != 2:
            return float(self._delta.max())
        return float(self._steps().max(initial=0.0) / 2)

    @property
    def d2(self) -> float:
        """Estimate Δ₂ from the mean step (Eq. 15); it is defined for two objectives, else NaN."""
        if self._points.shape[1] != 2:
            return math.nan
        steps = self._steps()
        return float(steps.mean() / 2 / math.sqrt(3)) if len(steps) else 0.0

    def add(self, F: ArrayLike) -> None:
        """Offer the rows of F in order. The result is the same however they are split up."""
        F = self._checked(F)
        start, window = 0, 1
        while start < len(F):
            # Most candidates change nothing, so look ahead for the first one that does.
            enters = self._would_enter(F[start : start + window])
            first = int(enters.argmax())
            if enters[first]:
                self._insert(F[start + first], self._offered + start + first)
                start, window = start + first + 1, first + 8
            else:
                start, window = start + window, min(2 * window, 1 + _MOST_PAIRS // len(self))
        self._offered += len(F)

    def _checked(self, points: ArrayLike) -> Floats:
        F = np.atleast_2d(_numbers("The points", points))
        if F.size == 0:
            return self._points[:0]
        expected = self._points.shape[1] or F.shape[1]
        if F.shape[1:] != (expected,):
            raise ParetolensError(
                f"The points must be rows of {expected} objectives, not of the shape {F.shape}."
            )
        self._points = self._points.reshape(-1, expected)
        return F

    def _would_enter(self, F: Floats) -> Mask:
        """Lines 5 and 9. A member that dominates p or lies within Δ of it also ε-dominates it,
        so the first condition of line 5 implies the second, and only that is tested.
        """
        delta = np.broadcast_to(self._delta, F.shape[1])
        least = most = (F[:, :1] - self._points[:, 0]) / delta[0]
        for j in range(1, F.shape[1]):
            behind = (F[:, j, None] - self._points[:, j]) / delta[j]
            least, most = np.minimum(least, behind), np.maximum(most, behind)
        covered = (least >= 0) | ((least >= -1) & (most <= 1))
        return ~covered.any(axis=1) | ((most <= 0) & (least < 0)).any(axis=1)

    def _insert(self, point: Floats, arrival: int) -> None:
        is_curve = len(point) == 2
        gains = self._points - point
        beaten = gains.min(axis=1) >= 0
        if beaten.any():
            leaps = gains[beaten] > self._delta
            if leaps.any() if is_curve else leaps.all(axis=1).any():
                self._delta = self._least
            self._keep(~beaten)
            gains = gains[~beaten]
        squares = np.einsum("ij,ij->i", gains, gains)
        at = int(self._points[:, 0].searchsorted(point[0]))
        nearest = np.minimum(self._nearest, squares)
        self._points = np.concatenate((self._points[:at], [point], self._points[at:]))
        self._arrivals = np.concatenate((self._arrivals[:at], [arrival], self._arrivals[at:]))
        self._nearest = np.concatenate((nearest[:at], [squares.min(initial=np.inf)], nearest[at:]))
        if len(self) > self.size:
            self._delta = self._delta * (self.size + 1) / self.size
            crowded = self._crowded_on_curve() if is_curve else self._crowded_in_space()
            self._keep(np.arange(len(self)) != crowded)

    def _keep(self, mask: Mask) -> None:
        self._points = self._points[mask]
        self._arrivals = self._arrivals[mask]
        self._nearest = self._nearest[mask]

    def _crowded_on_curve(self) -> int:
        """Lines 20 to 35: of the closest neighbours, the one that leaves the smaller gap."""
        A = self._points
        m = int(np.hypot(*(A[1:] - A[:-1]).T).argmin())
        if m == 0:
            return 1
        if m == len(A) - 2:
            return m
        return m if math.dist(A[m + 1], A[m - 1]) < math.dist(A[m + 2], A[m]) else m + 1

    def _crowded_in_space(self) -> int:
        """Eq. 18: one of the closest pair, sparing the best in an objective as the paper allows.

        The paper tosses a coin. We drop the one whose next neighbour is nearer, as on a curve,
        which spreads better and needs no random numbers.
        """
        while True:
            first = int(self._nearest.argmin())
            squares = self._squares_from(first)
            second = int(squares.argmin())
            if squares[second] <= self._nearest[first]:
                break
            self._nearest[first] = squares[second]  # its closest neighbour has left since
        best = self._points.argmin(axis=0)
        if (first in best) != (second in best):
            return second if first in best else first
        others = self._squares_from(second)
        squares[second] = others[first] = np.inf
        return first if squares.min() < others.min() else second

    def _squares_from(self, member: int) -> Floats:
        offsets = self._points - self._points[member]
        squares = np.einsum("ij,ij->i", offsets, offsets)
        squares[member] = np.inf
        return squares

    def _steps(self) -> Floats:
        """The distances between neighbours, less the jumps between separate pieces of the front."""
        steps = np.diff(self._points, axis=0)
        return np.hypot(*steps.T)[(np.abs(steps) <= 2 * self._delta).all(axis=1)]


def _numbers(what: str, values: ArrayLike) -> Floats:
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ParetolensError(f"{what} must be an array of numbers.") from None
    if not np.isfinite(array).all():
        raise ParetolensError(f"{what} must be finite, with no NaN or infinity.")
    return array
