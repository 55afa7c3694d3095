"""Evaluated designs, as the model gave them and as a search method sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Batch:
    """Designs with their outputs in the user's terms.

    An output is a float array, or an object array if it holds text. `errors` says, by design id,
    why the model gave no usable answer. The `seconds` that it took, and the `places` in its code
    at which it raised, are not stored in the study.
    """

    ids: Ints
    X: Floats
    outputs: dict[str, NDArray[Any]] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)
    seconds: float = 0.0
    places: dict[int, str] = field(default_factory=dict)

    @classmethod
    def join(cls, batches: Sequence["Batch"]) -> "Batch":
        if len(batches) == 1:
            return batches[0]
        outputs = {
            name: np.concatenate(
                [b.outputs[name] if name in b.outputs else [np.nan] * len(b.ids) for b in batches]
            )
            for name in {name: None for batch in batches for name in batch.outputs}
        }
        return cls(
            np.concatenate([batch.ids for batch in batches]),
            np.concatenate([batch.X for batch in batches]),
            outputs,
            {design: error for batch in batches for design, error in batch.errors.items()},
            sum(batch.seconds for batch in batches),
            {design: place for batch in batches for design, place in batch.places.items()},
        )


@dataclass(frozen=True, eq=False)
class Results:
    """Codes X, minimised objectives F and limits G (kept at ≤ 0). A failed design's are NaN."""

    X: Floats
    F: Floats
    G: Floats

    def __len__(self) -> int:
        return len(self.X)

    @cached_property
    def violation(self) -> Floats:
        """By how much each design breaks its limits: 0 if feasible, infinite if it failed."""
        return np.where(np.isnan(self.F[:, 0]), np.inf, np.maximum(self.G, 0).sum(axis=1))
