"""Turn the study's preferences into guidance for the method that is running."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.preference.advice import Advice
from paretolens.preference.designs import point_of
from paretolens.preference.meaning import Aim
from paretolens.preference.steps import Preferences
from paretolens.problem.goals import Limit
from paretolens.problem.quantity import as_numbers
from paretolens.search.protocol import Guidance
from paretolens.study.log.reader import LogReader
from paretolens.study.snapshot import Snapshot
from paretolens.study.store import preferences
from paretolens.study.store.database import Store

_GROWTH = 1.1  # between looks at the front, so that all of them together cost a few times the last


class Steering:
    """Guidance is renewed by the count of designs and never by the clock, so a run is repeatable.

    `log` is the run's own, whose ledger is ahead of the study file. `save` closes that gap.
    `steered_by` holds the preferences behind the last guidance, and no steps if there was none or
    the method never asks for it.
    """

    def __init__(self, store: Store, log: LogReader) -> None:
        self.steered_by = Preferences()
        self.save: Callable[[], None] = lambda: None
        self._store, self._log = store, log
        self._stored = LogReader(store, log.history, log.ledger.problem)
        self._said = Preferences()
        self._revision = self._next = 0
        self._latest: Snapshot | None = None
        self._current: Guidance | None = None
        self._is_due, self._is_heeded = True, False

    @property
    def count(self) -> int:
        """The id of the next design."""
        return self._log.ledger.length

    def guidance(self) -> Guidance | None:
        """Return the guidance for the next batch. It stays the same until `expire`."""
        if self._is_due:
            self._is_due, self._is_heeded = False, True
            self._refresh()
        return self._current

    def wanted(self) -> Preferences:
        """Return what would steer the next batch. A method that takes no guidance stays free."""
        if self._is_heeded:
            self.guidance()
        return self.steered_by

    def expire(self) -> None:
        self._is_due = True

    def _refresh(self) -> None:
        """Look at the steps, and at the front if it has grown enough."""
        said, count = in_force(self._store), self.count
        if said != self._said:
            self._said, self._revision = said, self._revision + 1
        elif not said.steps or count < self._next:
            return
        advice = Advice(self.snapshot(), said)
        self._current = self._guidance(advice) if advice.narrows else None
        self.steered_by = said if self._current else Preferences()
        has_front = bool(said.steps) and len(advice.weighing.field.feasible) > 0
        self._next = int(count * _GROWTH) + 1 if has_front else 0

    def snapshot(self) -> Snapshot:
        """Picture the run's ledger."""
        size = self._store.get("front_size")
        self._latest = Snapshot.take(self._log, size, self._latest, self._variables)
        return self._latest

    def _variables(self) -> Floats:
        """Read them back, since a run does not keep them. Only noise or a limit needs them."""
        self.save()
        self._stored.catch_up()
        return self._stored.variables()

    def _guidance(self, advice: Advice) -> Guidance:
        field, ceiling = advice.weighing.field, ceiling_of(advice)

        def excess(F: Floats, ids: Ints) -> Floats:
            columns = [self._excess(limit, F, ids) for limit in field.limits]
            if ceiling is not None:
                columns += list(((F - ceiling) / field.scale.span).T)
            return np.array(columns).reshape(len(columns), len(F)).T

        return replace(direction_of(advice), revision=self._revision, excess=excess)

    def _excess(self, limit: Limit, F: Floats, ids: Ints) -> Floats:
        """Rows that are not designs of the study keep every limit but those on objectives."""
        ledger, name = self._log.ledger, limit.constraint.name
        problem, values, is_held = ledger.problem, np.full(len(F), limit.bound), ids >= 0
        objectives, variables = (
            [q.name for q in of] for of in (problem.objectives, problem.variables)
        )
        if name in objectives:
            values = (F * problem.signs)[:, objectives.index(name)]
        elif name in variables:
            values[is_held] = as_numbers(problem.decode(self._variables()[ids[is_held]])[name])
        else:
            values[is_held] = as_numbers(ledger.outputs[name][ids[is_held]])
        return limit.beyond(values) / limit.scale


def in_force(store: Store) -> Preferences:
    said = preferences.read(store)
    return Preferences(tuple(step for step in said.steps if not step.lapse), said.spread)


def direction_of(advice: Advice) -> Guidance:
    """Return where the preferences lead, without their limits."""
    weighing, field = advice.weighing, advice.weighing.field
    aim = weighing.aim if weighing.aim_leads else None
    if aim is None:
        best = advice.recommended if weighing.has_answers else None
        aim = Aim(field.scale.ideal if best is None else point_of(field.designs, best))
    achievement = partial(aim.achievement, scale=field.scale)
    return Guidance(0, field.scale, advice.reach, achievement, lambda F, ids: F[:, :0])


def ceiling_of(advice: Advice) -> Floats | None:
    """Return the worst minimised objectives that a trade-off allows."""
    weighing = advice.weighing
    aim = (weighing.aim if weighing.aim_leads else None) or weighing.ceiling
    return None if aim is None else aim.ceiling
