"""Pareto dominance over (points, objectives) arrays of finite, minimised values.

K. Ikeda, H. Kita and S. Kobayashi, "Failure of Pareto-based MOEAs: does non-dominated really mean
near to optimal?", Congress on Evolutionary Computation (2001). E. J. Schaumann, R. J. Balling and
K. Day, "Genetic algorithms with multiple objectives", paper AIAA-98-4974 (1998).
"""

import moocore
import numpy as np

from paretolens.arrays import Floats, Ints, Mask

_MOST_FOR_MOOCORE = 255  # objectives
_HAIR, _FAR = 0.03, 0.25  # ranges of the front
_SURELY = 8.0  # margins
_MOST_RIVALS = 500


def is_nondominated(F: Floats) -> Mask:
    """Mark the rows that no other row beats. Equal rows do not beat each other."""
    if len(F) == 0:
        return np.zeros(0, dtype=bool)
    if F.shape[1] > _MOST_FOR_MOOCORE:
        return np.array([not dominates(F, point).any() for point in F])
    return moocore.is_nondominated(F, keep_weakly=True)


def dominates(F: Floats, point: Floats) -> Mask:
    """Mark the rows that are no worse than `point` in any objective, and better in one."""
    return np.logical_and((point >= F).all(axis=1), (point > F).any(axis=1))


def alpha_mixed(points: Floats, alpha: float) -> Floats:
    """Add `alpha` of the sum of the scaled objectives to each, along the last axis.

    Dominance among the results is α-dominance (Ikeda, Kita and Kobayashi, 2001): a point is also
    beaten if it gives up more than about 1 / `alpha` parts of one objective for one of another.
    """
    return points + alpha * points.sum(axis=-1, keepdims=True)


def maximin_fitness(points: Floats, front: Floats) -> Floats:
    """Return how much worse each scaled point could be in every objective, and still be unbeaten.

    This is the fitness of Schaumann, Balling and Day (1998), less 1: below 0 where `front`
    dominates the point. Against an empty front it is 1, a whole range.
    """
    if len(front) == 0:
        return np.ones(len(points))
    lead = front[:, 0] - points[:, :1]
    for column in range(1, points.shape[1]):
        np.maximum(lead, front[:, column] - points[:, column, None], out=lead)
    return lead.min(axis=1)


def leads_by_noise(F: Floats, margins: Floats) -> Mask:
    """Mark the rows of a front of estimates that another is far better than in some objective, and
    behind in the others only by a hair that lies within their `margins`.

    Where many designs are truly alike in one objective, noise alone decides which of them leads.
    """
    is_out = np.zeros(len(F), dtype=bool)
    while len(rows := np.flatnonzero(~is_out)) > 1:
        span = np.ptp(F[rows], axis=0)
        for rival in rows[:: 1 + len(rows) // _MOST_RIVALS].tolist():
            gain, doubt = F - F[rival], np.hypot(margins, margins[rival])
            is_level = (gain >= -np.minimum(doubt, _HAIR * span)).all(axis=1)
            is_far = (gain > np.maximum(_FAR * span, _SURELY * doubt)).any(axis=1)
            is_out |= is_level & is_far & ~is_out[rival]
        if not is_out[rows].any():
            break
    return is_out


def constrained_ranks(F: Floats, violation: Floats) -> Ints:
    """Rank from 0 by Deb's constraint domination: feasible fronts first, then by violation.

    Only the rows of F with no violation are read, so failed designs may hold NaN.
    """
    feasible = violation == 0
    if feasible.all():
        return _ranks(F)
    ranks = np.zeros(len(F), dtype=np.int64)
    if feasible.any():
        ranks[feasible] = _ranks(F[feasible])
    ranks[~feasible] = len(F) + np.unique(violation[~feasible], return_inverse=True)[1]
    return ranks


def _ranks(F: Floats) -> Ints:
    if F.shape[1] <= _MOST_FOR_MOOCORE:
        return moocore.pareto_rank(F).astype(np.int64)
    ranks, rest = np.zeros(len(F), dtype=np.int64), np.arange(len(F))
    while len(rest):
        rest = rest[~is_nondominated(F[rest])]
        ranks[rest] += 1
    return ranks
