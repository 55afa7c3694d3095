"""How a front has changed since an earlier moment, on its present scale."""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.indicators import distances


@dataclass(frozen=True)
class Movement:
    """`distance` is how far the farthest newcomer lies from the earlier front, in the maximum norm.

    The rest says what kind of move that was. `is_advance`: it beat the earlier front by a good
    part of that distance. `end`: the objective in which it is better than all that came before.
    If neither, it filled a hole.
    """

    distance: float = 0.0
    is_advance: bool = False
    end: int | None = None


def movement(earlier: Floats, newcomers: Floats) -> Movement:
    """Compare the non-dominated points of an earlier moment with those that have joined since."""
    if len(newcomers) == 0:
        return Movement()
    away = distances(newcomers, earlier, norm=np.inf)
    farthest, distance = newcomers[away.argmax()], float(away.max())
    is_beaten = (farthest < earlier).all(axis=1)
    gain = (earlier[is_beaten] - farthest).min(axis=1).max(initial=0.0)
    beyond = earlier.min(axis=0) - farthest
    end = int(beyond.argmax()) if beyond.max() > 0 else None
    return Movement(distance, bool(gain > distance / 4), end)
