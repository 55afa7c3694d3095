"""The options of NSGA-II and its generations."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError, whole_number
from paretolens.evaluation.batch import Results
from paretolens.problem.quantity import as_number
from paretolens.search.nsga2.survival import survivors
from paretolens.search.nsga2.variation import crossover, mutate
from paretolens.search.protocol import Brief, Search
from paretolens.search.sampling import fill_with_new, keep_new

_MATINGS = 10  # rounds in which to breed new designs, before turning to random ones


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
    """The population is kept best first, so a tournament is won by the lower position."""

    def __init__(self, options: NSGA2, brief: Brief) -> None:
        self.options, self.brief = options, brief
        total = len(brief.known) + brief.budget
        self.size = options.population or min(100, max(12, total // 20))
        self.X, self.F, self.violation = brief.known.X[:0], brief.known.F[:0], np.zeros(0)
        if len(brief.known):
            self.tell(brief.known)

    def ask(self, most: int) -> Floats:
        children = self.X[:0]
        if len(self.X) < self.size:
            return fill_with_new(self.brief, children, self.size - len(self.X))[:most]
        # Failed designs say nothing about where to look, so only sample until one succeeds.
        for _ in range(_MATINGS if np.isfinite(self.violation[0]) else 0):
            children = keep_new(self.brief, children, self._breed())
            if len(children) >= self.size:
                break
        return fill_with_new(self.brief, children, self.size)[:most]

    def tell(self, results: Results) -> None:
        X = np.concatenate((self.X, results.X))
        F = np.concatenate((self.F, results.F))
        violation = np.concatenate((self.violation, results.violation))
        kept = survivors(F, violation, self.size)
        self.X, self.F, self.violation = X[kept], F[kept], violation[kept]

    def _breed(self) -> Floats:
        """Breed a few more than needed, since some children repeat a known design."""
        space, rng = self.brief.space, self.brief.rng
        pairs = self.size // 2 + self.size // 16 + 1
        mothers, fathers = self.X[rng.integers(self.size, size=(2, 2, pairs)).min(axis=0)]
        children = space.snap(crossover(mothers, fathers, space, self.options.crossover_index, rng))
        return mutate(children, space, self.options.mutation_index, rng)
