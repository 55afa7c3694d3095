"""The covariance of an output that is known from few or noisy measurements, and its tuning.

It is a sum: a main effect of each variable, a Matérn 5/2 kernel with a length for each variable
for their interplay, a nugget for what is peculiar to one design, and the noise of measuring. Main
effects are what few results can tell, after D. Duvenaud, H. Nickisch and C. E. Rasmussen, "Additive
Gaussian Processes", NIPS 24 (2011). Repeats enter by their mean and their sum of squares, after
M. Binois, R. B. Gramacy and M. Ludkovski, "Practical Heteroscedastic Gaussian Process Modeling for
Large Simulation Experiments", J. Comput. Graph. Stat. 27(4), 808–821 (2018).

The priors were set by trial on the tuning problems of benchmarks.experiments.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from paretolens.arrays import Floats, Ints
from paretolens.problem.space import Space
from paretolens.surrogates.kriging import matern

_DEGREE = 6  # of a main effect
_NORMS = np.sqrt(2 * np.arange(1, _DEGREE + 1) + 1)  # so that each feature has the variance 1
_DERIVATIVES = 2 * legendre.legder(np.eye(_DEGREE + 1))[:, 1:] * _NORMS
_CONSTANT = 1.0  # the variance of the output's level; the values are standardised
_JITTER = 1e-8
# θ holds logarithms: of each variable's length, of each main effect's variance, and then of these.
_KERNEL, _SQUARE, _WIGGLE, _NUGGET, _NOISE, _WARPED_NOISE = range(-6, 0)
_LENGTH, _EFFECT = 0.7, 0.18  # the priors' centres, for one variable alone
_LABEL_SHIFT = 0.5  # a label is expected to matter more than an ordered variable
_REST, _REST_IF_NOISY = (-1.7, -0.7, -3.0, -7.0, -7.0, -9.0), (-1.7, -0.7, -3.0, -9.0, -4.5, -8.0)
_LENGTH_STD, _EFFECT_STD, _REST_STDS = 1.0, 0.7, (2.5, 1.5, 2.5, 4.0, 1.7, 2.5)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Designs as the covariance sees them: `Space.to_unit`, and the main effects' features."""

    U: Floats
    features: Floats

    def __getitem__(self, rows: Ints | slice) -> "Inputs":
        return Inputs(self.U[rows], self.features[rows])

    def __len__(self) -> int:
        return len(self.U)


@dataclass(frozen=True, eq=False)
class Sample:
    """An output at distinct designs: the standardised mean `t` of `counts` measurements each.

    `squares` is their sum of squared deviations. `gains` is the variance that a unit of noise in
    the output's own terms has on the axis of `t`.
    """

    t: Floats
    counts: Ints
    squares: Floats
    gains: Floats


class Family:
    """The covariances over a space. Only its free variables count, the ordered ones first."""

    def __init__(self, space: Space, *, noisy: bool) -> None:
        self.space, self._noisy = space, noisy
        self.ordered = len(space.ordered)
        levels = (space.upper - space.lower + 1)[space.free & space.unordered].astype(int)
        self.size = self.ordered + len(levels)
        labels = np.repeat(self.ordered + np.arange(len(levels)), levels)
        self.owners = np.append(np.arange(self.ordered), labels)  # of the columns of U
        self.feature_owners = np.append(np.repeat(np.arange(self.ordered), _DEGREE), labels)
        self.degrees = np.append(np.tile(np.arange(1, _DEGREE + 1), self.ordered), 1 + 0 * labels)

    def inputs(self, X: Floats) -> Inputs:
        U = self.space.to_unit(X)
        curves = legendre.legvander(2 * U[:, : self.ordered] - 1, _DEGREE)[:, :, 1:] * _NORMS
        return Inputs(
            U, np.hstack((curves.reshape(len(U), self.ordered * _DEGREE), 2 * U[:, self.ordered :]))
        )

    def derivatives(self, U: Floats) -> Floats:
        """Return those of the ordered variables' features, (designs, variables, degrees)."""
        return legendre.legvander(2 * U[:, : self.ordered] - 1, _DEGREE - 1) @ _DERIVATIVES

    @cached_property
    def prior(self) -> tuple[Floats, Floats]:
        """The means and deviations of the normal priors of θ."""
        size, is_label = max(1, self.size), np.arange(self.size) >= self.ordered
        lengths = np.log(_LENGTH * np.sqrt(size)) - _LABEL_SHIFT * is_label
        effects = np.log(_EFFECT / size) + _LABEL_SHIFT * is_label
        rest = _REST_IF_NOISY if self._noisy else _REST
        deviations = np.append(np.repeat([_LENGTH_STD, _EFFECT_STD], self.size), _REST_STDS)
        return np.concatenate((lengths, effects, rest)), deviations

    @cached_property
    def narrow(self) -> Floats:
        """A start for θ with short lengths, and most of the variance in the kernel."""
        theta = self.prior[0].copy()
        theta[: self.size], theta[_KERNEL], theta[_NOISE] = np.log(0.15), 0.0, -1.0
        return theta

    def tuned(
        self, inputs: Inputs, sample: Sample, start: Floats, steps: int
    ) -> tuple[float, Floats]:
        """Find the likeliest θ near `start`. Return its negative log posterior, and it."""
        from scipy.optimize import minimize

        bounds = [(-4.0, 5.0)] * self.size + [(-18.0, 6.0)] * (self.size + 6)
        found = minimize(
            self.cost,
            start,
            args=(inputs, sample),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"maxfun": steps, "ftol": 1e-4 if len(inputs) < 100 else 2e-5},
        )
        return float(found.fun), found.x

    def cost(self, theta: Floats, inputs: Inputs, sample: Sample) -> tuple[float, Floats]:
        """Return the negative log posterior and its gradient (Rasmussen and Williams, Eq. 5.9)."""
        from scipy.linalg.lapack import dpotri

        covariance, size = Covariance(self, theta, self._noisy), self.size
        Z, effects = inputs.U / covariance.lengths, inputs.features * covariance.weights
        kernel, decay = matern(Z, Z)
        noise = covariance.noise(sample.gains)
        K = covariance.amplitude * kernel + effects @ effects.T + _CONSTANT
        factor = cholesky(K, covariance.nugget + noise / sample.counts)
        inverse = dpotri(factor, lower=True)[0]
        inverse += np.tril(inverse, -1).T
        alpha = inverse @ sample.t
        W = inverse - np.outer(alpha, alpha)
        A = W * decay
        by_column = covariance.amplitude * (A.sum(axis=1) @ Z**2 - (Z * (A @ Z)).sum(axis=0))
        by_feature = (effects * (W @ effects)).sum(axis=0) / 2
        spare, scattered = sample.counts - 1, noise + _JITTER
        by_noise = (
            np.diag(W) / sample.counts + spare / scattered - sample.squares / scattered**2
        ) / 2
        gradient = np.empty(len(theta))
        gradient[:size] = np.bincount(self.owners, by_column, size)
        gradient[size : 2 * size] = np.bincount(self.feature_owners, by_feature, size)
        gradient[_KERNEL] = covariance.amplitude * np.vdot(W, kernel) / 2
        gradient[_SQUARE] = by_feature[self.degrees == 2].sum()
        gradient[_WIGGLE] = by_feature[self.degrees > 2].sum()
        gradient[_NUGGET] = covariance.nugget * np.trace(W) / 2
        gradient[_NOISE] = covariance.noises[0] * by_noise @ sample.gains
        gradient[_WARPED_NOISE] = covariance.noises[1] * by_noise.sum()
        mean, spread = self.prior
        off = (theta - mean) / spread
        within = spare @ np.log(scattered) + (sample.squares / scattered).sum()
        cost = (sample.t @ alpha + within + off @ off) / 2 + np.log(np.diag(factor)).sum()
        return cost, gradient + off / spread

    def covariance(self, theta: Floats) -> "Covariance":
        return Covariance(self, theta, self._noisy)


class Covariance:
    """One of a family. `noises` are even in the output's own terms, and on its warped axis."""

    def __init__(self, family: Family, theta: Floats, noisy: bool) -> None:
        values, size, degrees = np.exp(theta), family.size, family.degrees
        self.family, self.lengths = family, values[:size][family.owners]
        self.amplitude, self.nugget = values[_KERNEL], values[_NUGGET] + _JITTER
        self.noises = values[[_NOISE, _WARPED_NOISE]] * noisy
        shares = np.where(degrees == 2, values[_SQUARE], values[_WIGGLE] * (3 / degrees) ** 4)
        variances = values[size : 2 * size][family.feature_owners]
        self.weights = np.sqrt(variances * np.where(degrees == 1, 1, shares))

    def noise(self, gains: Floats) -> Floats:
        return self.noises[0] * gains + self.noises[1]

    def between(self, first: Inputs, second: Inputs) -> Floats:
        """Return the covariance without the nugget, (first, second)."""
        return self._with_effects(self._matern(first, second)[0], first, second)

    def own(self, inputs: Inputs) -> Floats:
        return self.amplitude + inputs.features**2 @ self.weights**2 + _CONSTANT

    def with_gradient(self, at: Inputs, basis: Inputs, alpha: Floats) -> tuple[Floats, Floats]:
        """Return `between`, and the gradient of its product with `alpha` by the ordered inputs."""
        family, (kernel, decay) = self.family, self._matern(at, basis)
        count = family.ordered
        pulls = (
            decay @ (basis.U[:, :count] * alpha[:, None])
            - at.U[:, :count] * (decay @ alpha)[:, None]
        )
        effects = (self.weights**2 * (alpha @ basis.features))[: count * _DEGREE]
        gradient = (family.derivatives(at.U) * effects.reshape(count, _DEGREE)).sum(axis=2)
        gradient += self.amplitude * pulls / self.lengths[:count] ** 2
        return self._with_effects(kernel, at, basis), gradient

    def _matern(self, first: Inputs, second: Inputs) -> tuple[Floats, Floats]:
        return matern(first.U / self.lengths, second.U / self.lengths)

    def _with_effects(self, kernel: Floats, first: Inputs, second: Inputs) -> Floats:
        kernel *= self.amplitude
        kernel += (first.features * self.weights**2) @ second.features.T
        kernel += _CONSTANT
        return kernel


def cholesky(K: Floats, diagonal: Floats | float) -> Floats:
    """Add to the diagonal of K, and more if rounding calls for it, and return its lower factor."""
    from scipy.linalg.lapack import dpotrf

    while True:
        K.flat[:: len(K) + 1] += diagonal
        factor, failure = dpotrf(K, lower=True)
        if not failure:
            return factor
        diagonal = 10 * diagonal
