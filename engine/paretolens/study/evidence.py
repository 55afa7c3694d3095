"""What the designs of a study say about how complete its front is (docs/completeness.md).

The way from a point of the true front to a member has two legs: to the nearest non-dominated
design, and on from there. The second can be measured. The first is taken from a back-test: how far
the newest non-dominated designs lie from the front as it stood before them. The front has settled
when the unknown leg is no longer the main one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.evaluation.ledger import Status
from paretolens.front.coverage import loneliness, one_per_cell, reach, reach_between
from paretolens.front.dominance import is_nondominated
from paretolens.front.movement import Movement, movement
from paretolens.front.scale import Scale
from paretolens.study.runs import Run
from paretolens.study.snapshot import Snapshot

# Chosen on the tuning half of benchmarks/completeness_problems.py.
_RECENT = 0.3  # the share of the search's feasible designs that the back-test holds back
_MOST_DOUBT = 1.3  # the unknown leg of a settled front, in measured legs
_MEASURED_WEIGHT, _DOUBT_WEIGHT = 1.15, 0.55  # the legs seldom lie end to end
_COMPANY, _LONELY = 5, 4.0  # a member with few designs near it may be a stray, or beside a hole
_FEWEST_SEARCHED = 200

# A front with room for all its designs has no measured leg, and must all but stand still.
_LONG = 0.5
_STILL = 1e-3  # of the front's range
_ONE_POINT = 1e-5  # of the way that the search has come

_FINEST = 1e-9  # the gap of a front that lacks nothing; above 0, so that one may divide by it
_MOST_COMPARED = 25_000  # designs; more are thinned


class Finding(Enum):
    NO_DESIGNS = auto()
    NOTHING_FEASIBLE = auto()
    NO_SEARCH = auto()
    TOO_EARLY = auto()
    MOVING = auto()
    THIN = auto()
    STILL = auto()
    METHOD_DONE = auto()
    EXHAUSTED = auto()


@dataclass(frozen=True, eq=False)
class Evidence:
    """`gap`, and its two legs `measured` and `doubt`, are shares of `span` in each objective."""

    finding: Finding
    span: Floats
    gap: float
    measured: float = 0.0
    doubt: float = 0.0
    moved: Movement = field(default_factory=Movement)

    @property
    def is_settled(self) -> bool:
        return self.finding in (Finding.STILL, Finding.METHOD_DONE, Finding.EXHAUSTED)

    @property
    def has_no_gaps(self) -> bool:
        return self.gap <= _FINEST

    @property
    def is_settled_twice_as_finely(self) -> bool:
        return self.doubt <= _MOST_DOUBT * self.measured / 2

    @property
    def delta_plus(self) -> float:
        return max(self.gap, _FINEST)

    @property
    def amounts(self) -> Floats:
        """The gap in each objective's own unit."""
        return self.delta_plus * self.span


def weigh(snapshot: Snapshot, runs: Sequence[Run]) -> Evidence:
    """Estimate the gap of the snapshot's front, and find whether it can be relied on."""
    feasible = snapshot.having(Status.OK)
    if len(feasible) == 0:
        finding = Finding.NOTHING_FEASIBLE if len(snapshot) else Finding.NO_DESIGNS
        return Evidence(finding, np.ones(len(snapshot.problem.objectives)), np.inf)
    front = _Front(snapshot, feasible)
    if is_exhausted(snapshot):
        return Evidence(Finding.EXHAUSTED, front.span, front.measured, front.measured)
    chosen = [0, *(run.id for run in runs if not run.seeks_whole_front)]
    searched = feasible[~np.isin(snapshot.run[feasible], chosen)]
    if len(searched) == 0:
        return Evidence(Finding.NO_SEARCH, front.span, front.spacing(), front.measured)
    done = _end_of_finished_method(snapshot, runs)
    return _back_test(front, searched, done)


def is_exhausted(snapshot: Snapshot) -> bool:
    """Whether every possible design has been evaluated. A table's rows may repeat: none counts."""
    return 0 < int(np.count_nonzero(snapshot.run[snapshot.ids])) >= snapshot.problem.space.size


def _back_test(front: "_Front", searched: Ints, done: int) -> Evidence:
    has_room = front.measured < _STILL
    recent = max(1, int(len(searched) * (_LONG if has_room else _RECENT)))
    start = int(searched[-recent])
    # A method that walks along the front finds new ground up to its last step. Once it has ended
    # by itself that is no sign of more to come, and its steps are the measured leg.
    is_done = done > start
    moved = front.movement_since(max(start, done))
    spacing = front.spacing() if is_done or front.is_continuous else front.measured
    thin = min(front.loneliness() / _LONELY, _LONELY * moved.distance)
    doubt = max(moved.distance, thin)
    measured = spacing if is_done else front.measured
    limit = max(_MOST_DOUBT * measured, front.still if has_room else 0.0)
    if not is_done and len(searched) < _FEWEST_SEARCHED:
        finding = Finding.TOO_EARLY
    elif doubt > limit:
        finding = Finding.MOVING if moved.distance > limit else Finding.THIN
    else:
        finding = Finding.METHOD_DONE if is_done else Finding.STILL
    gap = max(_MEASURED_WEIGHT * measured + _DOUBT_WEIGHT * doubt, doubt, spacing)
    return Evidence(finding, front.span, gap, front.measured, doubt, moved)


def _end_of_finished_method(snapshot: Snapshot, runs: Sequence[Run]) -> int:
    """Return the id after the last design of a run that ended by itself, or 0 if there is none.

    A replayed snapshot may stop short of that end, and then the run does not count.
    """
    for run in reversed(runs):
        if run.ended_by_itself and run.seeks_whole_front and run.evaluations:
            own = snapshot.ids[snapshot.run[snapshot.ids] == run.id]
            if len(own) == run.evaluations:
                return int(own[-1]) + 1
    return 0


class _Front:
    """The non-dominated designs of a snapshot and the members among them, on one scale."""

    def __init__(self, snapshot: Snapshot, feasible: Ints) -> None:
        self._snapshot, self._feasible = snapshot, feasible
        self._ids = snapshot.nondominated[snapshot.spread.candidates]
        F = snapshot.objectives(self._ids)
        self._scale, self.still = snapshot.spread.scale, _STILL
        self.span = np.where(np.ptp(F, axis=0) > 0, self._scale.span, _FINEST * self._scale.span)
        if (way := self._way_to_one_point(F)) is not None:
            self._scale, self.still, self.span = Scale(F.min(axis=0), way), _ONE_POINT, way
        self._points = self._scale(F)
        self._members = self._scale(snapshot.objectives(snapshot.front))
        self.measured = reach(self._points, self._members)

    @property
    def is_continuous(self) -> bool:
        """Whether the front should run on between its points. Not so with discrete variables, or
        where the search keeps hitting the very same objective values.
        """
        space, snapshot = self._snapshot.problem.space, self._snapshot
        has_ties = len(snapshot.nondominated) >= 2 * len(self._ids)
        return not has_ties and not (space.discrete & space.free).any()

    def spacing(self) -> float:
        return max(self.measured, reach_between(self._points, self._members))

    def loneliness(self) -> float:
        return loneliness(self._thinned(self._points), self._members, _COMPANY)

    def movement_since(self, start: int) -> Movement:
        snapshot, before = self._snapshot, self._feasible[self._feasible < start]
        if len(before) == 0:
            return Movement(1.0, is_advance=True)
        # A huge study's beaten designs are sampled, which errs towards more movement.
        sample = snapshot.objectives(before[:: 1 + len(before) // _MOST_COMPARED])
        earlier = self._scale(sample[is_nondominated(sample)])
        is_new = self._ids >= start
        if len(sample) < len(before):
            earlier = np.concatenate((earlier, self._thinned(self._points[~is_new])))
        return movement(earlier, self._thinned(self._points[is_new]))

    def _thinned(self, points: Floats) -> Floats:
        if len(points) <= _MOST_COMPARED or self.measured == 0:
            return points
        return points[one_per_cell(points, self.measured / 8)]

    def _way_to_one_point(self, F: Floats) -> Floats | None:
        """If the front is a single point, and so has no range to measure by, return how far that
        is from the first designs. So it is with one objective, or with goals that do not conflict.
        """
        if len(F) > 2 * _COMPANY:
            return None
        first = self._snapshot.objectives(self._feasible[:_FEWEST_SEARCHED])
        way = np.median(first, axis=0) - F.min(axis=0)
        if (np.ptp(F, axis=0) > _ONE_POINT * way).any():
            return None
        return np.where(way > 0, way, self._scale.span)
