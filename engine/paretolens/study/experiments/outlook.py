"""Whether more experiments are likely to pay.

They are not if the last few have added little, and the next few are expected to add little.
Either alone misleads: a lull can be bad luck, and a posterior too sure.
"""

from dataclasses import dataclass

import numpy as np

from paretolens import wording
from paretolens.evaluation.ledger import EVALUATED, WITH_RESULT, Status
from paretolens.preference.advice import Advice
from paretolens.study.experiments.suggesting import Suggester
from paretolens.study.snapshot import Snapshot
from paretolens.surrogates.effort import one_thread

# Set by trial on the tuning problems of benchmarks.experiments.
_AHEAD, _BEHIND = 4, 8  # experiments
_LITTLE_AHEAD, _LITTLE_BEHIND = 0.005, 0.02  # shares of the hypervolume
_END = 0.5  # what it counts for that an end has moved by the front's whole range
_FEWEST, _PER_INPUT = 16, 2  # results, before any lull is believed
_MORE = "Ask for the next experiments."


@dataclass(frozen=True)
class Outlook:
    headline: str
    advice: str
    may_pay: bool = True
    is_exhausted: bool = False


def outlook(snapshot: Snapshot, advice: Advice | None) -> Outlook:
    """With `advice`, it speaks of the part of the front that the person prefers."""
    results = np.flatnonzero(np.isin(snapshot.status, WITH_RESULT))
    due = len(snapshot.due)
    waiting = f"{wording.count(due, 'experiment')} {'is' if due == 1 else 'are'} due"
    more = f"{waiting}; enter the results when you have them." if due else _MORE
    if len(snapshot) == 0:
        return Outlook("No experiments yet", "Ask for the first few.")
    if _is_exhausted(snapshot):
        return Outlook(
            "Every possible experiment has been made", "There is no other to try.", False, True
        )
    if len(results) == 0:
        return Outlook(
            waiting if due else "No experiment has given a result yet",
            "Enter the results when you have them." if due else _MORE,
        )
    suggester = Suggester(snapshot, advice, np.random.default_rng(0))
    if not suggester.can_predict:
        return Outlook("Too early to tell: a first picture is forming", more)
    if len(snapshot.having(Status.OK)) == 0:
        return Outlook(
            "No experiment has kept every limit yet",
            f"{more} Or relax a limit that the nearest misses break.",
        )
    ahead, behind = _gains(snapshot, suggester)
    where = " near what you prefer" if advice is not None and advice.narrows else ""
    has_enough = len(results) >= max(_FEWEST, _PER_INPUT * snapshot.problem.space.unit_dimension)
    if has_enough and ahead < _LITTLE_AHEAD and behind < _LITTLE_BEHIND:
        return Outlook(
            f"More experiments are unlikely to pay{where}",
            f"The last {_BEHIND} have hardly improved the front, and the next {_AHEAD} are not "
            "expected to. You can stop, though no estimate sees what was never tried.",
            may_pay=False,
        )
    if ahead >= _LITTLE_AHEAD:
        gain = "a good deal" if ahead > 0.25 else f"about {wording.number(100 * ahead, digits=1)}%"
        return Outlook(
            f"More experiments are likely to pay{where}",
            f"The next {_AHEAD} may improve the front by {gain}. {more}",
        )
    why = "the front has lately improved" if has_enough else "the results are too few to trust that"
    return Outlook(
        f"More experiments may still pay{where}",
        f"Little is expected of the next {_AHEAD}, but {why}. {more}",
    )


def _gains(snapshot: Snapshot, suggester: Suggester) -> tuple[float, float]:
    """Return what the next few are expected to add, and what the last few feasible ones have.

    An end that has just moved adds little volume, but may have much further to go.
    """
    (ids, X), feasible = snapshot.learning.designs, snapshot.having(Status.OK)
    F, earlier = snapshot.objectives(feasible), feasible[:-_BEHIND]
    moved = (
        F[: len(earlier)].min(axis=0, initial=np.inf) - F.min(axis=0)
    ) / snapshot.spread.scale.span
    with one_thread():
        chooser = suggester.chooser(X[:0])
        behind = 1 - chooser.share_held(X[np.isin(ids, earlier)])
        ahead = sum(each.gain for each in chooser.choose(_AHEAD))
    return ahead, max(behind, _END * moved.max()) if len(snapshot.front) > 1 else behind


def _is_exhausted(snapshot: Snapshot) -> bool:
    size = snapshot.problem.space.size
    return (
        size <= len(snapshot)
        and len(np.unique(snapshot.learning.having(*EVALUATED), axis=0)) >= size
    )
