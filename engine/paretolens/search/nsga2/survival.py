"""Which designs live on: by rank, and within a rank the least crowded."""

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.front.dominance import constrained_ranks


def survivors(F: Floats, violation: Floats, count: int) -> Ints:
    """Return the rows of the best `count` designs, best first."""
    ranks = constrained_ranks(F, violation)
    rows = np.arange(len(F))
    if len(F) > count:
        rows = np.flatnonzero(ranks <= np.partition(ranks, count - 1)[count - 1])
    room = np.zeros(len(rows))
    feasible = violation[rows] == 0
    if feasible.any():
        room[feasible] = crowding_distances(F[rows[feasible]], ranks[rows[feasible]])
    return rows[np.lexsort((-room, ranks[rows]))[:count]]


def crowding_distances(F: Floats, ranks: Ints) -> Floats:
    """Sum over objectives the gap between each point's neighbours of the same rank.

    The ends of a rank get infinity. All ranks are done in one sort per objective.
    """
    distances = np.zeros(len(F))
    sorted_ranks = np.sort(ranks)
    is_last = np.append(sorted_ranks[1:] != sorted_ranks[:-1], True)
    is_first = np.append(True, is_last[:-1])
    group = is_first.cumsum() - 1
    for column in F.T:
        order = np.lexsort((column, ranks))
        values = column[order]
        spans = (values[is_last] - values[is_first])[group]
        gaps = np.zeros(len(F))
        gaps[1:-1] = values[2:] - values[:-2]
        gaps[is_first | is_last] = np.inf
        distances[order] += np.divide(gaps, spans, out=np.zeros(len(F)), where=spans > 0)
    distances[np.bincount(ranks)[ranks] == 1] = np.inf
    return distances
