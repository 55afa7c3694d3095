"""One round on the surrogate: fit it, search it, and choose the designs worth evaluating.

It is searched twice. Most of a batch exploits: it holds designs that should improve the front even
on a pessimistic reading. The rest explores, by the lower confidence bound of each objective.
"""

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.dominance import alpha_mixed, is_nondominated, maximin_fitness
from paretolens.front.scale import Scale
from paretolens.search.auto.acquisition import by_distance, by_hypervolume, by_maximin
from paretolens.search.auto.archive import ALPHA, Pool
from paretolens.search.auto.filling import between
from paretolens.search.auto.inner_search import InnerSearch
from paretolens.search.auto.surrogate import ModelSurrogate, Prediction
from paretolens.search.evolution.variation import random_reset
from paretolens.search.protocol import Brief, Guidance, aim_of
from paretolens.search.sampling import keep_new
from paretolens.surrogates.effort import one_thread

# Posterior standard deviations added to the objectives, and to the limits.
_PESSIMISTIC, _OPTIMISTIC = (0.3, 1.0), (-2.0, 0.0)
_SIZE = 60  # the least population of a search on the surrogate
_EXPLOITING, _EXPLORING = 8, 4  # generations
_LEARNT = 200  # designs
_EXPLORED = 0.25  # the most of a batch that goes to what may be better, and not to what should be
_ASIDE = 0.5  # the share of a steered search's rounds whose exploring ignores the aim
_DARING = 2.0  # an explorer must promise this many times the gain of the design that it replaces
_FEW = 2.5  # evaluations for each place on the front, up to which it cannot be filled evenly


class Proposer:
    """`seeds` are further designs from which to begin the first search on the surrogate."""

    def __init__(self, brief: Brief, seeds: Floats | None = None) -> None:
        self.surrogate = ModelSurrogate(brief.space, brief.rng)
        self._brief, self._last_population = brief, brief.known.X[:0] if seeds is None else seeds
        self._can_fill = len(brief.known) + brief.budget > _FEW * brief.front_size
        # A revision opens new ground beside a front that is full: that first, and filling later.
        is_full = len(brief.known) > _FEW * brief.front_size
        self._before_filling = brief.front_size if brief.is_revised and is_full else 0

    @property
    def _is_filling(self) -> bool:
        return self._can_fill and self._before_filling <= 0

    def propose(
        self,
        pool: Pool,
        guidance: Guidance | None,
        wanted: int,
        count: int,
        depth: int,
        learnt: Pool | None = None,
    ) -> Floats:
        """Return up to `wanted` new designs. A `depth` of 2 thinks several times as long as 1.

        The surrogate is fitted to `learnt`, by default the pool whose front is to be improved.
        """
        with one_thread():
            self.surrogate.fit(learnt or pool, guidance, depth * _LEARNT, count)
            X = self._search(pool, aim_of(guidance), wanted, depth)
        self._before_filling -= len(X)
        return X

    def _search(self, pool: Pool, aim: Guidance | None, wanted: int, depth: int) -> Floats:
        surrogate, space, rng = self.surrogate, self._brief.space, self._brief.rng
        surrogate.effort.choose(wanted)
        size = max(_SIZE, min(wanted, 3 * _SIZE))
        best = pool.X[pool.best(size, aim)]
        # The front is taken as the surrogate sees it, so that noise sets no records.
        near = np.union1d(pool.front, pool.best(2 * size, aim))
        front = surrogate.predict(pool.X[near[pool.violation[near] == 0]], _PESSIMISTIC[0]).F
        front = front[is_nondominated(front)]

        seeds = np.concatenate((best, self._last_population, space.sample(size // 2, rng)))
        search = InnerSearch(surrogate, _PESSIMISTIC, pool.scale, aim, size, rng)
        members, tried = search.run(seeds, depth * _EXPLOITING)
        self._last_population = members.X
        if len(fillers := between(pool, space, 2 * size, rng)) and not aim:
            tried += surrogate.predict(fillers, *_PESSIMISTIC)
        chosen, scale = self._exploit(pool, members if aim else tried, front, aim, wanted)

        seeds = np.concatenate((members.X, random_reset(best, space, rng), space.sample(size, rng)))
        # An aim is read on the scale of the whole front, so some exploring must go there too.
        if aim and rng.random() < _ASIDE:
            aim, wanted = None, min(wanted, len(chosen) + max(1, int(_EXPLORED * wanted)))
        search = InnerSearch(surrogate, _OPTIMISTIC, scale, aim, size, rng)
        members, tried = search.run(seeds, depth * _EXPLORING)
        return self._explore(pool, chosen, members if aim else tried, scale(front), scale, wanted)

    def _exploit(
        self, pool: Pool, offered: Prediction, front: Floats, aim: Guidance | None, wanted: int
    ) -> tuple[Prediction, Scale]:
        """Return the designs that should add most, and the scale of the front with them."""
        offered = offered[(offered.violation == 0) & self._brief.is_new(offered.X)]
        F = np.vstack((front, offered.F))
        rows = np.flatnonzero(is_nondominated(F))
        rows = rows[is_nondominated(alpha_mixed(pool.scale_of(F[rows])(F[rows]), ALPHA))]
        scale = pool.scale_of(F[rows])
        offered = offered[rows[rows >= len(front)] - len(front)]
        points, front = scale(offered.F), scale(front)
        if aim:
            chosen = np.argsort(aim.achievement(offered.F), kind="stable")[:1].tolist()
        else:
            chosen = by_hypervolume(points, front, wanted // 3 if self._is_filling else wanted)
        chosen += by_distance(points, np.vstack((front, points[chosen])), wanted - len(chosen))
        return offered[np.array(chosen, dtype=np.int64)], scale

    def _explore(
        self,
        pool: Pool,
        chosen: Prediction,
        offered: Prediction,
        front: Floats,
        scale: Scale,
        wanted: int,
    ) -> Floats:
        """Fill the batch from the optimistic `offered`, whose best displace the last `chosen`."""
        to_unit, most = self._brief.space.to_unit, max(1, int(_EXPLORED * wanted))
        X, points = chosen.X, scale(chosen.F)
        offered = offered[self._brief.is_new(np.vstack((X, offered.X)))[len(X) :]]
        explorers, fitness = by_maximin(
            scale(offered.F),
            to_unit(offered.X),
            to_unit(np.vstack((pool.X, X))),
            np.vstack((front, points)),
            offered.violation,
            max(most, wanted - len(X)),
        )
        usual = np.median(maximin_fitness(points, front)) if len(X) else 0.0
        count = max(wanted - len(X), min(most, int((fitness > _DARING * usual).sum())))
        return keep_new(self._brief, X[: wanted - count], offered.X[explorers[:count]])
