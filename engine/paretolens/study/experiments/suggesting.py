"""Choose the next experiments of a study, and say why each is worth making."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from paretolens import wording
from paretolens.arrays import Floats, Mask
from paretolens.evaluation.ledger import WITH_RESULT, Status
from paretolens.evaluation.seen import Seen
from paretolens.front.dominance import dominates
from paretolens.preference.advice import Advice
from paretolens.problem.goals import Limit
from paretolens.problem.quantity import as_numbers
from paretolens.search.experiments import plan
from paretolens.search.experiments.beliefs import Beliefs, Term, failure_of
from paretolens.search.experiments.choosing import Chooser, Proposal, Wishes
from paretolens.study.running.steering import ceiling_of, direction_of
from paretolens.study.snapshot import Snapshot
from paretolens.surrogates.effort import one_thread

MOST_INPUTS = 300  # columns of the unit box
_STEPS = 200  # the fewest round values in the range of a real variable
_LITTLE = 1e-4  # a gain, as a share of the hypervolume
_RISKY = 0.6  # a chance of keeping the limits, below which it is told


@dataclass(frozen=True, eq=False)
class Suggested:
    x: Floats
    why: str


class Suggester:
    """`advice` is that of the preferences in force; without it, the whole front is sought."""

    def __init__(self, snapshot: Snapshot, advice: Advice | None, rng: np.random.Generator) -> None:
        self._snapshot, self._problem, self._rng = snapshot, snapshot.problem, rng
        self._advice = advice if advice is not None and advice.narrows else None
        self._learning, self._space = snapshot.learning, snapshot.problem.space
        self._seen = Seen(len(self._space))
        ids = snapshot.ids[snapshot.has_variables(snapshot.ids)]
        # What was cancelled is not offered again. An uncoded value makes a design none of these.
        uncoded = [design for values in snapshot.aside.uncoded.values() for design in values]
        ids = np.setdiff1d(ids[snapshot.status[ids] != Status.HINT], uncoded).astype(np.int64)
        self._seen.record(ids, snapshot.X[ids])

    def suggest(self, count: int) -> list[Suggested]:
        """Fewer come back only if no more designs are left."""
        with one_thread():
            if not self.can_predict:
                return self._spread_out(count)
            proposals = self.chooser(
                self._learning.having(Status.PENDING, Status.INCOMPLETE)
            ).choose(count)
            chosen = [
                Suggested(each.x, self._why(each, turn)) for turn, each in enumerate(proposals)
            ]
            self._seen.record(
                np.zeros(len(chosen), np.int64),
                np.array([e.x for e in chosen]).reshape(len(chosen), len(self._space)),
            )
            chosen += self._spread_out(count - len(chosen)) if len(chosen) < count else []
            return [chosen[row] for row in self._rng.permutation(len(chosen))]

    @cached_property
    def can_predict(self) -> bool:
        if self._space.unit_dimension > MOST_INPUTS or len(self._measured) < plan.fewest_results(
            self._space
        ):
            return False
        return all(self._learning.posterior(name) for name in self._problem.required)

    def chooser(self, pending: Floats) -> Chooser:
        problem, posterior = self._problem, self._learning.posterior
        objectives = [
            Term(found, o.sign) for o in problem.objectives if (found := posterior(o.name))
        ]
        limits = [
            Term(found, limit.sign, limit.bound)
            for limit in self._limits
            if (name := limit.constraint.name) in self._snapshot.outputs
            and (found := posterior(name))
        ]
        if self._advice and (ceiling := ceiling_of(self._advice)) is not None:
            pairs = zip(objectives, ceiling, strict=True)
            limits += [replace(term, offset=term.sign * end) for term, end in pairs if end < np.inf]
        beliefs = Beliefs(self._space, objectives, limits, self._failure)
        guidance = direction_of(self._advice) if self._advice else None
        return Chooser(beliefs, self._measured, pending, Wishes(self._allowed, guidance), self._rng)

    @cached_property
    def _measured(self) -> Floats:
        return self._learning.having(*WITH_RESULT)

    @cached_property
    def _failure(self) -> Term | None:
        return failure_of(self._space, self._measured, self._learning.having(Status.FAILED))

    @cached_property
    def _limits(self) -> list[Limit]:
        return [
            *self._problem.limits,
            *(self._advice.weighing.field.limits if self._advice else ()),
        ]

    def _spread_out(self, count: int) -> list[Suggested]:
        known = self._learning.designs[1]
        X = plan.extended(self._space, count, known, self._allowed, self._failure, self._rng)
        why = "Spreads the experiments over all settings, to get a first picture."
        return [Suggested(x, why) for x in X]

    def _allowed(self, X: Floats) -> Floats:
        """Round to values that can be set, and drop what is known or surely breaks a limit."""
        X = self._rounded(X)
        X = X[self._seen.is_new(X)]
        sure = self._problem.decode(X) | self._problem.known_values(X)
        keeps: Mask = np.ones(len(X), dtype=bool)
        for limit in (each for each in self._limits if each.constraint.name in sure):
            keeps &= limit.beyond(as_numbers(sure[limit.constraint.name])) <= 0
        return X[keeps]

    def _rounded(self, X: Floats) -> Floats:
        space, X = self._space, X.copy()
        for column in np.flatnonzero(space.free & ~space.discrete).tolist():
            places = -int(np.floor(np.log10((space.upper - space.lower)[column] / _STEPS)))
            is_inside = (space.lower[column] < X[:, column]) & (X[:, column] < space.upper[column])
            X[is_inside, column] = X[is_inside, column].round(places)
        return space.snap(X)

    def _why(self, proposal: Proposal, turn: int) -> str:
        chance = (
            f"about {max(10, round(proposal.chance * 10) * 10)}%"
            if proposal.chance >= 0.05
            else "under 5%"
        )
        if len(self._snapshot.having(Status.OK)) == 0:
            return f"Has one of the best chances of keeping every limit ({chance})."
        risk = "keep every limit" if self._limits else "work"
        caveat = f" Its chance to {risk} is {chance}." if proposal.chance < _RISKY else ""
        return self._hope(proposal, turn) + caveat

    def _hope(self, proposal: Proposal, turn: int) -> str:
        snapshot, problem = self._snapshot, self._problem
        if self._advice and self._advice.reach < np.inf:
            return (
                "May come nearer to what you prefer."
                if turn % 2 == 0
                else "May add an option near what you prefer."
            )
        if proposal.gain < _LITTLE:
            return "Little more is to be gained; this is the most promising of what is left."
        if proposal.explores:
            untried = self._untried(proposal.x)
            return (
                f"Tries {untried} for the first time."
                if untried
                else "Little is known of such settings, so it may surprise."
            )
        ids = snapshot.nondominated
        F = snapshot.objectives(ids)
        if (lead := (F.min(axis=0) - proposal.F) / snapshot.spread.scale.span).max() > 0.01:
            objective = problem.objectives[int(lead.argmax())]
            best = "lowest" if objective.sign > 0 else "highest"
            return f"May give the {best} {wording.in_sentence(objective)} so far."
        if len(beaten := ids[dominates(-F, -proposal.F)]):
            return f"May beat {snapshot.names.listing(beaten, 2)} in every goal."
        return "May fill a gap on the front."

    def _untried(self, x: Floats) -> str:
        variables, labels = self._problem.variables, np.flatnonzero(self._space.unordered).tolist()
        return wording.listing(
            [
                f"{wording.in_sentence(variables[at])} {variables[at].decode(x[at : at + 1])[0]}"
                for at in labels
                if x[at] not in self._measured[:, at]
            ][:2]
        )
