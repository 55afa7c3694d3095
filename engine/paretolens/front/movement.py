"""How a front has changed between two moments. Points are on the later front's scale."""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.indicators import distances


@dataclass(frozen=True, eq=False)
class Movement:
    """`advance` is the most that a member gained on every earlier point (additive ε), `ends` how
    far each objective's range shifted, and `growth` how far a member is from any earlier point.
    """

    advance: float
    ends: Floats
    growth: float


def movement(earlier: Floats, members: Floats) -> Movement:
    behind = earlier[:, 0] - members[:, :1]
    for j in range(1, members.shape[1]):
        behind = np.maximum(behind, earlier[:, j] - members[:, j, None])
    return Movement(
        advance=max(0.0, float(behind.min(axis=1).max())),
        ends=np.maximum(earlier.min(axis=0) - members.min(axis=0), 0),
        growth=float(distances(members, earlier, norm=np.inf).max()),
    )
