"""A space-filling plan over mixed variables, which goes on from the designs that there are.

Each column takes the values that are least used so far. They are then exchanged between rows to
lower the criterion of V. R. Joseph, E. Gul and S. Ba, "Designing computer experiments with multiple
types of factors: The MaxPro approach", J. Qual. Technol. 52(4), 343–354 (2020), which keeps designs
apart whichever of the variables turn out to matter.
"""

from collections.abc import Callable

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.thinning import farthest_first
from paretolens.problem.space import Space
from paretolens.search.experiments.beliefs import Term
from paretolens.search.experiments.improvement import log_chance

_EXCHANGES, _MOST_EXCHANGES = 40, 6000  # for each cell of the plan, and in all
_OFFERED = (2000, 200_000)  # designs, of which few may be allowed
_LIKELY = 0.5  # the least chance that a design of the plan works
_MOST_KNOWN = 300  # designs; the newest


def fewest_results(space: Space) -> int:
    """Return how many designs must have results before predicting is better than spreading."""
    return max(5, 1 + int(space.free.sum()) // 2)


def extended(
    space: Space,
    count: int,
    known: Floats,
    allowed: Callable[[Floats], Floats],
    failure: Term | None,
    rng: np.random.Generator,
) -> Floats:
    """Return up to `count` designs that are `allowed`, and not where failure is likely.

    Those of the plan that are not give way to others, each as far from all the rest as can be.
    """
    from scipy.spatial.distance import cdist

    def chance(X: Floats) -> Floats:
        if failure is None:
            return np.ones(len(X))
        return np.exp(log_chance([failure], [failure.posterior.belief(X)], weighted=False))

    X = allowed(space_filling(space, count, known, rng))
    X = X[chance(X) >= _LIKELY]
    for size in _OFFERED:
        if len(X) >= count:
            break
        offered = space.everything() if space.size <= size else space.sample(size, rng)
        offered = allowed(offered)[: _OFFERED[0] + count]
        U, taken = space.to_unit(offered), space.to_unit(np.vstack((known[-_MOST_KNOWN:], X)))
        away = cdist(U, taken).min(axis=1, initial=np.sqrt(U.shape[1]) + 1)
        rows = farthest_first(U, away, count - len(X), weights=chance(offered) ** 2 + 1e-9)
        X = np.vstack((X, offered[rows]))
    return rng.permutation(X)


def space_filling(space: Space, count: int, known: Floats, rng: np.random.Generator) -> Floats:
    """Return `count` designs in random order. In a small space, some may be known or alike."""
    known, free = known[-_MOST_KNOWN:], np.flatnonzero(space.free)
    X = np.column_stack(
        [_least_used(space, at, count, known[:, at], rng) for at in range(len(space))]
    )
    if count < 2 or len(free) < 2:
        return X
    every, widths = np.vstack((X, known)), np.where(space.free, space.upper - space.lower, 1)
    slack = np.where(space.discrete, 1 / (widths + 1), 0.5 / len(every))

    def crowding(rows: list[int]) -> float:
        apart = np.abs(every[rows, None] - every)
        apart = np.where(space.unordered, apart > 0, apart / widths) + slack
        closeness = -2 * np.log(apart[:, :, free]).sum(axis=2)
        closeness[[0, 1], rows] = closeness[1, rows[0]] = -np.inf
        return float(np.logaddexp.reduce(closeness.ravel()))

    for _ in range(min(_EXCHANGES * count * len(free), _MOST_EXCHANGES) // 4):
        rows, column = rng.choice(count, 2, replace=False).tolist(), rng.choice(free)
        before = crowding(rows)
        every[rows, column] = every[rows[::-1], column]
        if crowding(rows) > before:
            every[rows, column] = every[rows[::-1], column]
    return rng.permutation(every[:count])


def _least_used(
    space: Space, column: int, count: int, known: Floats, rng: np.random.Generator
) -> Floats:
    """Cut the range into a stratum for each design, or for each value, and fill the emptiest."""
    low, high = (edge[column] for edge in space.edges)
    strata = count + len(known)
    is_by_value = space.discrete[column] and (space.unordered[column] or high - low <= strata)
    strata = int(high - low) if is_by_value else strata
    taken = ((known - low) / ((high - low) or 1) * strata).astype(int).clip(0, strata - 1)
    uses, chosen = np.bincount(taken, minlength=strata) + rng.random(strata), []
    for _ in range(count):
        chosen.append(stratum := int(uses.argmin()))
        uses[stratum] += 1
    codes = low + (np.array(chosen) + rng.uniform(0.2, 0.8, count)) / strata * (high - low)
    return rng.permutation(np.rint(codes) if space.discrete[column] else codes)
