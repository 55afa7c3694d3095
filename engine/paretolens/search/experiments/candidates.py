"""Designs worth weighing: the predicted front, and variations of the most promising."""

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.scale import Scale
from paretolens.problem.space import Space
from paretolens.search.auto.inner_search import InnerSearch
from paretolens.search.evolution.variation import random_reset, tournament
from paretolens.search.experiments.beliefs import Beliefs
from paretolens.search.protocol import Guidance

_SIZE, _GENERATIONS = 60, 8
_OPTIMISTIC = -1.0  # standard deviations
_STEPS = (0.003, 0.3)  # of a variation, as shares of each range


def predicted_front(
    beliefs: Beliefs,
    seeds: Floats,
    scale: Scale,
    aim: Guidance | None,
    rng: np.random.Generator,
    size: int = 0,
) -> tuple[Floats, Floats]:
    """Return the designs that should be best, and those that may be."""
    space, found = beliefs.space, []
    generations = _GENERATIONS + len(space.ordered) // 3
    for sigmas in ((0.0, 0.0), (_OPTIMISTIC, 0.0)):
        seeds = np.vstack((seeds, space.sample(2 * _SIZE, rng)))
        seeds = (
            InnerSearch(beliefs, sigmas, scale, aim, max(size, _SIZE), rng)
            .run(seeds, generations)[0]
            .X
        )
        found.append(seeds)
        generations //= 2
    return found[0], found[1]


def varied(X: Floats, space: Space, count: int, rng: np.random.Generator) -> Floats:
    """Make steps of all lengths from the rows of X, the first ones most often, and some jumps."""
    X = X[tournament(len(X), 2, (count,), rng)]
    lengths = _STEPS[1] * (_STEPS[0] / _STEPS[1]) ** rng.random((count, 1))
    moves = rng.random(X.shape) < np.where(rng.random((count, 1)) < 0.5, 1, 2 / len(space))
    steps = lengths * (space.upper - space.lower) * rng.normal(size=X.shape)
    steps += space.discrete * rng.uniform(-0.6, 0.6, X.shape)
    X = space.snap(X + steps * (moves & ~space.unordered))
    jumps = rng.random(count) < 0.3
    X[jumps] = random_reset(X[jumps], space, rng)
    return X
