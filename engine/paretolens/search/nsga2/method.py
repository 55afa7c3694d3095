"""The options of NSGA-II and its generations."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError, whole_number
from paretolens.evaluation.batch import Results
from paretolens.problem.quantity import as_number
from paretolens.search.nsga2.population import Population
from paretolens.search.nsga2.variation import crossover, mutate
from paretolens.search.protocol import Brief, Guidance, Search, ids_of
from paretolens.search.sampling import fill_with_new, keep_new

_MATINGS = 10  # rounds in which to breed new designs, before turning to random ones
_SCOUTS, _CORNER_SCOUTS = 0.05, 0.15  # shares of the matings of a steered search


@dataclass(frozen=True, kw_only=True)
class NSGA2:
    """Options of NSGA-II.

    `population` is 100 by default, and less where that would leave under 20 generations. A larger
    `crossover_index` or `mutation_index` keeps children closer to their parents.
    """

    name: ClassVar[str] = "nsga2"
    title: ClassVar[str] = "Evolution (NSGA-II)"
    summary: ClassVar[str] = "Robust on any problem, but needs thousands of evaluations."

    population: int | None = None
    crossover_index: float = 15.0
    mutation_index: float = 20.0

    def __post_init__(self) -> None:
        if self.population is not None:
            object.__setattr__(self, "population", whole_number("population", self.population, 2))
        for key in ("crossover_index", "mutation_index"):
            index = as_number(getattr(self, key))
            if index is None or not 0 <= index < np.inf:
                raise ParetolensError(f"{key} must be 0 or more, not {getattr(self, key)!r}.")
            object.__setattr__(self, key, index)

    def start(self, brief: Brief) -> Search:
        return _Evolution(self, brief)


class _Evolution:
    """The population is kept best first, so a tournament is won by the lower position.

    While a person steers, a second population `wide` is kept of the same designs, as if they did
    not. It supplies a few parents, and the way back when they change their mind.
    """

    def __init__(self, options: NSGA2, brief: Brief) -> None:
        self.options, self.brief = options, brief
        total = len(brief.known) + brief.budget
        self.size = options.population or min(100, max(12, total // 20))
        self.guidance = brief.guidance()
        known = Population.of(brief.known, brief.ids)
        self.members = self.wide = self.corners = known[:0]
        self._renew(known)

    def ask(self, most: int) -> Floats:
        self._heed(self.brief.guidance())
        children = self.members.X[:0]
        if len(self.members) < self.size:
            return fill_with_new(self.brief, children, self.size - len(self.members))[:most]
        # Failed designs say nothing about where to look, so only sample until one succeeds.
        for _ in range(_MATINGS if np.isfinite(self.members.violation[0]) else 0):
            children = keep_new(self.brief, children, self._breed())
            if len(children) >= self.size:
                break
        return fill_with_new(self.brief, children, self.size)[:most]

    def tell(self, results: Results) -> None:
        self._renew(Population.of(results, ids_of(results)))

    def _renew(self, new: Population) -> None:
        self.wide = (self.wide + new).best(self.size, None)
        if self.guidance is None:
            self.members = self.wide
        else:
            self.members = (self.members + new).best(self.size, self.guidance)
            self.corners = (self.corners + new).corners(self.guidance)

    def _heed(self, guidance: Guidance | None) -> None:
        before, self.guidance = self.guidance, guidance
        if (before and before.revision) == (guidance and guidance.revision):
            return
        everyone = (self.members + self.wide + self.corners).distinct()
        self.members = everyone.best(self.size, guidance)
        if guidance is None:
            self.wide = self.members
        else:
            self.corners = everyone.corners(guidance)

    def _breed(self) -> Floats:
        """Breed a few more than needed, since some children repeat a known design."""
        space, rng = self.brief.space, self.brief.rng
        pairs = self.size // 2 + self.size // 16 + 1
        mothers, fathers = self.members.X[rng.integers(self.size, size=(2, 2, pairs)).min(axis=0)]
        if self.guidance is not None:
            self._send_scouts(mothers)
        children = space.snap(crossover(mothers, fathers, space, self.options.crossover_index, rng))
        return mutate(children, space, self.options.mutation_index, rng)

    def _send_scouts(self, mothers: Floats) -> None:
        """Swap a few mothers for designs from all over the front.

        The corners fix the scale on which the person's aim is read, and the others may lead to a
        piece of the front that serves it better.
        """
        rng = self.brief.rng
        for source, share in ((self.wide, _SCOUTS), (self.corners, _CORNER_SCOUTS)):
            rows = np.flatnonzero(rng.random(len(mothers)) < share * bool(len(source)))
            mothers[rows] = source.X[rng.integers(max(1, len(source)), size=len(rows))]
