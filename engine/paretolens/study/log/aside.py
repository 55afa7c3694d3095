"""Why designs are set aside."""

from typing import Any

import numpy as np

from paretolens.arrays import Mask
from paretolens.evaluation.ledger import with_room
from paretolens.study.revising.translation import Placed


class Aside:
    """Why designs are set aside, and those of their values that the problem has no code for."""

    def __init__(self) -> None:
        self.why = np.zeros(0, dtype=np.int32)  # by id, a position in `reasons`
        self.reasons = [""]
        self.uncoded: dict[str, dict[int, Any]] = {}

    def entering(self, placed: Placed, length: int, *, keeps_values: bool = False) -> "Aside":
        """Return the record with these designs in it. Snapshots that hold this one keep it."""
        ids, why = placed.batch.ids, with_room(self.why, length, 0)
        outside = {reason: rows for reason, rows in placed.outside.items() if rows.any()}
        if not (outside or placed.uncoded or why[ids].any()):
            self.why = why
            return self
        new = Aside()
        new.why, new.reasons = why.copy(), list(dict.fromkeys([*self.reasons, *outside]))
        new.why[ids] = 0
        for reason, rows in reversed(outside.items()):
            new.why[ids[rows]] = new.reasons.index(reason)
        new.uncoded = {name: dict(values) for name, values in self.uncoded.items()}
        for values in new.uncoded.values() if why[ids].any() and not keeps_values else ():
            for design in ids.tolist():
                values.pop(design, None)
        for name, (rows, given) in placed.uncoded.items():
            pairs = zip(ids[rows].tolist(), given[rows].tolist(), strict=True)
            new.uncoded.setdefault(name, {}).update(pairs)
        return new

    def marks(self, length: int) -> Mask:
        return with_room(self.why, length, 0)[:length] > 0
