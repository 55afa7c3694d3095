"""For each output, a quadratic if one fits exactly, or else a Gaussian process on a warped axis.

The warp is chosen among a few by leaving one out, not fitted by likelihood. U is (designs, inputs)
in the box ±0.5. The constants were set by trial on benchmarks.auto.quality.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats
from paretolens.problem.space import Space
from paretolens.surrogates import kriging
from paretolens.surrogates.effort import Effort
from paretolens.surrogates.protocol import Surrogate
from paretolens.surrogates.warps import Warp

_SPARE = 3  # designs beyond its terms that a polynomial must also pass through
_MOST_TERMS = 140  # of a polynomial, which bounds its cost: a full quadratic in 15 inputs fits
_EXACT = 1e-9  # of an output's range
_TUNED_ON, _TUNING_STEPS = 120, 20  # the most designs, and evaluations of their likelihood
_POOR = 0.02  # an error, beside the spread of the best designs, that calls for a second start
_WORTH_WARPING = 0.8  # a warp must cut the error to this share


class GaussianSurrogate(Surrogate):
    """Its spread includes the noise that it has learnt. `polynomials` allows the exact fits."""

    def __init__(
        self, space: Space, rng: np.random.Generator, effort: Effort, *, polynomials: bool = True
    ) -> None:
        self._space, self._rng, self._effort, self._polynomials = space, rng, effort, polynomials
        self._processes: dict[int, _WarpedProcess] = {}
        self._outputs: list[_Polynomial | _WarpedProcess] = []

    def fit(
        self,
        X: Floats,
        Y: Floats,
        *,
        best: int | None = None,
        keys: Sequence[int] = (),
        retune: bool = True,
    ) -> None:
        """The fit matters most near the first `best` designs, by default all.

        An output's hyperparameters start from the last ones under its key, by default its column.
        Without `retune` they stay as they are, which is many times quicker.
        """
        U = np.ascontiguousarray(self._centred(X))
        exact = _exact_polynomials(U, Y) if self._polynomials else {}
        self._outputs = []
        for column, key in enumerate(keys or range(Y.shape[1])):
            if column not in exact:
                fresh = _WarpedProcess(U.shape[1], self._effort, self._rng)
                self._processes.setdefault(key, fresh).fit(U, Y[:, column], best or len(U), retune)
            self._outputs.append(exact.get(column) or self._processes[key])

    def forget(self, first_key: int) -> None:
        """Drop the hyperparameters from this key on, since those outputs are others now."""
        self._processes = {key: p for key, p in self._processes.items() if key < first_key}

    def predict(self, X: Floats, sigmas: Floats | float = 0.0) -> Floats:
        return self.with_jacobian(X, sigmas)[0]

    def with_jacobian(self, X: Floats, sigmas: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Also return the Jacobian, (designs, outputs, `Space.ordered`), per share of each range.

        It leaves out how the spread changes.
        """
        U, sigmas = self._centred(X), np.broadcast_to(sigmas, len(self._outputs))
        Y = np.empty((len(X), len(self._outputs)))
        jacobian = np.empty((*Y.shape, U.shape[1]))
        for column, output in enumerate(self._outputs):
            Y[:, column], jacobian[:, column] = output.predict(U, sigmas[column])
        return Y, jacobian[:, :, : len(self._space.ordered)]

    def left_out(self) -> Floats:
        return np.column_stack([output.left_out() for output in self._outputs])

    def _centred(self, X: Floats) -> Floats:
        U = self._space.to_unit(X)
        U[:, : len(self._space.ordered)] -= 0.5
        return U


@dataclass(frozen=True, eq=False)
class _Polynomial:
    y: Floats  # the values that it passes through
    constant: float
    linear: Floats
    quadratic: Floats  # symmetric
    rounding: float  # stands for its standard deviation

    def predict(self, U: Floats, sigmas: float) -> tuple[Floats, Floats]:
        bend = U @ self.quadratic
        values = self.constant + U @ self.linear + (bend * U).sum(axis=1)
        return values + sigmas * self.rounding, self.linear + 2 * bend

    def left_out(self) -> Floats:
        """It passes through more designs than it has terms, so the others give the same one."""
        return self.y


def _exact_polynomials(U: Floats, Y: Floats) -> dict[int, _Polynomial]:
    """Return by column those that a polynomial of degree two or less explains to the last digit."""
    count, inputs = U.shape
    room = min(count - _SPARE, _MOST_TERMS) - 1 - inputs
    if room < 0:
        return {}
    products = (np.triu_indices(inputs), np.diag_indices(inputs), np.diag_indices(0))
    rows, columns = next(pairs for pairs in products if len(pairs[0]) <= room)
    terms = np.hstack((np.ones((count, 1)), U, U[:, rows] * U[:, columns]))
    means = Y.mean(axis=0)
    weights = np.linalg.lstsq(terms, Y - means)[0]
    errors, found = np.abs(terms @ weights + means - Y).max(axis=0), {}
    for column in np.flatnonzero(errors <= _EXACT * np.ptp(Y, axis=0) + 1e-14 * np.abs(means)):
        half = np.zeros((inputs, inputs))
        half[rows, columns] = weights[1 + inputs :, column] / 2
        constant, linear = means[column] + weights[0, column], weights[1 : 1 + inputs, column]
        found[int(column)] = _Polynomial(
            Y[:, column], constant, linear, half + half.T, 10 * errors[column]
        )
    return found


class _WarpedProcess:
    """One output's process. Its warp and hyperparameters θ last from one fit to the next."""

    _warp: Warp

    def __init__(self, inputs: int, effort: Effort, rng: np.random.Generator) -> None:
        self._theta, self._effort, self._rng = kriging.prior_mean(inputs), effort, rng
        self._is_tuned = False

    def fit(self, U: Floats, y: Floats, best: int, retune: bool) -> None:
        if retune or not self._is_tuned:
            self._tune(U, y, best)
        self._t = t = self._warp(y)
        self._range = t.min() - np.ptp(t), t.max() + np.ptp(t)  # beyond it, sinh would run away
        self._process = kriging.GaussianProcess(U, t, self._theta)
        self._effort.factorise(len(U))

    def predict(self, U: Floats, sigmas: float) -> tuple[Floats, Floats]:
        self._effort.predict(len(U), len(self._t))
        mean, gradient, posterior_std = self._process.predict(U, with_std=sigmas != 0)
        t = np.clip(mean + sigmas * posterior_std, *self._range)
        return self._warp.back(t), gradient * (self._warp.width * np.cosh(t))[:, None]

    def left_out(self) -> Floats:
        return self._warp.back(self._process.left_out(self._t[:, None])[:, 0].clip(*self._range))

    def _tune(self, U: Floats, y: Floats, best: int) -> None:
        """Take the warp that predicts the best designs best, and then the likeliest θ for it."""
        warps = _warps(y, y[:best])
        T = np.column_stack([warp(y) for warp in warps])
        guesses = kriging.GaussianProcess(U, T[:, 0], self._theta).left_out(T)[:best]
        guesses = np.clip(guesses, T.min(axis=0) - 3, T.max(axis=0) + 3)
        errors = np.array(
            [np.abs(w.back(t) - y[:best]).mean() for w, t in zip(warps, guesses.T, strict=True)]
        )
        errors[0] *= _WORTH_WARPING
        chosen = int(errors.argmin())
        rows = np.linspace(0, len(y) - 1, min(len(y), _TUNED_ON)).astype(int)
        starts = [self._theta]
        if errors[chosen] > _POOR * y[:best].std():
            starts.append(kriging.restart_from(self._theta, self._rng))
        found = [kriging.tune(U[rows], T[rows, chosen], start, _TUNING_STEPS) for start in starts]
        self._theta = min(found, key=lambda each: each[0])[1]
        self._warp, self._is_tuned = warps[chosen], True
        self._effort.factorise(len(U), 2)
        self._effort.factorise(len(rows), 1.5 * sum(steps for *_, steps in found))


def _warps(y: Floats, best: Floats) -> list[Warp]:
    """Offer no warp, then those for a long tail upward, both ways and downward, and a logarithm."""
    whole = float(np.ptp(y)) or 1.0
    middle = float(np.median(best))
    near = max(float(np.median(np.abs(best - middle))), 1e-9 * whole)
    warps = [Warp(middle, 1e4 * whole), Warp(y.min(), 3 * near), Warp(middle, 3 * near)]
    warps += [Warp(y.max(), share * whole) for share in (1e-2, 1e-6)]
    if y.min() > 0:
        warps.append(Warp(0, max(y.min() / 10, 1e-12 * whole)))
    return warps
