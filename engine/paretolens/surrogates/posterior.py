"""What the measurements say of one output's true value, anywhere, and how surely.

It is a Gaussian process with a `covariance`, on the likeliest of a few `warps`. Beyond
`_MOST_EXACT` designs it is the sparse one of E. Snelson and Z. Ghahramani, "Sparse Gaussian
Processes using Pseudo-inputs", NIPS 18 (2005).
"""

import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.front.thinning import farthest_first
from paretolens.problem.space import Space
from paretolens.surrogates.covariance import Family, Inputs, Sample, T, cholesky
from paretolens.surrogates.effort import one_thread
from paretolens.surrogates.warps import Warp

FEWEST = 3  # distinct designs
_MOST_EXACT, _BASIS = 1200, 500  # designs
_TRIED_ON, _TUNED_ON = 80, 400  # designs, for choosing the warp and for the final θ
_ALWAYS_TUNED, _RETUNING = 64, 1.15  # designs, and their growth from one tuning to the next
_TRIAL_STEPS, _STEPS = 25, 40  # evaluations of the likelihood
_SKEWED = 0.4  # of the range: with the median this near to an end, there is a long tail
_BEND = 0.3  # of the way from that end to the median
_AT_ONCE = 4000  # designs, which bounds the memory of a prediction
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
        """Keep designs from all stages of the work, and up to a third for their repeats."""
        if len(self.X) <= most:
            return self
        repeated = _evenly(np.flatnonzero(self.counts > 1), most // 3)
        others = _evenly(np.setdiff1d(np.arange(len(self.X)), repeated), most - len(repeated))
        kept = np.union1d(repeated, others)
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
            _gains(axis, axis.back(means if around is None else around)),
        )


def tune(space: Space, measured: Measured, *, noisy: bool, straight: bool = False) -> Tuning:
    """Take the warp with the most evidence, and the likeliest θ for it."""
    family, few = Family(space, noisy=noisy), measured.thinned(_TRIED_ON * (2 if noisy else 1))
    inputs, tried = family.inputs(few.X), list[tuple[float, Tuning]]()
    for warp in _warps(measured.y)[: 1 if straight else None]:
        warped = warp(measured.y)
        axis = Tuning(warp, warped.mean(), warped.std() or 1e-4, family.prior[0])
        cost, theta = family.tuned(inputs, few.sample(axis), axis.theta, _TRIAL_STEPS)
        cost += (T.get("handicap", 2.0) + T.get("hn", 0.1) * len(few.y) * noisy) * bool(
            tried
        ) - np.log(axis.derivative(few.y)).sum()
        tried.append((cost, replace(axis, theta=theta, is_bent=bool(tried))))
    best = min(tried, key=lambda each: each[0])[1]
    many = measured.thinned(_TUNED_ON)
    is_linearised = noisy and best.is_bent
    sample = Posterior(space, many, best, noisy=True).sample if is_linearised else many.sample(best)
    return replace(best, theta=family.tuned(family.inputs(many.X), sample, best.theta, _STEPS)[1])


def learn(space: Space, measured: Measured, *, noisy: bool) -> "Posterior":
    """Return a posterior that depends on the measurements alone.

    Tuning is the slow part. So among many designs it leaves out the newest few, and is remembered.
    """
    count = len(measured.X)
    if count > _ALWAYS_TUNED:
        count = int(
            _ALWAYS_TUNED * _RETUNING ** int(np.log(count / _ALWAYS_TUNED) / np.log(_RETUNING))
        )
    is_early = measured.rows < count
    early = Measured(measured.X[:count], measured.rows[is_early], measured.y[is_early])
    with one_thread():
        return Posterior(space, measured, _remembered(_Task(space, early, noisy)), noisy=noisy)


class _Task:
    def __init__(self, space: Space, measured: Measured, noisy: bool) -> None:
        arrays = (space.lower, space.upper, space.unordered, measured.X, measured.rows, measured.y)
        self._digest = hashlib.sha1(b"".join(array.tobytes() for array in arrays)).digest(), noisy
        self.run = functools.partial(tune, space, measured, noisy=noisy)

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Task) and self._digest == other._digest


@functools.lru_cache(32)
def _remembered(task: _Task) -> Tuning:
    return task.run()


class Posterior:
    """`mean` and `std` are on the `axis`, where the belief is normal; `quantile` is not.

    They are of the true value, so a new measurement scatters by `noise` more.
    """

    def __init__(self, space: Space, measured: Measured, tuning: Tuning, *, noisy: bool) -> None:
        self.axis, self._family = tuning, Family(space, noisy=noisy)
        self._covariance = self._family.covariance(tuning.theta)
        inputs = self._family.inputs(measured.X)
        self._places = {x.tobytes(): row for row, x in enumerate(measured.X + 0.0)}
        # Few designs leave the hyperparameters in doubt too.
        self._widening = 1 + T.get("widen", 4.0) / len(inputs) + T.get("wn", 0.0) * noisy
        self._fit(inputs, measured.sample(tuning))
        if noisy and tuning.is_bent:
            self._fit(inputs, measured.sample(tuning, self.belief(measured.X)[0]))

    def belief(self, X: Floats) -> tuple[Floats, Floats]:
        """Return the mean and the standard deviation."""
        parts = [self._belief(X[at : at + _AT_ONCE]) for at in range(0, len(X) or 1, _AT_ONCE)]
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])

    def quantile(self, X: Floats, sigmas: float) -> Floats:
        mean, std = self.belief(X)
        return self.axis.back(mean + sigmas * std)

    def noise(self, t: Floats) -> Floats:
        """Return the variance of one measurement around these true values on the axis."""
        return self._covariance.noise(_gains(self.axis, self.axis.back(t)))

    @property
    def roughness(self) -> float:
        """The variance on the axis that is peculiar to each design, and that no fit explains."""
        return self._covariance.nugget

    def with_gradient(self, X: Floats, sigmas: float) -> tuple[Floats, Floats]:
        """Return a quantile of the smooth part, and its gradient, as `GaussianSurrogate` does."""
        inputs = self._family.inputs(X)
        K, gradient = self._covariance.with_gradient(inputs, self._basis, self._alpha)
        t = K @ self._alpha
        if sigmas:
            t += sigmas * np.sqrt(self._variance(inputs, K) * self._widening)
        y = self.axis.back(t)
        return y, gradient / self.axis.derivative(y)[:, None]

    def joint(self, X: Floats) -> "Joint":
        inputs = self._family.inputs(X)
        K = self._covariance.between(inputs, self._basis)
        mean, variance = self._with_nugget(X, K @ self._alpha, self._variance(inputs, K))
        explained = K @ self._root.T
        restored = explained[:, :0] if self._restoring is None else explained @ self._restoring.T

        def column(row: int) -> Floats:
            prior = self._covariance.between(inputs, inputs[row : row + 1])[:, 0]
            return self._widening * (prior - explained @ explained[row] + restored @ restored[row])

        return Joint(mean, variance * self._widening, self.noise(mean), column)

    def _belief(self, X: Floats) -> tuple[Floats, Floats]:
        inputs = self._family.inputs(X)
        K = self._covariance.between(inputs, self._basis)
        mean, variance = self._with_nugget(X, K @ self._alpha, self._variance(inputs, K))
        return mean, np.sqrt(
            variance * self._widening + T.get("fl", 0.0) * np.sqrt(variance * self.noise(mean))
        )

    def _variance(self, inputs: Inputs, K: Floats) -> Floats:
        explained = K @ self._root.T
        variance = self._covariance.own(inputs) - np.einsum("ij,ij->i", explained, explained)
        if self._restoring is not None:
            variance += ((explained @ self._restoring.T) ** 2).sum(axis=1)
        return np.maximum(variance, 0)

    def _with_nugget(self, X: Floats, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """A design that was measured keeps the share of its residual that is not noise."""
        rows = np.array([self._places.get(x.tobytes(), -1) for x in X + 0.0], dtype=np.int64)
        nugget = self._covariance.nugget
        share = np.where(rows < 0, 0, nugget / (nugget + self._errors[rows]))
        mean = mean + share * (self._t[rows] - mean)
        return mean, (1 - share) ** 2 * variance + (1 - share) * nugget

    def _fit(self, inputs: Inputs, sample: Sample) -> None:
        from scipy.linalg.lapack import dtrtri

        covariance, self.sample = self._covariance, sample
        self._t, self._errors = sample.t, covariance.noise(sample.gains) / sample.counts
        self._basis, self._restoring = inputs, None
        if len(inputs) > _MOST_EXACT:
            self._fit_sparsely(inputs)
            return
        K = covariance.between(inputs, inputs)
        self._root = dtrtri(cholesky(K, covariance.nugget + self._errors), lower=True)[0]
        self._alpha = self._root.T @ (self._root @ sample.t)

    def _fit_sparsely(self, inputs: Inputs) -> None:
        from scipy.linalg.lapack import dtrtri

        covariance = self._covariance
        offered = _evenly(np.arange(len(inputs)), 6 * _BASIS)
        Z = inputs.U[offered] / covariance.lengths
        apart = offered[farthest_first(Z, np.full(len(Z), np.inf), _BASIS // 2)]
        self._basis = basis = inputs[np.union1d(apart, _evenly(offered, _BASIS // 2))]
        K = covariance.between(basis, basis)
        self._root = dtrtri(cholesky(K, 1e-9 * np.diag(K)), lower=True)[0]
        precision, pull = np.zeros_like(K), np.zeros(len(K))
        for start in range(0, len(inputs), _AT_ONCE):
            rows = slice(start, start + _AT_ONCE)
            V = covariance.between(inputs[rows], basis) @ self._root.T
            unexplained = np.maximum(covariance.own(inputs[rows]) - (V**2).sum(axis=1), 0)
            weighted = V.T / (unexplained + covariance.nugget + self._errors[rows])
            precision += weighted @ V
            pull += weighted @ self._t[rows]
        self._restoring = restoring = dtrtri(cholesky(precision, 1.0), lower=True)[0]
        self._alpha = self._root.T @ (restoring.T @ (restoring @ pull))


class Joint:
    """The belief at some designs, whose variances shrink as measurements are supposed."""

    def __init__(
        self, mean: Floats, variance: Floats, noise: Floats, column: Callable[[int], Floats]
    ) -> None:
        self.mean, self.variance, self._noise, self._column = mean, variance, noise, column
        self._updates = np.zeros((0, len(mean)))

    def suppose(self, row: int) -> None:
        """Take it that a design is measured, and comes out as expected."""
        covariance = self._column(row) - self._updates[:, row] @ self._updates
        covariance[row] = self.variance[row]
        update = covariance / np.sqrt(self.variance[row] + self._noise[row] + 1e-12)
        self._updates = np.vstack((self._updates, update))
        self.variance = np.maximum(self.variance - update**2, 0)


def _gains(axis: Tuning, y: Floats) -> Floats:
    """Noise in the output's own terms is counted in what one unit of the axis is at its middle."""
    return (axis.derivative(y) / axis.derivative(axis.back(np.zeros(1)))) ** 2


def _warps(y: Floats) -> list[Warp]:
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


def _evenly(rows: Ints, most: int) -> Ints:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]
