"""How far the front, as far as it is known, lies from the members chosen to stand for it.

Points are on the front's scale, and distances in the maximum norm.
"""

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.indicators import distances


def coverage(points: Floats, members: Floats, *, is_continuous: bool) -> float:
    """Return the farthest that a point, or the front between points, is from a member."""
    reach = float(distances(points, members, norm=np.inf).max())
    if is_continuous and len(members) > 1:
        from scipy.spatial import KDTree

        nearest = KDTree(members).query(members, k=2, p=np.inf)[0][:, 1]
        reach = max(reach, float(np.median(nearest)) / 2)
    return reach
