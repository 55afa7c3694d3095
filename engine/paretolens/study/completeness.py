"""How complete a study's front is, in the person's own units and in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paretolens import wording
from paretolens.evaluation.ledger import Status
from paretolens.preference.advice import Advice
from paretolens.problem.goals import Objective
from paretolens.study.convergence.equalities import equalities
from paretolens.study.convergence.evidence import Evidence, Finding, is_exhausted, weigh
from paretolens.study.experiments.outlook import outlook
from paretolens.study.noise.telling import Noise, amounts
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.runs import Run
from paretolens.study.tabular import overview

_MOST_LISTED = 4  # objectives in a headline
_SMALL_FRONT = 20  # members, at which a still smaller front is not worth advising
_LARGEST_FRONT = 2000  # beyond this, choosing the members takes too long to advise it
_HEADLINES = {
    Finding.NO_DESIGNS: "No designs yet",
    Finding.REVISED: "Not settled: the problem has changed since the last search",
    Finding.UNMET: "Still improving: no design has reached it yet",
    Finding.DISAGREEING: "Not settled: the same design gives different results",
    Finding.TOO_EARLY: "Still improving: too few designs to tell how far",
    Finding.UNDER_WAY: "Still improving: the method has more to try",
    Finding.THIN: "Still improving: part of the front has few designs",
    Finding.OVERTAKEN: "Still improving: one front has given way to a better one",
}
_ADVICE = {
    Finding.NO_DESIGNS: "Start a run to find the front.",
    Finding.NO_SEARCH: "No search made these designs, so nothing says whether better ones exist.",
    Finding.UNDER_WAY: (
        "The front is quiet, but only a run that reaches its end can tell. Let it finish."
    ),
    Finding.REVISED: "Run again; the search starts from the designs so far.",
    Finding.DISAGREEING: "",
    Finding.UNMET: "Run more evaluations, or ask for less.",
    Finding.OVERTAKEN: (
        "The method has finished, but may be on a front that is only locally the best. "
        "Run evolution (NSGA-II) until settled."
    ),
    Finding.STUCK: (
        "This method cannot move along a limit that leaves so little room. "
        "Run the automatic method, which can."
    ),
    Finding.FAILURES: "Every other possible design has been evaluated; try the failed ones again.",
    Finding.EXHAUSTED: (
        "Every possible design has been evaluated, so there is nothing left to find."
    ),
    Finding.METHOD_DONE: (
        "The method has finished; another one may find pieces that it never reached."
    ),
}


@dataclass(frozen=True)
class Completeness:
    """If `settled`, every point of the true front, on the pieces found, lies within about `gap`
    of a design on the study's front, and the other way round.

    If not, `gap` is the least that is to be expected; without a feasible design it is infinite.
    `delta_plus` is the same as a share of the front's range. `larger_front` is a front size that
    would shrink the gaps with no new evaluations.

    After a steered search, all of this holds only inside the bounds that `region` gives in words.
    `headline` and `advice` then say so. Where a person is the model, `may_pay` says whether more
    experiments are likely to improve the front.
    """

    settled: bool
    gap: dict[str, float]
    delta_plus: float
    headline: str
    advice: str
    larger_front: int | None = None
    region: str | None = None
    may_pay: bool | None = None

    def __str__(self) -> str:
        return f"{self.headline}. {self.advice}"


def completeness(
    snapshot: Snapshot, runs: Sequence[Run], wanted: Advice | None = None
) -> Completeness:
    """Judge the front from the stored designs and runs. What is `wanted` steers experiments."""
    evidence = weigh(snapshot, runs)
    names = [objective.name for objective in snapshot.problem.objectives]
    larger = _larger_front(snapshot, evidence)
    headline, advice = _headline(snapshot, evidence), _advice(snapshot, evidence, larger)
    if evidence.is_settled and (failed := len(snapshot.having(Status.FAILED))):
        advice = f"{advice} This leaves out {wording.count(failed, 'design')} that failed."
    if snapshot.is_table and evidence.finding is Finding.NO_SEARCH:
        spacing = f"{headline}. {advice}" if snapshot.names.column is None else overview.NO_OTHERS
        headline, advice = overview.headline(snapshot), spacing
    settled, may_pay = evidence.is_settled, None
    if snapshot.is_by_hand:
        ahead = outlook(snapshot, wanted)
        headline, advice, may_pay = ahead.headline, ahead.advice, ahead.may_pay
        settled = ahead.is_exhausted and not (evidence.noise or len(snapshot.having(Status.FAILED)))
        settled &= len(snapshot.front) > 0
    advice = f"{advice} {_on_noise(snapshot, evidence)}".strip()
    if evidence.region is not None:
        headline = headline.replace(":", " in the preferred region:", 1)
        advice = f"{advice} {_scope(evidence.region, weigh(snapshot, runs, whole=True))}"
    return Completeness(
        settled=settled,
        gap=dict(zip(names, evidence.amounts.tolist(), strict=True)),
        delta_plus=evidence.delta_plus,
        headline=headline,
        advice=advice,
        larger_front=larger,
        region=evidence.region,
        may_pay=may_pay,
    )


def _on_noise(snapshot: Snapshot, evidence: Evidence) -> str:
    noise = Noise(snapshot, snapshot.names)
    if noise.is_undeclared:
        return (
            f"Repeats of one design differ by {noise.scatter}. Treat the problem as noisy, and the "
            "front will rest on estimates instead of lucky draws."
        )
    if not evidence.noise:
        return ""
    floors = zip(snapshot.problem.objectives, noise.floor, strict=True)
    return f"Noise hides differences under {amounts(floors)}."


def _scope(region: str, whole: Evidence) -> str:
    scope = f"This speaks only of the region that the search was steered to ({region})"
    if whole.is_settled:
        return f"{scope}; the front as a whole has settled already."
    return f"{scope}; to judge the whole front, run without preferences or with the widest spread."


def _larger_front(snapshot: Snapshot, evidence: Evidence) -> int | None:
    """Return a size that halves the spacing of a curve or a surface, if that is the main part of
    the gap and there are designs for it.
    """
    if evidence.has_no_gaps or evidence.measured < 0.45 * evidence.gap:
        return None
    factor = 2 if len(evidence.span) == 2 else 4
    size = min(factor * snapshot.front_size, len(snapshot.spread.candidates), _LARGEST_FRONT)
    return size if size > snapshot.front_size else None


def _headline(snapshot: Snapshot, evidence: Evidence) -> str:
    if evidence.is_settled:
        return f"Settled: {_what_is_settled(snapshot, evidence)}"
    failed = len(snapshot.having(Status.FAILED))
    match evidence.finding:
        case Finding.NOTHING_FEASIBLE if is_exhausted(snapshot) and not failed:
            return "No design is feasible"
        case Finding.NOTHING_FEASIBLE:
            return "No feasible design" + (" yet" if snapshot.run.any() else "")
        case Finding.NO_SEARCH if evidence.has_no_gaps:
            return "One best design, so no spacing to measure"
        case Finding.NO_SEARCH:
            return f"Spacing only: gaps of about {_gaps(snapshot, evidence)}"
        case Finding.REVISED if not snapshot.history.current.source:
            return "No row has all that the problem needs"
        case Finding.STUCK:
            limits = wording.listing([wording.in_sentence(c) for c in equalities(snapshot)][:3])
            return f"Not settled: the search may be stuck on the tight limit on {limits}"
        case Finding.FAILURES:
            return f"Not settled: {wording.count(failed, 'failed design')} may belong on the front"
        case Finding.MOVING:
            return f"Still improving: {_what_moves(snapshot, evidence)}"
    return _HEADLINES[evidence.finding]


def _what_is_settled(snapshot: Snapshot, evidence: Evidence) -> str:
    if evidence.finding is Finding.EXHAUSTED and evidence.has_no_gaps:
        return "every design is evaluated, no gaps"
    if len(evidence.span) == 1:
        if evidence.has_no_gaps:
            return f"the best {snapshot.problem.objectives[0].title} has stopped improving"
        return f"within about {_gaps(snapshot, evidence)} of the best"
    if evidence.is_one_point and not evidence.noise:
        return "one design is best in every objective"
    return "no gaps found" if evidence.has_no_gaps else f"gaps of about {_gaps(snapshot, evidence)}"


def _what_moves(snapshot: Snapshot, evidence: Evidence) -> str:
    objectives, moved = snapshot.problem.objectives, evidence.moved
    if len(objectives) == 1:
        amount = _amount(objectives[0], moved.distance * evidence.span[0])
        return f"the best {objectives[0].title} has lately gained {amount}"
    if moved.is_advance:
        return "the front is moving forward"
    if moved.end is None:
        return "gaps in the front are filling in"
    objective = objectives[moved.end]
    best = "lowest" if objective.sign > 0 else "highest"
    return f"the end with the {best} {wording.in_sentence(objective)} is moving"


def _advice(snapshot: Snapshot, evidence: Evidence, larger: int | None) -> str:
    finding = evidence.finding
    finer = f"A front size of {larger or 0:,} would shrink the gaps with no new evaluations"
    if finding is Finding.REVISED and not snapshot.history.current.source:
        return "Fill in the missing cells, or undo the last change of the problem."
    if finding in _ADVICE:
        may_be_finer = larger and (evidence.is_settled or finding is Finding.NO_SEARCH)
        return f"{_ADVICE[finding]} {finer}." if may_be_finer else _ADVICE[finding]
    if finding is Finding.NOTHING_FEASIBLE:
        return _advice_without_a_front(snapshot)
    if finding is not Finding.STILL:
        more = "Run more evaluations, or run until settled."
        if evidence.measured == 0 and len(snapshot.front) > _SMALL_FRONT:
            return f"{more} A smaller front size settles sooner, with wider gaps."
        return more
    if evidence.is_one_point and len(evidence.span) > 1:
        return "The search has found no trade-off. If you expect one, run again with another seed."
    stop = "You can stop, though no estimate sees what the search never came near."
    if not larger:
        return stop
    if evidence.is_settled_twice_as_finely:
        return f"{stop} {finer}."
    return f"{stop} {finer}, but may need more of them to settle."


def _advice_without_a_front(snapshot: Snapshot) -> str:
    if len(snapshot.having(Status.INFEASIBLE)) == 0:
        return "Every design has failed; the reason is given beside each."
    if is_exhausted(snapshot) or not snapshot.run.any():
        return "Every design breaks a limit or has failed; relax one that the nearest misses break."
    return "Run more evaluations, or relax a limit that the nearest misses break."


def _gaps(snapshot: Snapshot, evidence: Evidence) -> str:
    """List the amounts by their units, and by their titles where a unit does not tell them apart.

    An objective that is the same all over the front has no gap to speak of.
    """
    objectives = snapshot.problem.objectives
    units = [objective.unit for objective in objectives]
    varies = np.ptp(snapshot.objectives(snapshot.front), axis=0) > 0
    parts = [
        _amount(o, amount) + _whose(o, is_shared=units.count(o.unit) > 1)
        for o, amount, is_listed in zip(objectives, evidence.amounts, varies, strict=True)
        if is_listed or not varies.any()
    ]
    if len(parts) <= _MOST_LISTED:
        return ", ".join(parts)
    return wording.listing(wording.few(parts, _MOST_LISTED))


def _whose(objective: Objective, *, is_shared: bool) -> str:
    if not objective.unit:
        return f" in {wording.in_sentence(objective)}"
    return f" of {wording.in_sentence(objective)}" if is_shared else ""


def _amount(objective: Objective, amount: float) -> str:
    return wording.with_unit(wording.number(amount, digits=2), objective)
