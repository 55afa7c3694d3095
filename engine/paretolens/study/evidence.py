"""What the designs of a study say about how complete its front is (docs/completeness.md)."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.evaluation.ledger import Status
from paretolens.front.coverage import coverage
from paretolens.front.dominance import is_nondominated
from paretolens.front.movement import movement
from paretolens.search.given import Given
from paretolens.study.runs import Run
from paretolens.study.snapshot import Snapshot

RECENT = 0.3  # the share of the search's feasible designs over which the front must hold still
_FEWEST_RECENT = 60
_FINEST = 1e-9


class Finding(Enum):
    NO_DESIGNS = auto()
    NOTHING_FEASIBLE = auto()
    NO_SEARCH = auto()
    TOO_EARLY = auto()
    ADVANCING = auto()
    STRETCHING = auto()
    FILLING = auto()
    STILL = auto()
    METHOD_DONE = auto()
    EXHAUSTED = auto()


@dataclass(frozen=True, eq=False)
class Evidence:
    """`gap` is a share of `span`, the front's range in each objective.

    `left_out` is how far the front's members are from the non-dominated designs that it has no
    room for, and `moved` how far each objective has lately moved, both on that scale too.
    """

    finding: Finding
    gap: float
    span: Floats
    left_out: float = 0.0
    moved: Floats | None = None

    @property
    def is_settled(self) -> bool:
        return self.finding in (Finding.STILL, Finding.METHOD_DONE, Finding.EXHAUSTED)

    @property
    def has_no_gaps(self) -> bool:
        return self.gap <= _FINEST


def weigh(snapshot: Snapshot, runs: Sequence[Run]) -> Evidence:
    problem = snapshot.problem
    feasible = snapshot.having(Status.OK)
    if len(feasible) == 0:
        finding = Finding.NOTHING_FEASIBLE if len(snapshot) else Finding.NO_DESIGNS
        return Evidence(finding, np.inf, np.ones(len(problem.objectives)))
    spread = snapshot.spread
    points = spread.scale(snapshot.objectives(snapshot.nondominated[spread.candidates]))
    members = spread.scale(snapshot.objectives(snapshot.front))
    span = spread.scale.span
    left_out = coverage(points, members, is_continuous=False)
    searched = _searched(snapshot, runs, feasible)
    if is_exhausted(snapshot):
        return Evidence(Finding.EXHAUSTED, max(left_out, _FINEST), span, left_out)
    is_continuous = not len(searched) or problem.space.size == np.inf
    gap = max(1.2 * coverage(points, members, is_continuous=is_continuous), _FINEST)
    if not len(searched):
        return Evidence(Finding.NO_SEARCH, gap, span, left_out)
    recent = int(RECENT * len(searched))
    if recent < _FEWEST_RECENT:
        return Evidence(Finding.TOO_EARLY, gap, span, left_out)
    earlier = snapshot.objectives(feasible[feasible < searched[-recent]])
    moved = movement(spread.scale(earlier[is_nondominated(earlier)]), members)
    if moved.advance > 0.5 * gap:
        amounts = np.full(len(span), moved.advance)
        return Evidence(Finding.ADVANCING, max(gap, moved.growth), span, left_out, amounts)
    if moved.growth > gap:
        return Evidence(Finding.FILLING, moved.growth, span, left_out)
    return Evidence(Finding.STILL, gap, span, left_out)


def is_exhausted(snapshot: Snapshot) -> bool:
    """Whether every possible design is in the study. A table's rows may repeat, so only designs
    that came through a run are counted.
    """
    return 0 < int(np.count_nonzero(snapshot.run[snapshot.ids])) >= snapshot.problem.space.size


def _searched(snapshot: Snapshot, runs: Sequence[Run], ids: Ints) -> Ints:
    """Return those of the designs that a search method chose: not imported, not typed in."""
    by_hand = [0, *(run.id for run in runs if run.method == Given.name)]
    return ids[~np.isin(snapshot.run[ids], by_hand)]
