"""Evolve a population on the surrogate, where evaluations cost next to nothing."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.dominance import alpha_mixed
from paretolens.front.scale import Scale
from paretolens.problem.space import Space
from paretolens.search.auto.archive import ALPHA
from paretolens.search.auto.descent import descend, repair
from paretolens.search.auto.surrogate import Prediction
from paretolens.search.evolution import variation
from paretolens.search.evolution.generations import evolve
from paretolens.search.evolution.survival import fittest
from paretolens.search.protocol import Guidance, aim_of
from paretolens.surrogates.effort import Effort

# The parents for each way of making children, as shares of the population.
_CROSSED, _RESET, _BETWEEN, _DESCENDED = 0.12, 0.15, 0.3, 0.6
_NEIGHBOURS = 4


class Predictor(Protocol):
    @property
    def space(self) -> Space: ...
    @property
    def effort(self) -> Effort: ...
    def predict(self, X: Floats, objective_sigmas: float, limit_sigmas: float) -> Prediction: ...


@dataclass(frozen=True, eq=False)
class InnerSearch:
    """`sigmas` are those of `ModelSurrogate.predict`: for the objectives, and for the limits."""

    surrogate: Predictor
    sigmas: tuple[float, float]
    scale: Scale
    guidance: Guidance | None
    size: int
    rng: np.random.Generator

    def run(self, seeds: Floats, generations: int) -> tuple[Prediction, Prediction]:
        """Return the last population, best first, and everything that was tried."""
        return evolve(self._predict(seeds), self._survive, self._breed, generations)

    def _predict(self, X: Floats) -> Prediction:
        self.surrogate.effort.breed(len(X))
        return self.surrogate.predict(X, *self.sigmas)

    def _survive(self, everyone: Prediction) -> Prediction:
        points, violation = alpha_mixed(self.scale(everyone.F), ALPHA), everyone.violation
        distinct = np.unique(points.sum(axis=1) + violation, return_index=True)[1]
        F = everyone.F if aim_of(self.guidance) else points
        rows = fittest(F[distinct], violation[distinct], self.size, self.guidance)
        return everyone[distinct[rows]]

    def _breed(self, members: Prediction, latest: Prediction) -> Prediction:
        space, size, rng = self.surrogate.space, self.size, self.rng

        def parents(share: float) -> Prediction:
            return members[variation.tournament(len(members), 2, (int(share * size),), rng)]

        # The distribution indices are NSGA-II's defaults.
        crossed = variation.sbx_crossover(parents(_CROSSED).X, parents(_CROSSED).X, space, 15, rng)
        broods = [
            variation.polynomial_mutation(crossed, space, 20, rng),
            variation.random_reset(parents(_RESET).X, space, rng),
            self._between(members, int(_BETWEEN * size)),
        ]
        if len(space.ordered):
            broods.append(descend(parents(_DESCENDED), space, rng))
            if len(broken := np.flatnonzero(latest.violation > 0)):
                broods.append(repair(latest[rng.permutation(broken)[: size // 2]], space, rng))
        return self._predict(np.concatenate(broods))

    def _between(self, members: Prediction, count: int) -> Floats:
        """Place children on the line through two neighbours on the front."""
        from scipy.spatial.distance import cdist

        rng, X, points = self.rng, members.X, self.scale(members.F)
        first = rng.integers(len(X), size=count)
        ranks = np.minimum(rng.integers(1, 1 + _NEIGHBOURS, size=count), len(X) - 1)
        second = cdist(points[first], points).argsort(axis=1)[np.arange(count), ranks]
        lengths = rng.uniform(-0.7, 0.7, (count, 1))
        return variation.on_line(X[first], X[second] - X[first], lengths, self.surrogate.space)
