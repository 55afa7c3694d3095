"""What the measurements say of one output's true value, anywhere, and how surely.

It is a Gaussian process with a `covariance`, on the likeliest of a few `warps`. Beyond
`_MOST_EXACT` designs it is the sparse one of E. Snelson and Z. Ghahramani, "Sparse Gaussian
Processes using Pseudo-inputs", NIPS 18 (2005). The constants were set by trial on the tuning
problems of benchmarks.experiments.
"""

import functools
import hashlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.thinning import farthest_first
from paretolens.problem.space import Space
from paretolens.surrogates import warps
from paretolens.surrogates.covariance import Family, Inputs, Sample, cholesky
from paretolens.surrogates.effort import one_thread
from paretolens.surrogates.measured import Measured, Tuning, evenly

FEWEST = 3  # distinct designs
_MOST_EXACT, _BASIS = 1200, 500  # designs
_TRIED_ON, _TUNED_ON = 80, 400  # designs, for choosing the warp and for the final θ
_ALWAYS_TUNED, _RETUNING = 64, 1.15  # designs, and their growth from one tuning to the next
_TRIAL_STEPS, _STEPS = 25, 40  # evaluations of the likelihood
_HANDICAP, _HANDICAP_IF_NOISY = 4.0, 0.1  # evidence that a warp must bring: in all, and per value
_IF_NOISY = 0.88  # of a variance: over many noisy results, the kernel is rougher than most truths
_MOSTLY_NOISE = 0.3  # a share of the variance of the values
_DOUBT = 10.0  # designs, with which variances are doubled; twice as many under noise
_AT_ONCE = 4000  # designs, which bounds the memory of a prediction


def tune(space: Space, measured: Measured, *, noisy: bool, straight: bool = False) -> Tuning:
    """Take the warp with the most evidence, and the likeliest θ for it."""
    family, few = Family(space, noisy=noisy), measured.thinned(_TRIED_ON * (2 if noisy else 1))
    inputs, tried = family.inputs(few.X), list[tuple[float, Tuning]]()
    for warp in warps.offered(measured.y)[: 1 if straight else None]:
        warped = warp(measured.y)
        axis = Tuning(warp, warped.mean(), warped.std() or 1e-4, family.prior[0])
        cost, theta = family.tuned(inputs, few.sample(axis), axis.theta, _TRIAL_STEPS)
        cost -= np.log(axis.derivative(few.y)).sum()
        cost += (_HANDICAP + _HANDICAP_IF_NOISY * len(few.y) * noisy) * bool(tried)
        tried.append((cost, replace(axis, theta=theta, is_bent=bool(tried))))
    best = min(tried, key=lambda each: each[0])[1]
    many = measured.thinned(_TUNED_ON)
    if noisy and family.covariance(best.theta).noises.sum() > _MOSTLY_NOISE:
        # A narrow feature looks like noise from the usual start.
        inputs, sample = family.inputs(many.X), many.sample(best)
        found = [
            family.tuned(inputs, sample, start, _TRIAL_STEPS)
            for start in (best.theta, family.narrow)
        ]
        best = replace(best, theta=min(found, key=lambda each: each[0])[1])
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
    """A `belief` is on the `axis`, where it is normal.

    It is of the true value, so a new measurement scatters by `noise` more.
    """

    def __init__(self, space: Space, measured: Measured, tuning: Tuning, *, noisy: bool) -> None:
        self.axis, self._family = tuning, Family(space, noisy=noisy)
        self._covariance = self._family.covariance(tuning.theta)
        inputs = self._family.inputs(measured.X)
        self._places = {x.tobytes(): row for row, x in enumerate(measured.X + 0.0)}
        # Few designs leave the hyperparameters in doubt too.
        self._widening = _IF_NOISY + 2 * _DOUBT / len(inputs) if noisy else 1 + _DOUBT / len(inputs)
        self._fit(inputs, measured.sample(tuning))
        if noisy and tuning.is_bent:
            self._fit(inputs, measured.sample(tuning, self.belief(measured.X)[0]))

    def belief(self, X: Floats) -> tuple[Floats, Floats]:
        """Return the mean and the standard deviation."""
        parts = [self._belief(X[at : at + _AT_ONCE]) for at in range(0, len(X) or 1, _AT_ONCE)]
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])

    def noise(self, t: Floats) -> Floats:
        """Return the variance of one measurement around these true values on the axis."""
        return self._covariance.noise(self.axis.gains(self.axis.back(t)))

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
        return mean, np.sqrt(variance * self._widening)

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
        offered = evenly(np.arange(len(inputs)), 6 * _BASIS)
        Z = inputs.U[offered] / covariance.lengths
        apart = offered[farthest_first(Z, np.full(len(Z), np.inf), _BASIS // 2)]
        self._basis = basis = inputs[np.union1d(apart, evenly(offered, _BASIS // 2))]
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
