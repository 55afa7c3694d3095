"""What a design adds to a front. Points are minimised objectives on a common scale."""

import numpy as np

from paretolens.arrays import Floats, Mask
from paretolens.front.dominance import is_nondominated
from paretolens.front.scale import Scale

_TRADE = 1e-3  # a design may not give up more than 1 / this of one objective for one of another
_ONE_POINT = 1e-6  # of the spread of the better designs


def gains(points: Floats, front: Floats) -> Floats:
    """Return how much worse each point could be in every objective, and still be unbeaten."""
    if len(front) == 0:
        return np.ones(len(points))
    lead = front[:, 0] - points[:, :1]
    for column in range(1, points.shape[1]):
        np.maximum(lead, front[:, column] - points[:, column, None], out=lead)
    return lead.min(axis=1)


def traded(points: Floats) -> Floats:
    """Mix a little of every objective into each, so that a win by a hair no longer counts."""
    return points + _TRADE * points.sum(axis=1, keepdims=True)


def sound(F: Floats, scale: Scale) -> Mask:
    return is_nondominated(traded(scale(F)))


def working_scale(front: Floats, others: Floats) -> Scale:
    """Return the range of the front. Where it has none yet, take that of the better `others`."""
    if len(others) == 0:
        return Scale.of(front)
    wide = Scale.of(np.quantile(others, [0, 0.5], axis=0))
    if len(front) == 0:
        return wide
    span = np.ptp(front, axis=0)
    return Scale(front.min(axis=0), np.where(span > _ONE_POINT * wide.span, span, wide.span))
