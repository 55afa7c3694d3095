"""Which designs are worth measuring again."""

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.front.dominance import constrained_ranks
from paretolens.front.scale import Scale

_CONTENDERS = 400  # designs
_IN_DOUBT = 2.0  # standard deviations between a design and a change of its standing


def in_doubt(F: Floats, F_std: Floats, G: Floats, G_std: Floats, fewest: int = 0) -> Ints:
    """Return the rows that one more measurement could move onto the front or off it, the
    likeliest first, and at least the `fewest` nearest to that.

    F and G are estimates, (designs, objectives) and (designs, limits).
    """
    is_feasible = (G <= 0).all(axis=1)
    to_a_limit = np.abs(G) / (G_std + 1e-300)
    # To change its feasibility, a design must cross the nearest limit, or all that it breaks.
    crossing = np.where(
        is_feasible,
        to_a_limit.min(axis=1, initial=np.inf),
        np.where(G > 0, to_a_limit, 0).max(axis=1, initial=0),
    )
    ranks = constrained_ranks(F, (~is_feasible).astype(float))
    front, rivals = (np.flatnonzero(is_feasible & (ranks <= rank)) for rank in (0, 1))
    scale = Scale.of(F[front] if len(front) > 1 else F)
    points, std = scale(F), F_std / scale.span
    lead = np.full((len(F), 1), np.inf)
    for member in rivals[:: 1 + len(rivals) // _CONTENDERS].tolist():
        apart = np.hypot(std, std[member]) + 1e-12
        ahead = ((points[member] - points) / apart).max(axis=1, keepdims=True)
        ahead[member] = np.inf
        np.minimum(lead, ahead, out=lead)
    is_ahead, behind = lead[:, 0] > 0, np.abs(lead[:, 0])
    sigmas = np.where(
        is_feasible & is_ahead,
        np.minimum(behind, crossing),
        np.hypot(
            np.where(is_ahead, 0, behind), np.where(is_feasible, 0, np.minimum(crossing, 1e9))
        ),
    )
    rows = np.union1d(np.flatnonzero(sigmas < _IN_DOUBT), np.argsort(sigmas)[:fewest])
    worth = np.exp(-(np.minimum(sigmas[rows], 30) ** 2) / 2) * (std[rows].sum(axis=1) + 1e-9)
    return rows[np.argsort(-worth, kind="stable")]
