"""A study at one moment, and every question that the page asks of it."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from paretolens.arrays import Ints
from paretolens.errors import ParetolensError
from paretolens.evaluation.ledger import WITH_RESULT, Status
from paretolens.preference.advice import Advice
from paretolens.preference.steps import Preferences
from paretolens.problem.naming import ADDRESS, NAMED_BY, Names
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.rules.rule import Rule
from paretolens.search.given import Given, Repeat, Retry
from paretolens.search.stored import KNOWN
from paretolens.study.completeness import Completeness, completeness
from paretolens.study.convergence.progress import Curves, Progress, half_widths
from paretolens.study.experiments.bench import Bench
from paretolens.study.log.notebook import Request
from paretolens.study.noise.telling import Noise
from paretolens.study.revising.carrying import rule_lapse
from paretolens.study.revising.correcting import is_correctable
from paretolens.study.running.trial import evaluated
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.runs import Run
from paretolens.study.store.shortlist import Shortlist
from paretolens.study.tabular import overview
from paretolens.study.views import comparison, explaining, frames, insight
from paretolens.study.views.columns import Column
from paretolens.study.views.failures import FailureGroup, failures
from paretolens.study.views.standings import BY_STATUS, STANDINGS, standings

# How far outside the front a design is still near it, in ranges of the front. The plot's axes take
# in the near designs, so this is the room that the front must leave to others.
_NEAR = 1 / 8
_FEWEST_FOR_A_RANGE = 5  # designs on the front
_MISSES = 5


@dataclass(frozen=True)
class _RunStates:
    """Runs as a key: the verdict on the same designs changes only when their states do."""

    states: tuple[str, ...]
    runs: list[Run] = field(compare=False)


class Memo:
    """What the moments of one study share: each panel asks, and only the first must pay."""

    def __init__(self) -> None:
        self.replayed = functools.lru_cache(4)(Snapshot.until)
        self.advice = functools.lru_cache(4)(Advice)
        self.verdict = functools.lru_cache(2)(
            lambda at, key, wanted: completeness(at, key.runs, wanted)
        )
        self.standings = functools.lru_cache(2)(lambda at, advice: standings(at, advice.ruled_out))
        self.first_suggestion = functools.lru_cache(2)(insight.first_suggestion)
        self.progress = Progress()


@dataclass(frozen=True)
class Contribution:
    """What a run has given: how many designs, how many of them unbeaten, and on the front."""

    run: Run
    title: str
    counts: tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class Moment:
    """It never changes, and changes nothing. Designs go by their ids, values are the user's own."""

    runs: list[Run]
    marks: Shortlist
    preferences: Preferences
    _snapshot: Snapshot = field(repr=False)
    _memo: Memo = field(repr=False)

    # The problem and its columns

    @property
    def problem(self) -> Problem:
        return self._snapshot.problem

    @property
    def revision(self) -> int:
        return self._snapshot.history.current.id

    @property
    def rewrites(self) -> int:
        """It changes when a design does, which the count of designs need not show."""
        return self._snapshot.rewrites

    @property
    def quantities(self) -> dict[str, Quantity]:
        return self._snapshot.quantities

    @property
    def sections(self) -> dict[str, list[Quantity]]:
        """Every column once, under the titles and in the order in which people read a design."""
        return comparison.sections(self._snapshot)

    def column(self, name: str) -> Column:
        return Column(self._snapshot, name)

    @cached_property
    def label(self) -> str | None:
        """The column that names a table's rows: by their names, or else by numbers of its own."""
        if self.names.column:
            return self.names.column
        first = self.ids[:NAMED_BY]
        for name, values in self._snapshot.outputs.items():
            cells = values[first].tolist() if values.dtype == object else []
            if len(set(cells)) == len(first) > 1 and not ADDRESS.match(str(cells[0])):
                return name
        return None

    # Sets of designs

    def __len__(self) -> int:
        return len(self._snapshot)

    def __contains__(self, design: object) -> bool:
        return design in self._snapshot

    @property
    def end(self) -> int:
        """One above the highest id. It exceeds the count while results are still to come."""
        return len(self._snapshot.status)

    @property
    def ids(self) -> Ints:
        return self._snapshot.ids

    @property
    def whole(self) -> Ints:
        """The designs whose variables are kept: all, unless the study is very large."""
        return self._snapshot.whole

    @property
    def nondominated(self) -> Ints:
        return self._snapshot.nondominated

    @property
    def front(self) -> Ints:
        return self._snapshot.front

    @property
    def front_size(self) -> int:
        return self._snapshot.front_size

    def with_objectives(self, *, near_the_front: bool = False) -> Ints:
        """Return the designs that a plot can place."""
        snapshot = self._snapshot
        ids = np.flatnonzero(np.isin(snapshot.status, WITH_RESULT))
        if not near_the_front or len(self.front) < _FEWEST_FOR_A_RANGE:
            return ids
        scaled = snapshot.spread.scale(snapshot.objectives(ids))
        return ids[(np.abs(scaled - 0.5) <= 0.5 + _NEAR).all(axis=1)]

    def current(self, ids: Ints) -> Ints:
        """Leave out the designs that a revision has left without a place in the plots."""
        apart = (Status.SET_ASIDE, Status.INCOMPLETE, Status.HINT)
        return ids[~np.isin(self._snapshot.status[ids], apart)] if self.revision > 1 else ids

    @cached_property
    def standings(self) -> Ints:
        """Each design's position in `STANDINGS`, by id."""
        return self._memo.standings(self._snapshot, self.advice)

    def having(self, standing: str) -> Ints:
        """Return the designs with a standing of `BY_STATUS`, which needs no front worked out."""
        return self._snapshot.having(BY_STATUS[standing])

    def reasons(self, ids: Ints) -> list[str]:
        """Say why each design failed, breaks a limit or is ruled out; others get no words."""
        found = frames.reasons(self._snapshot, ids).tolist()
        if len(self.advice.ruled_out) == 0:
            return found
        return [why or said for why, said in zip(found, self.advice.reasons(ids), strict=True)]

    def failures(self) -> list[FailureGroup]:
        return failures(self._snapshot)

    def why_no_front(self) -> str:
        """Explain why designs have given no front; empty if there is one, or no design."""
        if len(self) == 0 or len(self.nondominated):
            return ""
        if len(misses := self._snapshot.nearest_misses(1)):
            return (
                f"Nothing is feasible so far. The nearest miss is "
                f"{self.names.in_sentence(int(misses[0]))}: {self.reasons(misses)[0]}."
            )
        if self.is_by_hand and len(self.with_objectives()) == 0 and self.due:
            return "The front appears here once the first results are in."
        if len(self.having("failed")) < len(self):
            return str(self.verdict)
        [(reason, _)] = Counter(self.reasons(self.having("failed"))).most_common(1)
        return f"Every design has failed, most often with: {reason}"

    # One design

    def standing(self, design: int) -> str:
        return list(STANDINGS)[self.standings[design]]

    @cached_property
    def names(self) -> Names:
        """For sentences: `names.in_sentence(6)` is "design 6", and `names.listing(ids)` several."""
        return self.marks.names(self._snapshot.names)

    def name_of(self, design: int) -> str:
        """Return the name on the shortlist, else that in the table, else "Design 6"."""
        return self.names.of(design)

    def names_of(self, ids: Iterable[int]) -> list[str]:
        return self.names.each(ids)

    def title(self, design: int) -> str:
        """Return a design's name; for one that has none, with any label that its row has."""
        if self.label is None or self.names.column or self.names.own(design):
            return self.name_of(design)
        return f"{self.name_of(design)}: {self.column(self.label).text(design)}"

    def variables(self, design: int) -> dict[str, Any]:
        if design not in self.whole:
            raise ParetolensError(
                f"This large study has not kept the variables of design {design}."
            )
        return self._snapshot.settings(design)

    def find(self, variables: Mapping[str, Any]) -> int | None:
        return evaluated(self._snapshot, self.problem.encode(dict(variables)))

    def cell(self, design: int, quantity: Quantity) -> comparison.Cell:
        """Return a value in words, with its difference from the baseline."""
        baseline = self.marks.baseline if self.marks.baseline in self else None
        return comparison.cells(self._snapshot, quantity, [design], baseline)[0]

    def better_than(self, design: int) -> Ints:
        return insight.better_in_everything(self._snapshot, design)

    def trades(self, design: int) -> list[insight.Trade]:
        """What the neighbours of an unbeaten design gain and cost."""
        return insight.trades(self._snapshot, design) if design in self.nondominated else []

    def most_improved(self, design: int, run: Run) -> int | None:
        return insight.most_improved(self._snapshot, design, run.id)

    # A table

    @property
    def is_table(self) -> bool:
        return self._snapshot.is_table

    def is_correctable(self, design: int) -> bool:
        return is_correctable(self._snapshot, design)

    def cells(self, design: int) -> dict[str, Any]:
        """Return a row in the order of `sections`, with words for words, and no formula's value."""
        ids, computed = np.array([design]), self.problem.computed
        found = {}
        for quantity in itertools.chain(*self.sections.values()):
            if not computed or quantity.name not in computed.texts:
                values = self._snapshot.values(quantity.name, ids)
                cells = quantity.scale.cells(values) if quantity.scale else values
                found[quantity.name] = cells.tolist()[0]
        return found

    @cached_property
    def lacking(self) -> Ints:
        """The rows that are unranked for want of a cell."""
        return overview.lacking(self._snapshot)

    def blank(self, design: int) -> overview.Blank:
        return overview.blank(self._snapshot, design, self.names)

    def beaten_by(self, design: int) -> Ints:
        """Return the unbeaten designs that beat this one, the most alike first."""
        return overview.beaten_by(self._snapshot, design)

    def standing_in_words(self, design: int) -> str:
        """Such as "Beaten by Oak" or "Breaks a limit: Price is above 900 $"."""
        title, [why] = STANDINGS[self.standing(design)].title, self.reasons(np.array([design]))
        if self.is_table and title == STANDINGS["beaten"].title:
            return overview.beaten_in_words(self._snapshot, design, self.names)
        return f"{title}: {why}" if why else title

    # Experiments and noise

    @property
    def is_by_hand(self) -> bool:
        return self._snapshot.is_by_hand

    @property
    def due(self) -> list[Request]:
        return self._snapshot.due

    @property
    def bench(self) -> Bench:
        return Bench(self._snapshot)

    @cached_property
    def noise(self) -> Noise:
        return Noise(self._snapshot, self.names)

    # Choosing

    @cached_property
    def advice(self) -> Advice:
        return self._memo.advice(self._snapshot, self.preferences, self.marks.given)

    @property
    def recommended(self) -> int | None:
        """None until the person has said what they prefer."""
        return self.advice.recommended if self.preferences.steps else None

    @cached_property
    def suggested(self) -> insight.Suggestion | None:
        """The design to look at first: the recommended one, or else the best compromise."""
        if self.recommended is not None:
            return insight.Suggestion("Recommended", self.recommended)
        return self._memo.first_suggestion(self._snapshot)

    def suggestions(self) -> dict[str, list[insight.Suggestion]]:
        """Return the designs to look at first, under titles."""
        snapshot = self._snapshot
        misses = [] if len(self.front) else snapshot.nearest_misses(_MISSES).tolist()
        parts = {
            "Compromises": insight.knee_designs(snapshot),
            "Best in one objective": insight.best_designs(snapshot),
            "Separate groups on the front": insight.group_designs(snapshot),
            "Nearest to feasible": [insight.Suggestion(self.name_of(m), m) for m in misses],
        }
        return {title: found for title, found in parts.items() if found}

    def comparison(self) -> comparison.Comparison:
        return comparison.compare(self._snapshot, self.marks)

    # Rules

    def rules(self, ids: Ints, against: str, min_significance: float) -> list[Rule]:
        return explaining.explain(self._snapshot, ids, against, min_significance)

    def recount(self, rule: Rule, ids: Ints, against: str, min_significance: float) -> Rule:
        return explaining.recount(self._snapshot, rule, ids, against, min_significance)

    def traits(self, ids: Ints, against: str) -> list[Rule]:
        return explaining.shared_traits(self._snapshot, ids, against)

    def neighbourhood(self, design: int) -> Ints:
        return insight.neighbourhood(self._snapshot, design)

    def count_on_front(self, rule: Rule) -> Rule:
        return explaining.load_rule(self._snapshot, rule)

    def lapse(self, rule: Rule) -> str:
        """Say why a rule means nothing for the problem as it stands; empty if it does."""
        return rule_lapse(rule, self.problem)

    def covered_by(self, rule: Rule) -> Ints:
        return explaining.covered_ids(self._snapshot, rule)

    # The search

    @property
    def verdict(self) -> Completeness:
        states = tuple(run.state for run in self.runs)
        wanted = self.advice if self.is_by_hand else None
        return self._memo.verdict(self._snapshot, _RunStates(states, self.runs), wanted)

    def curves(self) -> Curves:
        return self._memo.progress.update(self._snapshot, self.runs)

    def half_widths(self) -> dict[str, float]:
        """How far the archiver's Δ box reaches in each objective; empty if there is none."""
        return half_widths(self._snapshot)

    @property
    def last_search(self) -> Run | None:
        searches = (
            run for run in self.runs if run.method not in (Given.name, Retry.name, Repeat.name)
        )
        return next(reversed(list(searches)), None)

    @property
    def last_run(self) -> Run | None:
        """The last search, or a later try of failed designs."""
        return next((run for run in reversed(self.runs) if run.method != Given.name), None)

    def run_of(self, ids: Ints) -> Ints:
        """Return the id of the run that made each design, and 0 for a table's rows."""
        return self._snapshot.run[ids].astype(np.int64)

    def origins(self) -> dict[str, list[int]]:
        """Name where designs come from, with the runs' ids. Those tried by hand go together."""
        by_hand = [run.id for run in self.runs if run.method == Given.name]
        searches = {f"Run {run.id}": [run.id] for run in self.runs if run.id not in by_hand}
        return searches | {
            Given.title: by_hand,
            ("Experiments" if self.is_by_hand else "Table"): [0],
        }

    def contributions(self) -> list[Contribution]:
        made, unbeaten, on_front = (
            np.bincount(self.run_of(ids), minlength=self.runs[-1].id + 1).tolist()
            for ids in (self.ids, self.nondominated, self.front)
        )
        return [
            Contribution(
                run, KNOWN[run.method].title, (made[run.id], unbeaten[run.id], on_front[run.id])
            )
            for run in self.runs
        ]
