"""The options of equispaced continuation, and its stages."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from paretolens.errors import ParetolensError
from paretolens.search.checks import check_curve
from paretolens.search.equispaced.curve import Curve, Piece
from paretolens.search.equispaced.ends import find_ends
from paretolens.search.equispaced.outline import bend, challenge, march
from paretolens.search.equispaced.spacing import even_out
from paretolens.search.local.oracle import Oracle
from paretolens.search.local.stages import Briefing, Stages, moved_ceiling
from paretolens.search.local.stepping import Task
from paretolens.search.protocol import Brief, Method, Search, aim_of

_FEWEST, _MOST = 5, 20  # points of the outline
_STEPS = 8  # Newton steps' worth of the budget for each of them
_ROUGH = 40  # points, among which the preferred region is first sought
_REGIONS = 3  # tracings of that region, while each moves it


@dataclass(frozen=True, kw_only=True)
class Equispaced(Method):
    """Options of equispaced continuation. It places as many points as the study's `front_size`.

    With `bending`, it bends the straight line between the ends onto the front, all points at once,
    in place of marching from one end to the other.
    """

    name: ClassVar[str] = "equispaced"
    title: ClassVar[str] = "Equal steps (continuation)"
    summary: ClassVar[str] = "Evenly spaced designs for two smooth objectives of real variables."
    needs_exact_results: ClassVar[bool] = True
    works_in_stages: ClassVar[bool] = True

    bending: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.bending, bool):
            raise ParetolensError(f"bending must be True or False, not {self.bending!r}.")

    def start(self, brief: Brief) -> Search:
        check_curve(brief, "Equispaced continuation")
        if (brief.space.discrete & brief.space.free).any():
            raise ParetolensError(
                "Equispaced continuation needs slopes, which whole numbers and choices do not "
                'have; use the method "zigzag" or "eds".'
            )
        return Stages(brief, self._plan)

    def _plan(self, briefing: Briefing) -> Iterator[Task[None]]:
        brief = briefing()
        if aim_of(brief.guidance()) is None:
            yield self._trace(Oracle(brief), brief.front_size, restarts=True)
            return
        yield self._trace(Oracle(brief), _ROUGH, restarts=True)
        covered = None
        for _ in range(_REGIONS):
            brief = briefing()
            covered = moved_ceiling(brief, covered)
            if covered is None:
                return
            yield self._trace(Oracle(brief, covered), brief.front_size, restarts=False)

    def _trace(self, oracle: Oracle, size: int, restarts: bool) -> Task[None]:
        ends = yield from find_ends(oracle, restarts)
        if not ends or not (ends[0].y[0] < ends[1].y[0] and ends[0].y[1] > ends[1].y[1]):
            return
        curve = Curve(oracle, ends)
        count = int(np.clip(oracle.left // (_STEPS * (oracle.reals + 1)), _FEWEST, _MOST))
        pieces = (yield from bend(curve, ends, count)) if self.bending else None
        # The paper too falls back on marching where the straight line is too poor a guess.
        if pieces is None:
            pieces = yield from march(curve, ends, count)
            if pieces and (yield from challenge(curve, pieces)):
                pieces = yield from march(curve, ends, count)
        if pieces:
            _reach_to_the_ends(curve, pieces, 1 / size)
            curve = Curve(oracle, [pieces[0][0], pieces[-1][-1]])
            yield from even_out(curve, pieces, max(2, min(size, oracle.left // 2)))


def _reach_to_the_ends(curve: Curve, pieces: list[Piece], slack: float) -> None:
    """A finite difference may lie just beyond an end, and would then end the study's front."""
    oracle, rows = curve.oracle, curve.oracle.front()
    rows = rows[(curve.scale(oracle.F[rows]) < 1 + slack).all(axis=1)]
    for end, row in zip((0, -1), rows[oracle.F[rows].argmin(axis=0)], strict=True):
        node = pieces[end][end].carried_to(oracle, oracle.X[row], oracle.Y[row])
        if abs(curve.place(node) - curve.place(pieces[end][end])) < 2 * slack:
            pieces[end][end] = node
