"""What is believed of a problem's outputs, in the terms in which designs are chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from paretolens.arrays import Floats
from paretolens.problem.space import Space
from paretolens.search.auto.surrogate import Prediction
from paretolens.surrogates.effort import Effort
from paretolens.surrogates.measured import Measured
from paretolens.surrogates.posterior import Posterior, tune

# A design that fails teaches nothing of the outputs, so the promise beyond a failure never fades.
_SHYNESS = 4.0
_BLUR = 0.7  # a regression is too sure of where between two outcomes the edge lies


@dataclass(frozen=True, eq=False)
class Term:
    """`sign` · (an output − `offset`): an objective to minimise, or a limit that holds at ≤ 0.

    The chance of keeping a limit counts to the power of its `weight`, and the limit is known only
    to within `blur` on the axis.
    """

    posterior: Posterior
    sign: float = 1.0
    offset: float = 0.0
    weight: float = 1.0
    blur: float = 1e-9

    def value(self, t: Floats) -> Floats:
        return self.sign * (self.posterior.axis.back(t) - self.offset)

    def place(self, value: Floats) -> Floats:
        """Return where values lie on the posterior's axis."""
        return self.posterior.axis(self.sign * value + self.offset)


@dataclass(frozen=True, eq=False)
class Beliefs:
    """`failure` is a limit that the designs which failed have broken."""

    space: Space
    objectives: Sequence[Term]
    limits: Sequence[Term] = ()
    failure: Term | None = None
    effort: Effort = field(default_factory=Effort)

    @cached_property
    def conditions(self) -> list[Term]:
        return [*self.limits, *([self.failure] if self.failure else [])]

    @cached_property
    def posteriors(self) -> list[Posterior]:
        return list(dict.fromkeys(term.posterior for term in (*self.objectives, *self.conditions)))

    @staticmethod
    def spreads(terms: Sequence[Term], X: Floats) -> tuple[Floats, Floats]:
        """Return the terms' estimates and standard deviations, each (designs, terms)."""
        values, stds = np.zeros((2, len(X), len(terms)))
        for column, term in enumerate(terms):
            mean, std = term.posterior.belief(X)
            values[:, column] = term.value(mean)
            stds[:, column] = np.abs(term.value(mean + std) - term.value(mean - std)) / 2
        return values, stds

    def predict(self, X: Floats, objective_sigmas: float, limit_sigmas: float = 0.0) -> Prediction:
        """Answer as `ModelSurrogate` does. A limit is counted in units of its axis."""
        values, gradients = [], []
        for at, term in enumerate((*self.objectives, *self.conditions)):
            is_limit, axis = at >= len(self.objectives), term.posterior.axis
            sigmas = limit_sigmas if is_limit else objective_sigmas
            y, gradient = term.posterior.with_gradient(X, term.sign * sigmas)
            factor = term.sign * (axis.derivative(np.array(term.offset)) if is_limit else 1)
            values.append(factor * (y - term.offset))
            gradients.append(factor * gradient)
        Y, count = np.column_stack(values), len(self.objectives)
        return Prediction(X, Y[:, :count], Y[:, count:], np.stack(gradients, axis=1))


def failure_of(space: Space, worked: Floats, failed: Floats) -> Term | None:
    """Learn where designs fail, by regression on −1 and 1."""
    if len(failed) == 0:
        return None
    outcomes = np.repeat([-1.0, 1.0], [len(worked), len(failed)])
    measured = Measured.of(np.vstack((worked, failed)), outcomes)
    tuning = tune(space, measured, noisy=False, straight=True)
    return Term(Posterior(space, measured, tuning, noisy=False), weight=_SHYNESS, blur=_BLUR)
