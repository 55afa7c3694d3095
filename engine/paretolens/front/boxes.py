"""Cut the region that a front leaves undominated into boxes."""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats

_MOST = 600  # boxes; the smallest give way, which matters only beyond three objectives


@dataclass(frozen=True, eq=False)
class Boxes:
    """Boxes that do not overlap, by their corners, each (boxes, objectives)."""

    lower: Floats
    upper: Floats

    @classmethod
    def undominated(cls, front: Floats, lower: Floats, upper: Floats) -> "Boxes":
        """Return what is left of one box. Taking the points in order keeps the pieces few."""
        boxes = cls(lower[None], upper[None])
        for point in front[np.argsort(front[:, 0], kind="stable")]:
            boxes = boxes.without(point)
        return boxes

    @property
    def volumes(self) -> Floats:
        return (self.upper - self.lower).prod(axis=1)

    def without(self, point: Floats) -> "Boxes":
        """Take away all that a point dominates."""
        is_hit = (self.upper > point).all(axis=1)
        lowers, uppers = [self.lower[~is_hit]], [self.upper[~is_hit]]
        lower, upper = self.lower[is_hit], self.upper[is_hit]
        for column, value in enumerate(point):
            reaches = lower[:, column] < value
            lowers.append(lower[reaches])
            uppers.append(upper[reaches])
            uppers[-1][:, column] = lower[reaches, column] = value
        boxes = Boxes(np.concatenate(lowers), np.concatenate(uppers))
        if len(boxes.lower) <= _MOST:
            return boxes
        kept = np.argsort(-boxes.volumes, kind="stable")[:_MOST]
        return Boxes(boxes.lower[kept], boxes.upper[kept])
