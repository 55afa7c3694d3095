"""Pareto dominance over (points, objectives) arrays of finite, minimised values."""

import moocore
import numpy as np

from paretolens.arrays import Floats, Ints, Mask


def is_nondominated(F: Floats) -> Mask:
    """Mark the rows that no other row beats. Equal rows do not beat each other."""
    if len(F) == 0:
        return np.zeros(0, dtype=bool)
    return moocore.is_nondominated(F, keep_weakly=True)


def dominates(F: Floats, point: Floats) -> Mask:
    """Mark the rows that are no worse than `point` in any objective, and better in one."""
    return np.logical_and((point >= F).all(axis=1), (point > F).any(axis=1))


def constrained_ranks(F: Floats, violation: Floats) -> Ints:
    """Rank from 0 by Deb's constraint domination: feasible fronts first, then by violation.

    Only the rows of F with no violation are read, so failed designs may hold NaN.
    """
    feasible = violation == 0
    if feasible.all():
        return moocore.pareto_rank(F).astype(np.int64)
    ranks = np.zeros(len(F), dtype=np.int64)
    if feasible.any():
        ranks[feasible] = moocore.pareto_rank(F[feasible])
    ranks[~feasible] = len(F) + np.unique(violation[~feasible], return_inverse=True)[1]
    return ranks
