"""What the designs of a study say about how complete its front is (docs/completeness.md).

The way from a point of the true front to a member has two legs: to the nearest non-dominated
design, and on from there. The second can be measured. The first is taken from a back-test: how far
the newest non-dominated designs lie from the front as it stood before them. The front has settled
when the unknown leg is no longer the main one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.ledger import AWAITING, EVALUATED, Status
from paretolens.front.movement import Movement
from paretolens.study.convergence.equalities import equalities
from paretolens.study.convergence.region import Course, Region
from paretolens.study.convergence.survey import FINEST, ONE_POINT, Survey
from paretolens.study.noise.telling import Noise
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.runs import Run

# Chosen on the tuning half of benchmarks/completeness/problems.py.
_RECENT = 0.3  # the share of the search's feasible designs that the back-test holds back
_MOST_UNMEASURED = 1.3  # the unknown leg of a settled front, in measured legs
_MEASURED_WEIGHT, _UNMEASURED_WEIGHT = 1.15, 0.55  # the legs seldom lie end to end
_LONELY = 4.0
_FEWEST_SEARCHED = 200

# A front with room for all its designs has no measured leg, and must all but stand still.
_LONG = 0.5
_STILL = 1e-3  # of the front's range

# A run that ended by itself.
_MOST_SPENT = 0.75  # of its budget
_SHORT_OF_ENDS = 1.0  # in spacings: how far it may have stopped short of an edge of the front
_STAGES = (0.2, 0.35, 0.5)  # of its designs
_MOST_OVERTAKEN = 0.15  # places on an earlier front, per member


class Finding(Enum):
    NO_DESIGNS = auto()
    NOTHING_FEASIBLE = auto()
    NO_SEARCH = auto()
    REVISED = auto()
    UNMET = auto()
    TOO_EARLY = auto()
    UNDER_WAY = auto()
    MOVING = auto()
    THIN = auto()
    OVERTAKEN = auto()
    STUCK = auto()
    FAILURES = auto()
    DISAGREEING = auto()
    STILL = auto()
    METHOD_DONE = auto()
    EXHAUSTED = auto()


@dataclass(frozen=True, eq=False)
class Evidence:
    """`gap`, and its legs `measured`, `unmeasured` and `noise`, are shares of `span`.

    After a steered search they hold only inside the bounds `region`.
    """

    finding: Finding
    span: Floats
    gap: float
    measured: float = 0.0
    unmeasured: float = 0.0
    moved: Movement = field(default_factory=Movement)
    is_one_point: bool = False
    region: str | None = None
    noise: float = 0.0

    @property
    def is_settled(self) -> bool:
        return self.finding in (Finding.STILL, Finding.METHOD_DONE, Finding.EXHAUSTED)

    @property
    def has_no_gaps(self) -> bool:
        return self.gap <= FINEST

    @property
    def is_settled_twice_as_finely(self) -> bool:
        return self.unmeasured <= _MOST_UNMEASURED * self.measured / 2

    @property
    def delta_plus(self) -> float:
        return max(self.gap, FINEST)

    @property
    def amounts(self) -> Floats:
        """The gap in each objective's own unit."""
        return self.delta_plus * self.span


def weigh(snapshot: Snapshot, runs: Sequence[Run], *, whole: bool = False) -> Evidence:
    """Estimate the gap of the snapshot's front, and find whether it can be relied on.

    If the search was last steered, that is for its region, unless the `whole` front is asked for.
    A steered search may stand still while the rest is far off, so only a free one vouches for that.
    """
    feasible = snapshot.having(Status.OK)
    if len(feasible) == 0:
        finding = Finding.NOTHING_FEASIBLE if len(snapshot) else Finding.NO_DESIGNS
        if len(snapshot.having(Status.PENDING)) == len(snapshot):
            finding = Finding.NO_DESIGNS
        elif np.isin(snapshot.status, AWAITING).any() or _is_all_set_aside(snapshot):
            finding = Finding.REVISED
        return Evidence(finding, np.ones(len(snapshot.problem.objectives)), np.inf)
    return _with_noise(_of_front(snapshot, runs, whole=whole), Noise(snapshot, snapshot.names))


def _with_noise(evidence: Evidence, noise: Noise) -> Evidence:
    """The way to a member has a third leg, from its estimate to its true value."""
    if not (noise.snapshot.estimates or noise.is_undeclared):
        return evidence
    finding = Finding.DISAGREEING if noise.is_undeclared else evidence.finding
    share = float((noise.floor / evidence.span).max())
    return replace(evidence, finding=finding, gap=evidence.gap + share, noise=share)


def _of_front(snapshot: Snapshot, runs: Sequence[Run], *, whole: bool) -> Evidence:
    front = Survey(snapshot, snapshot.having(Status.OK))
    if is_exhausted(snapshot):
        finding = Finding.FAILURES if len(snapshot.having(Status.FAILED)) else Finding.EXHAUSTED
        return Evidence(finding, front.span, front.measured, front.measured)
    course = Course.of(snapshot, runs)
    judge = _in_region if course.preferences.steps and not whole else _of_whole_front
    evidence = judge(snapshot, runs, front, course)
    if evidence.is_settled and _may_be_stuck(snapshot, runs, course):
        return replace(evidence, finding=Finding.STUCK)
    return evidence


def _may_be_stuck(snapshot: Snapshot, runs: Sequence[Run], course: Course) -> bool:
    """Whether there is an equality, and the newest design's method cannot follow one."""
    newest = snapshot.run[np.flatnonzero(course.searched)[-1]]
    follows = any(run.id == newest and run.traits.follows_equalities for run in runs)
    return not follows and bool(equalities(snapshot))


def _of_whole_front(
    snapshot: Snapshot, runs: Sequence[Run], front: Survey, course: Course
) -> Evidence:
    feasible = snapshot.having(Status.OK)
    searched = feasible[course.free[feasible]]
    if len(searched) == 0:
        finding = Finding.TOO_EARLY if course.searched[feasible].any() else Finding.NO_SEARCH
        if finding is Finding.NO_SEARCH and any(_is_outdated(snapshot, run) for run in runs):
            finding = Finding.REVISED
        return Evidence(finding, front.span, front.spacing, front.measured)
    return _judge(
        front,
        searched,
        _finished_run(snapshot, runs, course.free),
        _is_midway(snapshot, runs, searched),
    )


def is_exhausted(snapshot: Snapshot) -> bool:
    """Whether every possible design has been evaluated. A table's rows may repeat: none counts."""
    size = snapshot.problem.space.size
    if size > len(snapshot):
        return False
    tried = np.flatnonzero(np.isin(snapshot.status, EVALUATED) & (snapshot.run > 0))
    if len(tried) >= size and snapshot.history.current.id > 1:  # removing a variable makes twins
        return len(np.unique(snapshot.X[tried], axis=0)) >= size
    return 0 < len(tried) >= size


def _is_all_set_aside(snapshot: Snapshot) -> bool:
    return 0 < len(snapshot) == len(snapshot.having(Status.SET_ASIDE))


def _is_outdated(snapshot: Snapshot, run: Run) -> bool:
    history = snapshot.history
    return run.revision <= history.current.id and not history.is_same_search(run.revision)


def _in_region(snapshot: Snapshot, runs: Sequence[Run], front: Survey, course: Course) -> Evidence:
    """Judge the region as a study of its own, since the whole front may have few members there.

    The gap is still the way to those members.
    """
    region = Region.of(snapshot, course.preferences)
    if len(region.inside) == 0:
        return Evidence(Finding.UNMET, front.span, 1.0, region=region.words)
    # The region moves with the best design, so the back-test counts the designs left behind too.
    counts = course.followed & (snapshot.status == Status.OK)
    counts[region.inside] = course.searched[region.inside]
    if not counts.any():
        return Evidence(Finding.TOO_EARLY, front.span, 1.0, region=region.words)
    finished = np.intersect1d(_finished_run(snapshot, runs, course.followed), region.inside)
    part = Survey(region.part_of(snapshot), region.inside, front)
    searched = np.flatnonzero(counts)
    own = _judge(part, searched, finished, _is_midway(snapshot, runs, searched))
    measured, spacing = front.among(region.inside)
    gap = _gap(spacing if part.is_continuous else measured, own.unmeasured)
    return replace(own, gap=gap, measured=measured, is_one_point=False, region=region.words)


def _judge(front: Survey, searched: Ints, finished: Ints, is_midway: bool) -> Evidence:
    evidence = _back_test(front, searched)
    if is_midway:
        return replace(evidence, finding=Finding.UNDER_WAY) if evidence.is_settled else evidence
    if len(finished) == 0 or finished[-1] < _held_back(searched, _RECENT):
        return evidence
    after = _after_a_finished_run(front, finished)
    return evidence if evidence.is_settled and after.finding is not Finding.OVERTAKEN else after


def _back_test(front: Survey, searched: Ints) -> Evidence:
    has_room = front.measured < _STILL
    moved = front.movement_since(_held_back(searched, _LONG if has_room else _RECENT))
    # A member with few designs near it may be a stray or beside a hole, until all has gone quiet.
    unmeasured = max(moved.distance, min(front.loneliness() / _LONELY, _LONELY * moved.distance))
    still = ONE_POINT if front.is_one_point else _STILL
    limit = still if has_room else _MOST_UNMEASURED * front.measured
    if len(searched) < _FEWEST_SEARCHED:
        finding = Finding.TOO_EARLY
    elif unmeasured > limit:
        finding = Finding.MOVING if moved.distance > limit else Finding.THIN
    else:
        finding = Finding.STILL
    gap = max(_gap(front.measured, unmeasured), front.spacing if front.is_continuous else 0.0)
    return Evidence(finding, front.span, gap, front.measured, unmeasured, moved, front.is_one_point)


def _after_a_finished_run(front: Survey, finished: Ints) -> Evidence:
    """A method that walks along the front finds new ground up to its last step. Once it has ended
    that is no sign of more to come: only later designs are, and its steps are the measured leg.

    But the designs must outline a front. And if they outlined one and then came upon a better one,
    there may well be a third.
    """
    moved = front.movement_since(int(finished[-1]) + 1)
    unmeasured = max(moved.distance, _SHORT_OF_ENDS * front.spacing)
    gap = _gap(front.spacing, unmeasured)
    stages = (finished[: int(len(finished) * share)] for share in _STAGES)
    if moved.distance > _MOST_UNMEASURED * front.spacing:
        finding = Finding.MOVING
    elif front.is_continuous and not front.is_outlined(_LONELY * gap):
        finding = Finding.THIN
    elif any(front.overtaken(stage, gap) > _MOST_OVERTAKEN for stage in stages):
        finding = Finding.OVERTAKEN
    else:
        finding = Finding.METHOD_DONE
    return Evidence(finding, front.span, gap, front.measured, unmeasured, moved, front.is_one_point)


def _gap(measured: float, unmeasured: float) -> float:
    return max(_MEASURED_WEIGHT * measured + _UNMEASURED_WEIGHT * unmeasured, unmeasured)


def _held_back(searched: Ints, share: float) -> int:
    """Return the first id of the newest `share` of the designs."""
    return int(searched[-max(1, int(len(searched) * share))])


def _is_midway(snapshot: Snapshot, runs: Sequence[Run], searched: Ints) -> bool:
    """Whether the newest design is from a method that works in stages, and was not through them."""
    run = next((run for run in runs if run.id == snapshot.run[searched[-1]]), None)
    if run is None or not run.traits.works_in_stages:
        return False
    made = np.count_nonzero(snapshot.run[snapshot.ids] == run.id)
    return bool(made < (run.evaluations if run.state == "finished" else run.budget))


def _finished_run(snapshot: Snapshot, runs: Sequence[Run], on_course: Mask) -> Ints:
    """Return the feasible designs of the last run that ended by itself, if the snapshot reaches to
    its end and that was `on_course`. A method that plans for its budget also ends early, so a good
    part must be left.
    """
    for run in reversed(runs):
        had_enough = 0 < run.evaluations <= _MOST_SPENT * run.budget
        if run.ended_by_itself and run.seeks_whole_front and had_enough:
            own = snapshot.ids[snapshot.run[snapshot.ids] == run.id]
            if len(own) == run.evaluations and on_course[own[-1]]:
                return own[snapshot.status[own] == Status.OK]
    return snapshot.ids[:0]
