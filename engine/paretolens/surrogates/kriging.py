"""A Gaussian process with a Matérn 5/2 kernel, a trend and noise, and a length for each input.

C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press (2006):
Eq. 4.17 for the kernel, 5.9 for the likelihood's gradient and 5.12 for leaving one out. U is
(designs, inputs) in the box ±0.5. scikit-learn's regressor gives no gradients, and its likelihood
builds a (designs, designs, inputs) array at each step.
"""

import numpy as np

from paretolens.arrays import Floats
from paretolens.surrogates.validation import leave_one_out

# The hyperparameters θ are logarithms: of each input's length, then of the weights of the linear
# trend, the quadratic trend and the noise, all beside the kernel's variance. Their bounds and
# normal priors were set by trial on benchmarks.auto.quality.
_LENGTH_BOUNDS = (np.log(0.01), np.log(200.0))
_WEIGHT_BOUNDS = [(-9.0, 7.0), (-9.0, 7.0), (np.log(1e-11), 1.0)]
_WEIGHT_MEANS = (-1.0, -1.0, -7.0)
_LENGTH_STD, _WEIGHT_STDS = 1.7, np.array([4.0, 4.0, 8.0])


class GaussianProcess:
    """The process through the values `y` at the rows of U."""

    def __init__(self, U: Floats, y: Floats, theta: Floats) -> None:
        self._lengths, self._weights = np.exp(theta[:-3]), np.exp(theta[-3:])
        self._Z, trend = U / self._lengths, _trend(U, self._weights)
        self._root = _inverse_root(matern(self._Z, self._Z)[0], trend, self._weights[2])
        self._mean = y.mean()
        whitened = self._root @ (y - self._mean)
        self._variance = whitened @ whitened / len(y)
        self._alpha = self._root.T @ whitened
        self._trend, self._trend_alpha = trend, trend.T @ self._alpha

    def predict(self, U: Floats, *, with_std: bool) -> tuple[Floats, Floats, Floats]:
        """Return the mean, its gradient (points, inputs) and the posterior deviation, or zeros."""
        Z, trend = U / self._lengths, _trend(U, self._weights)
        kernel, decay = matern(Z, self._Z)
        mean = self._mean + kernel @ self._alpha + trend @ self._trend_alpha
        pulls = decay @ (self._Z * self._alpha[:, None]) - Z * (decay @ self._alpha)[:, None]
        linear, square = self._trend_alpha[1:].reshape(2, -1) * np.sqrt(self._weights[:2, None])
        gradient = pulls / self._lengths + linear + 4 * square * U
        if not with_std:
            return mean, gradient, np.zeros(len(U))
        explained = (kernel + trend @ self._trend.T) @ self._root.T
        prior = 1 + self._weights[2] + (trend**2).sum(axis=1)
        posterior = prior - np.einsum("ij,ij->i", explained, explained)
        return mean, gradient, np.sqrt(self._variance * np.maximum(posterior, 0))

    def left_out(self, Y: Floats) -> Floats:
        """Predict each row of each column of Y from the column's other rows."""
        inverse = self._root.T @ self._root
        return leave_one_out(Y, inverse @ (Y - Y.mean(axis=0)), np.diag(inverse)[:, None])


def prior_mean(inputs: int) -> Floats:
    return np.append(np.full(inputs, np.log(0.6 * np.sqrt(inputs))), _WEIGHT_MEANS)


def restart_from(theta: Floats, rng: np.random.Generator) -> Floats:
    """Return a start from which fine detail is taken for what it is, and not for noise.

    Either all lengths are short, or that of one input, most likely one that matters already.
    """
    fresh = prior_mean(len(theta) - 3)
    if rng.random() < 2 / len(theta):
        fresh[:-3] -= 2
        return fresh
    fresh[:-3] = np.maximum(fresh[:-3], theta[:-3])
    fresh[(theta[:-3] - 0.3 * rng.gumbel(size=len(theta) - 3)).argmin()] = np.log(0.1)
    return fresh


def tune(U: Floats, y: Floats, start: Floats, steps: int) -> tuple[float, Floats, int]:
    """Find the likeliest θ near `start`. Return its negative log posterior, it, and the tries."""
    from scipy.optimize import minimize

    inputs = U.shape[1]
    found = minimize(
        _negative_log_posterior,
        start,
        args=(U, (y - y.mean()) / (y.std() or 1.0)),
        jac=True,
        method="L-BFGS-B",
        bounds=[_LENGTH_BOUNDS] * inputs + _WEIGHT_BOUNDS,
        options={"maxfun": steps, "ftol": 3e-4},
    )
    return found.fun, found.x, found.nfev


def _negative_log_posterior(theta: Floats, U: Floats, y: Floats) -> tuple[float, Floats]:
    """Return it and its gradient, with the kernel's variance at its best."""
    weights, count = np.exp(theta[-3:]), len(y)
    Z, trend = U / np.exp(theta[:-3]), _trend(U, weights)
    kernel, decay = matern(Z, Z)
    root = _inverse_root(kernel, trend, weights[2])
    inverse = root.T @ root
    alpha = inverse @ y
    variance = max(float(y @ alpha) / count, 1e-300)
    W = inverse - np.outer(alpha / variance, alpha)
    A = W * decay
    by_length = A.sum(axis=1) @ Z**2 - (Z * (A @ Z)).sum(axis=0)
    by_trend = (trend * (W @ trend)).sum(axis=0)[1:].reshape(2, -1).sum(axis=1) / 2
    gradient = np.concatenate((by_length, by_trend, [weights[2] * np.trace(W) / 2]))
    prior_std = np.append(np.full(U.shape[1], _LENGTH_STD), _WEIGHT_STDS)
    off = (theta - prior_mean(U.shape[1])) / prior_std
    value = count / 2 * np.log(variance) - np.log(np.diag(root)).sum() + off @ off / 2
    return value, gradient + off / prior_std


def matern(A: Floats, B: Floats) -> tuple[Floats, Floats]:
    """Return the kernel between rows, and its decay −k′(r) / r."""
    from scipy.spatial.distance import cdist

    r = cdist(A * np.sqrt(5), B * np.sqrt(5))
    fall = np.exp(-np.minimum(r, 60))  # smaller numbers than this slow the products down
    decay = (1 + r) * fall
    r *= r
    r *= fall / 3
    r += decay
    decay *= 5 / 3
    return r, decay


def _trend(U: Floats, weights: Floats) -> Floats:
    linear, square = np.sqrt(weights[:2])
    return np.hstack((np.ones((len(U), 1)), linear * U, square * (2 * U**2 - 1 / 6)))


def _inverse_root(kernel: Floats, trend: Floats, noise: float) -> Floats:
    """Invert the covariance's Cholesky factor, with more noise if rounding calls for it."""
    from scipy.linalg.lapack import dpotrf, dtrtri

    covariance = kernel + trend @ trend.T
    while True:
        covariance.flat[:: len(kernel) + 1] += noise
        factor, failure = dpotrf(covariance, lower=True)
        if not failure:
            return dtrtri(factor, lower=True)[0]
        noise *= 10
