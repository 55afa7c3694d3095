"""Run any method inside a rule, by handing it the rule's part of the space as the whole.

It is the knowledge-driven optimisation of H. Smedberg, C. A. Barrera-Diaz, A. Nourmohammadi,
S. Bandaru and A. H. C. Ng, "Knowledge-Driven Multi-Objective Optimization for Reconfigurable
Manufacturing Systems", Math. Comput. Appl. 27, 106 (2022).
"""

from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

import numpy as np

from paretolens.arrays import Floats, Mask
from paretolens.errors import ParetolensError
from paretolens.evaluation.batch import Results
from paretolens.problem.problem import Problem
from paretolens.problem.space import Space
from paretolens.rules.region import region
from paretolens.rules.rule import RuleLike, as_rule
from paretolens.search.given import Given
from paretolens.search.protocol import Brief, Method, Search
from paretolens.search.registry import BY_NAME
from paretolens.search.transfer import Hints, start_from


def within(method: Method, rule: RuleLike, problem: Problem) -> Method:
    """Return `method` confined to the designs of `problem` that the rule covers."""
    rule = as_rule(rule)
    if isinstance(method, Within):
        raise ParetolensError("This method is inside a rule already; give the method itself.")
    if not rule.terms:
        return method
    ranges = [
        {"column": column, "lower": lower, "upper": upper, "excluded": excluded}
        for column, (lower, upper, excluded) in region(rule, problem.variables).items()
    ]
    return Within(method.name, asdict(method), rule.fitted(problem.variables).to_dict(), ranges)


@dataclass(frozen=True)
class Within(Method):
    """The method of the name `method`, with its `options`, inside `ranges` of codes.

    `rule` is the record of the rule that they came from, for `Rule.from_dict`.
    """

    name: ClassVar[str] = "within"
    title: ClassVar[str] = "Inside a rule"
    summary: ClassVar[str] = "Runs another method on only the designs that a rule covers."
    seeks_whole_front = False

    method: str
    options: dict[str, Any]
    rule: dict[str, Any]
    ranges: list[dict[str, Any]]

    @property
    def inner(self) -> Method:
        if self.method not in BY_NAME:
            raise ParetolensError(f"The method {self.method!r} cannot search inside a rule.")
        return BY_NAME[self.method](**self.options)

    def start(self, brief: Brief, hints: Hints | None = None) -> Search:
        """The `hints` that lie inside the rule open the search."""
        inner, subspace = self.inner, _Subspace(brief.space, self.ranges)
        if isinstance(inner, Given):  # its options are codes of the whole space
            if not subspace.holds(np.array(inner.codes, dtype=float)).all():
                raise ParetolensError("A design that was given lies outside the rule.")
            return inner.start(brief)
        known, inside = brief.known, subspace.holds(brief.known.X)
        for design in np.intersect1d(inner.starts_from, known.ids[~inside]):
            raise ParetolensError(
                f"Design {design} lies outside the rule, so a search inside cannot start from it."
            )
        if not subspace.space.free.any():
            return Given(subspace.outward(subspace.space.lower[None]).tolist()).start(brief)
        narrowed = replace(
            brief,
            space=subspace.space,
            known=replace(known[inside], X=subspace.inward(known.X[inside])),
            is_new=lambda X: brief.is_new(subspace.outward(X)),
        )
        if brief.draws is not None:
            draws = brief.draws[subspace.holds(brief.draws.X)]
            narrowed = replace(narrowed, draws=replace(draws, X=subspace.inward(draws.X)))
        if hints is not None:
            hints = hints[subspace.holds(hints.X)]
            hints = replace(hints, X=subspace.inward(hints.X))
        return _Confined(start_from(hints, inner, narrowed), subspace)


class _Subspace:
    """The inside of a rule as a box. Discrete codes close up over the values that are left out."""

    def __init__(self, whole: Space, ranges: list[dict[str, Any]]) -> None:
        self._lower, self._upper = whole.lower.copy(), whole.upper.copy()
        self._holes = {r["column"]: np.array(r["excluded"]) for r in ranges if r["excluded"]}
        for each in ranges:
            self._lower[each["column"]], self._upper[each["column"]] = each["lower"], each["upper"]
        upper = self._upper.copy()
        for column, holes in self._holes.items():
            upper[column] -= len(holes) * whole.discrete[column]
        self.space = replace(whole, lower=self._lower, upper=upper)

    def holds(self, X: Floats) -> Mask:
        inside = np.logical_and.reduce((self._lower <= X) & (self._upper >= X), axis=1)
        for column, holes in self._holes.items():
            inside &= ~np.isin(X[:, column], holes)
        return inside

    def inward(self, X: Floats) -> Floats:
        X = X.copy()
        for column, holes in self._holes.items():
            if self.space.discrete[column]:
                X[:, column] -= np.searchsorted(holes, X[:, column])
        return X

    def outward(self, X: Floats) -> Floats:
        X = self.space.snap(X)
        for column, holes in self._holes.items():
            codes = X[:, column]
            for hole in holes:
                if self.space.discrete[column]:
                    codes += codes >= hole
                else:
                    codes[codes == hole] = np.nextafter(hole, np.inf)
        return X


class _Confined(Search):
    """Translates codes between a search of the subspace and the run."""

    def __init__(self, search: Search, subspace: _Subspace) -> None:
        self._search, self._subspace = search, subspace
        self._asked = np.zeros((0, len(subspace.space)))
        self.doing, self.costly = search.doing, search.costly

    def ask(self, most: int) -> Floats:
        self._asked = np.array(self._search.ask(most))
        self.doing = self._search.doing
        return self._subspace.outward(self._asked) if len(self._asked) else self._asked

    def tell(self, results: Results) -> None:
        self._search.costly = self.costly
        self._search.tell(replace(results, X=self._asked))

    def again(self, most: int) -> Results | None:
        designs = self._search.again(most)
        return None if designs is None else replace(designs, X=self._subspace.outward(designs.X))

    def tell_again(self, results: Results) -> None:
        self._search.tell_again(replace(results, X=self._subspace.inward(results.X)))
