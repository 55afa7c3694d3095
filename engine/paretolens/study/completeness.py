"""How complete a study's front is, in the person's own units and in plain words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats
from paretolens.problem.goals import Objective
from paretolens.study.evidence import Evidence, Finding, is_exhausted, weigh
from paretolens.study.runs import Run
from paretolens.study.snapshot import Snapshot

_MOST_LISTED = 4  # objectives in a headline
_LARGEST_FRONT = 2000  # beyond this, choosing the members takes too long to advise it


@dataclass(frozen=True)
class Completeness:
    """If `settled`, every point of the true front, on the pieces found, lies within about `gap`
    of a design on the study's front, and the other way round.

    If not, `gap` is the least that is to be expected; without a feasible design it is infinite.
    `delta_plus` is the same as a share of the front's range. `larger_front` is a front size that
    would shrink the gaps with no new evaluations.
    """

    settled: bool
    gap: dict[str, float]
    delta_plus: float
    headline: str
    advice: str
    larger_front: int | None = None

    def __str__(self) -> str:
        return f"{self.headline}. {self.advice}"


def completeness(snapshot: Snapshot, runs: Sequence[Run]) -> Completeness:
    """Judge the front from the stored designs and runs alone."""
    evidence = weigh(snapshot, runs)
    names = [objective.name for objective in snapshot.problem.objectives]
    larger = _larger_front(snapshot, evidence)
    return Completeness(
        settled=evidence.is_settled,
        gap=dict(zip(names, (evidence.gap * evidence.span).tolist(), strict=True)),
        delta_plus=evidence.gap,
        headline=_headline(snapshot, evidence),
        advice=_advice(snapshot, evidence, larger),
        larger_front=larger,
    )


def _larger_front(snapshot: Snapshot, evidence: Evidence) -> int | None:
    """Return a size that should halve the gaps, or take in every design if that is fewer."""
    if evidence.left_out < 0.5 * evidence.gap:
        return None
    dimensions = min(len(evidence.span) - 1, 3)
    size = min(snapshot.front_size * 2**dimensions, len(snapshot.spread.candidates), _LARGEST_FRONT)
    return size if size > snapshot.front_size else None


def _headline(snapshot: Snapshot, evidence: Evidence) -> str:
    objectives = snapshot.problem.objectives
    gaps = _amounts(objectives, evidence.gap * evidence.span)
    match evidence.finding:
        case Finding.NO_DESIGNS:
            return "No designs yet"
        case Finding.NOTHING_FEASIBLE:
            return "No feasible design" + ("" if is_exhausted(snapshot) else " yet")
        case Finding.NO_SEARCH if evidence.has_no_gaps:
            return "Not searched: one best design"
        case Finding.NO_SEARCH:
            return f"Spacing only: gaps of about {gaps}"
        case Finding.TOO_EARLY:
            return "Still improving: too few designs to tell"
        case Finding.ADVANCING:
            return "Still improving: the front is moving forward"
        case Finding.STRETCHING:
            return "Still improving: the ends are moving"
        case Finding.FILLING:
            return "Still improving: the gaps are filling in"
    return "Settled: no gaps" if evidence.has_no_gaps else f"Settled: gaps of about {gaps}"


def _advice(snapshot: Snapshot, evidence: Evidence, larger: int | None) -> str:
    if larger and (evidence.is_settled or evidence.finding is Finding.NO_SEARCH):
        return f"A front size of {larger:,} would shrink the gaps, with no new evaluations."
    return "You can stop." if evidence.is_settled else "Run more evaluations."


def _amounts(objectives: Sequence[Objective], amounts: Floats) -> str:
    """List amounts by their units, and by their titles where a unit does not tell them apart."""
    units = [objective.unit for objective in objectives]
    parts = [
        f"{_two_digits(amount)} {o.unit}".strip()
        + ("" if o.unit and units.count(o.unit) == 1 else f" ({o.title})")
        for o, amount in zip(objectives, amounts.tolist(), strict=True)
    ]
    if len(parts) <= _MOST_LISTED:
        return ", ".join(parts)
    return f"{', '.join(parts[: _MOST_LISTED - 1])} and {len(parts) - _MOST_LISTED + 1} more"


def _two_digits(amount: float) -> str:
    rounded = float(f"{amount:.2g}")
    if not math.isfinite(rounded) or not 1e-5 <= abs(rounded) < 1e9:
        return f"{rounded:.2g}"
    return (
        f"{rounded:,.0f}" if abs(rounded) >= 10 else np.format_float_positional(rounded, trim="-")
    )
