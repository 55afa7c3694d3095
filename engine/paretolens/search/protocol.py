"""What every search method offers, and all that it is told."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.batch import Results
from paretolens.front.scale import Scale
from paretolens.problem.space import Space


@dataclass(frozen=True, eq=False)
class Guidance:
    """Where the person wants the search to go, in minimised objectives.

    `achievement` scores rows of objectives by Wierzbicki's function, the lowest best. The region to
    cover holds the designs that are at most `reach` worse than the best one in each objective, on
    `scale`; with limits alone, `reach` is infinite. `excess(F, ids)` gives (designs, limits) for
    the person's own limits, kept at ≤ 0 like those of `Results.G`.

    `scale`, `reach` and `achievement` are revised as the front becomes known. `revision` changes
    only when the person changes what they have said.
    """

    revision: int
    scale: Scale
    reach: float
    achievement: Callable[[Floats], Floats]
    excess: Callable[[Floats, Ints], Floats]

    def constrain(self, results: Results, missing: float = 1.0) -> Results:
        """Append the person's limits to the problem's own, as further columns of G.

        A design that lacks the output which a limit names breaks that limit by `missing`.
        """
        excess = self.excess(results.F, results.ids)
        excess = np.nan_to_num(excess, nan=missing, posinf=missing, neginf=-1)
        excess[np.isnan(results.F[:, 0])] = np.nan
        return replace(results, G=np.hstack((results.G, excess)))

    def ceiling(self, F: Floats) -> Floats:
        """Return the worst objectives of the region around the best of the rows of F."""
        return F[self.achievement(F).argmin()] + self.reach * self.scale.span


def aim_of(guidance: Guidance | None) -> Guidance | None:
    """Return the guidance if it says where to look, and None if it only sets limits."""
    return guidance if guidance is not None and guidance.reach < np.inf else None


def constrained(results: Results, guidance: Guidance | None) -> Results:
    """Return the results with the person's limits among their own, if there is any guidance."""
    return results if guidance is None else guidance.constrain(results)


def revision_of(guidance: Guidance | None) -> int | None:
    return None if guidance is None else guidance.revision


def _unguided() -> None:
    return None


@dataclass(frozen=True, eq=False)
class Brief:
    """A method's whole view of the world: no names, no model, no clock and no disk.

    `known` holds the designs already in the study, by rising id. `is_new` marks the rows that have
    not been asked for; any other costs nothing, and gives the stored result. `guidance` is cheap,
    and is to be asked at the start and before each batch; it gives None for the whole front.
    If the problem `is_revised`, the known designs may have been chosen for an earlier one.
    If it is noisy, `draws` has a row for each measurement that counts, and `known` their means.
    """

    space: Space
    known: Results
    budget: int
    front_size: int
    rng: np.random.Generator
    is_new: Callable[[Floats], Mask]
    guidance: Callable[[], Guidance | None] = _unguided
    is_revised: bool = False
    draws: Results | None = None


class Search(ABC):
    """One run of a method.

    `doing` tells the person, in a sentence, how the last batch was made. A search that wants to
    know whether the model is slow sets `costly` to None, and the run fills it in once it knows.
    While it `needs_whole_batches`, a run that overlaps them does not.
    """

    doing: str = ""
    costly: bool | None = False
    needs_whole_batches = False

    @abstractmethod
    def ask(self, most: int) -> Floats:
        """Return valid designs to evaluate, as (designs, variables), or none to end the run.

        `most` is what is left of the budget. A batch with more new designs is cut short there,
        and the run ends without a `tell`.
        """

    @abstractmethod
    def tell(self, results: Results) -> None:
        """Take the results of the whole of the last batch, in the order asked."""

    def again(self, most: int) -> Results | None:
        """Return up to `most` distinct designs to evaluate once more, before the next batch."""
        return None

    def tell_again(self, results: Results) -> None:  # noqa: B027 (most searches ask for none)
        """Take those single draws."""


@dataclass(frozen=True)
class Method(ABC):
    """A method's options, which must be JSON values, and the traits by which a study knows it."""

    name: ClassVar[str]  # as typed, and as stored
    title: ClassVar[str]  # in the page
    summary: ClassVar[str]
    # It tries one thing after another, so a lull in its progress does not say that it is done.
    works_in_stages: ClassVar[bool] = False
    # It may be asked again before it is told, and be told any of the designs that are out.
    can_overlap: ClassVar[bool] = False
    # It steps along a limit that leaves no room, so its standing still there means something.
    follows_equalities: ClassVar[bool] = False
    # It takes differences over small steps, which noise would swamp.
    needs_exact_results: ClassVar[bool] = False

    @property
    def starts_from(self) -> list[int]:
        """The ids of the designs that the person chose for it to work on."""
        return []

    @property
    def seeks_whole_front(self) -> bool:
        """False for work on a chosen part, which says nothing about the rest of the front."""
        return not self.starts_from

    @abstractmethod
    def start(self, brief: Brief) -> Search:
        """Begin a run, or raise ParetolensError to say why the method does not fit."""
