"""The options of Enhanced Directed Search."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError, whole_number
from paretolens.front.dominance import is_nondominated
from paretolens.front.scale import Scale
from paretolens.search.checks import check_size, row_of
from paretolens.search.eds.steering import plan
from paretolens.search.eds.tracing import trace
from paretolens.search.local.oracle import Oracle
from paretolens.search.local.stages import Stages
from paretolens.search.local.stepping import Stepper
from paretolens.search.protocol import Brief, Method, Search

_AROUND = 0.1  # of the chosen designs' extent, added on every side
_LEAST_ADDED = 12  # points in a gap, for each dimension of the front


@dataclass(frozen=True, kw_only=True)
class EDS(Method):
    """Options of Enhanced Directed Search.

    With `between`, a list of design ids, it covers only the part of the front between and around
    those designs, at least twice as finely as the study does now.
    """

    name: ClassVar[str] = "eds"
    title: ClassVar[str] = "Follow the front (EDS)"
    summary: ClassVar[str] = "Needs few evaluations, if the model is smooth and free of noise."
    needs_exact_results: ClassVar[bool] = True
    follows_equalities: ClassVar[bool] = True
    works_in_stages: ClassVar[bool] = True

    between: list[int] | None = None

    def __post_init__(self) -> None:
        if self.between is None:
            return
        if isinstance(self.between, str | bytes) or not isinstance(self.between, Iterable):
            raise ParetolensError(f"between must be a list of design ids, not {self.between!r}.")
        ids = [whole_number("A design id", design, 0) for design in self.between]
        if not ids:
            raise ParetolensError("between must name at least one design.")
        object.__setattr__(self, "between", ids)

    @property
    def starts_from(self) -> list[int]:
        return self.between or []

    def start(self, brief: Brief) -> Search:
        check_size(brief, "Directed search")
        if self.between is None:
            return Stages(brief, plan)
        chosen = brief.known.F[[row_of(brief, design) for design in self.between]]
        oracle = Oracle(brief, _ceiling(brief, chosen))
        return Stepper(trace(oracle, _finer_size(oracle), explore=False))


def _ceiling(brief: Brief, chosen: Floats) -> Floats:
    """Return the worst objectives of the part to fill: a little beyond the worst of the chosen."""
    F = brief.known.F[brief.known.violation == 0]
    span = Scale.of(np.vstack((F[is_nondominated(F)], chosen))).span
    extent = float((np.ptp(chosen, axis=0) / span).max())
    return chosen.max(axis=0) + _AROUND * span * (extent if extent > 1e-3 else 0.5)


def _finer_size(oracle: Oracle) -> int:
    """Return twice the number of distinct points that the part holds, and a few more."""
    return 2 * oracle.distinct(1e-3) + _LEAST_ADDED * max(1, oracle.k - 1)
