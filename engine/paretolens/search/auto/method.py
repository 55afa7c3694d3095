"""The automatic method: surrogate-assisted evolution, and plain evolution where that stops paying.

It follows no one paper. For the family, see Y. Jin, "Surrogate-Assisted Evolutionary Computation:
Recent Advances and Future Challenges", Swarm Evol. Comput. 1(2), 61–70 (2011).

`portfolio` chooses by the `schedule` what makes each batch. A `proposal` fits the `surrogate` to
the `archive`, runs an `inner_search` on it, helped by `descent`, and picks from what that finds by
`acquisition`. Otherwise it is `evolving`: NSGA-II in turns with `filling` the front. A noisy
model has a search of its own, in `search.experiments`.

In this folder, a constant without a reason beside it was set by trial on the tuning half of
benchmarks.auto.quality.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError
from paretolens.evaluation.batch import Results
from paretolens.search.auto.portfolio import Portfolio
from paretolens.search.experiments.noisy import NoisySearch
from paretolens.search.nsga2 import NSGA2, LargeNSGA2
from paretolens.search.protocol import Brief, Method, Search

_MANY = 250  # free variables
_MOST_IF_NOISY = 100  # columns of the unit box, for a posterior to be learnt


@dataclass(frozen=True, kw_only=True)
class Auto(Method):
    """Options of the automatic method.

    `costly` says whether the model is slow enough to be worth more thought about each batch. By
    default the run finds that out by timing its first batch.
    """

    name: ClassVar[str] = "auto"
    title: ClassVar[str] = "Automatic"
    summary: ClassVar[str] = "Learns the model where that pays, and evolves designs where not."
    follows_equalities: ClassVar[bool] = True

    costly: bool | None = None

    def __post_init__(self) -> None:
        if self.costly is not None and not isinstance(self.costly, bool | np.bool_):
            raise ParetolensError(f"costly must be True, False or None, not {self.costly!r}.")
        object.__setattr__(self, "costly", None if self.costly is None else bool(self.costly))

    def start(self, brief: Brief) -> Search:
        if np.count_nonzero(brief.space.free) >= _MANY:
            return _ManyVariables(brief, self.costly)
        if brief.draws is not None and 0 < brief.space.unit_dimension <= _MOST_IF_NOISY:
            return NoisySearch(brief, brief.draws)
        return Portfolio(brief, self.costly)


class _ManyVariables(Search):
    """Evolution alone, by two settings that take turns and share their results.

    The large-scale one is far quicker where the best values lie on bounds, and slower where they
    do not. It blends values, which suits real variables only.
    """

    def __init__(self, brief: Brief, costly: bool | None) -> None:
        is_real = ~brief.space.discrete[brief.space.free]
        self._searches = [NSGA2(population=LargeNSGA2.population).start(brief)]
        if is_real.mean() > 0.5:
            self._searches.append(LargeNSGA2().start(brief))
        self._asked = [0] * len(self._searches)
        self.costly = costly
        self.doing = f"Evolving designs, since {len(is_real):,} variables are too many to learn."

    def ask(self, most: int) -> Floats:
        turn = self._asked.index(min(self._asked))
        X = self._searches[turn].ask(most)
        self._asked[turn] += len(X)
        return X

    def tell(self, results: Results) -> None:
        for search in self._searches:
            search.tell(results)
