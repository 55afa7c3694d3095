"""The run loop: ask a method, evaluate through the gate, tell it, and heed commands."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from paretolens.arrays import Floats, Ints, Mask
from paretolens.errors import ParetolensError
from paretolens.evaluation.gate import Gate
from paretolens.evaluation.ledger import AWAITING, Ledger, Status
from paretolens.evaluation.seen import Seen
from paretolens.evaluation.workers import open_workers
from paretolens.preference.steps import Preferences
from paretolens.problem.problem import Problem
from paretolens.search.given import Given, Repeat, Retry
from paretolens.search.protocol import Brief, Method, Search
from paretolens.search.within import Within
from paretolens.study.log.reader import LogReader
from paretolens.study.revising.history import History
from paretolens.study.running import hints
from paretolens.study.running.completing import promising
from paretolens.study.running.link import StudyLink
from paretolens.study.running.settling import Settling
from paretolens.study.running.steering import Steering
from paretolens.study.store import model_record, revisions
from paretolens.study.store.database import Store
from paretolens.study.store.ending import Ending
from paretolens.study.store.runs import Plan, Run, Runs, Turn

_NAP = 0.02  # seconds between looks at the commands, while paused or paced
_MOST_FREE_BATCHES = 10_000  # a method that only repeats itself would never spend its budget


class Orphaned(KeyboardInterrupt):
    """Whoever started the run has died, so nobody meant to stop it."""


class _Stop(Exception):
    pass


def run(store: Store, runs: Runs, history: History, problem: Problem, plan: Plan) -> Run:
    """Carry out a plan in this process, starting from the designs that the study holds."""
    if not history.current.source and problem.model is None and problem.variables:
        raise ParetolensError(
            "This study has no model to run; have it suggest experiments, and record their results."
        )
    if problem.model is None:
        raise ParetolensError(
            "This study has no model to run; a Python or program model is passed again, as in "
            "Study.open(path, problem=problem)."
        )
    _check_noise(problem, plan.method)
    with (
        runs.exclusive(),
        store.streaming(),
        contextlib.closing(
            open_workers(problem, plan.workers, plan.time_limit, plan.client)
        ) as workers,
    ):
        if revisions.read(store).current.id != history.current.id:
            raise ParetolensError("The problem has just been revised elsewhere; run again.")
        log = LogReader(store, history, problem)
        log.catch_up()
        ids, steering, size = log.usable(), Steering(store, log), store.get("front_size")
        seen = _seen(log, ids, plan)
        # The count is mixed in so that carrying on with the same seed draws new numbers.
        rng = np.random.default_rng([plan.seed, len(ids)])

        def start(budget: int) -> Search:
            held = ids[~np.isin(log.ledger.status[ids], AWAITING) | _is_retried(ids, plan)]
            known = log.ledger.results(held, log.variables()[held])
            brief = Brief(problem.space, known, budget, size, rng, seen.is_new, steering.guidance)
            brief = replace(brief, is_revised=len(history.revisions) > 1)
            brief = replace(brief, draws=log.ledger.draws(known)) if problem.noisy else brief
            return hints.start(plan.method, brief, plan.source, problem)

        search = start(plan.budget)  # now, since a method may refuse the problem
        model_record.renew(store, problem, has_designs=len(ids) > 0)
        number = runs.begin(plan)
        store.checkpoint()  # from here on, a copy of the file shows that a run was under way
        gate = Gate(log.ledger, seen, workers, plan.budget, number)
        settling = Settling(runs, steering) if plan.until_settled else None
        first = promising(log.ledger, ids if plan.method.seeks_whole_front else ids[:0], size)
        with StudyLink(store, runs, number, gate, plan) as link:
            steering.save = link.save
            record, learn = partial(runs.turn, number), partial(runs.learn, number)
            loop = _Loop(search, gate, link, plan, steering, record, learn, settling)
            loop.run(log.ledger, seen, log.variables()[first], start)
        return runs.all()[-1]


def _check_noise(problem: Problem, method: Method) -> None:
    inner = method.inner if isinstance(method, Within) else method
    if problem.noisy and inner.needs_exact_results:
        raise ParetolensError(
            f"The method “{inner.title}” compares designs that lie very close together, which "
            'noise would swamp; use the method "auto".'
        )


def _seen(log: LogReader, ids: Ints, plan: Plan) -> Seen:
    """A design that awaits a result counts as new, and keeps its id."""
    seen = Seen(len(log.ledger.problem.space))
    awaits = np.isin(log.ledger.status[ids], AWAITING)
    awaits |= _is_retried(ids, plan) & (not isinstance(plan.method, Repeat))
    seen.record(ids[~awaits], log.variables()[ids[~awaits]])
    seen.await_again(ids[awaits], log.variables()[ids[awaits]])
    return seen


def _is_retried(ids: Ints, plan: Plan) -> Mask:
    return np.isin(ids, plan.method.designs if isinstance(plan.method, Retry) else [])


@dataclass
class _Loop:
    search: Search
    gate: Gate
    link: StudyLink
    plan: Plan
    steering: Steering
    record: Callable[[Turn], None]
    learn: Callable[..., None]
    settling: Settling | None

    def run(
        self, ledger: Ledger, seen: Seen, incomplete: Floats, start: Callable[[int], Search]
    ) -> None:
        """Complete some designs, search until the end, and leave with the link how it ended."""
        link = self.link
        try:
            if len(incomplete):
                link.doing = lambda: "Completing the most promising of the earlier designs."
                self.gate.submit(incomplete)
                self._wait(0, 0, for_all=True)
                self.gate.enter()
                self.search = start(self.gate.left) if self.gate.left else self.search
            link.doing = lambda: self.search.doing
            has_settled = self._search()
            self._finish()
            link.ending = self._ending(ledger, seen, has_settled)
            link.state = "finished"
        except _Stop:
            link.state = "stopped"
        except KeyboardInterrupt as cause:
            link.state = "interrupted" if isinstance(cause, Orphaned) else "stopped"
            raise
        except BaseException as error:
            link.message, link.state = str(error) or type(error).__name__, "failed"
            raise

    def _ending(self, ledger: Ledger, seen: Seen, has_settled: bool) -> Ending | None:
        """Return None for the plain case, that the budget is spent."""
        spent = self.plan.budget - self.gate.left
        is_repeating = ledger.problem.noisy or isinstance(self.plan.method, Repeat)
        if len(seen) >= ledger.problem.space.size and not is_repeating:
            self.gate.enter()
            return Ending("exhausted", len(seen), int((ledger.status == Status.FAILED).sum()))
        if has_settled:
            return Ending("settled", spent) if spent else Ending("was_settled")
        if self.gate.left and not isinstance(self.plan.method, Retry):
            return Ending("method_done")
        return Ending("unsettled") if self.settling else None

    def _search(self) -> bool:
        """Return whether the front has settled, if the run is to watch for that."""
        gate, settling, free_batches = self.gate, self.settling, 0
        steering, course = self.steering, Preferences()
        while gate.left and free_batches < _MOST_FREE_BATCHES:
            if settling and settling.may_stop():
                return True
            if isinstance(self.search, Search):  # a caller's own need only ask and tell
                self._repeat()
            if not gate.left:
                break
            overlap = self.plan.overlap and not self.search.needs_whole_batches
            began, before = time.monotonic(), gate.left
            X = self.search.ask(min(gate.left, max(1, gate.idle)) if overlap else gate.left)
            if len(X) == 0:
                return False
            if steering.steered_by != course:
                course = steering.steered_by
                self.record(Turn(steering.count, course))
            ids = gate.submit(X)
            share = self._paced(gate.left) - self._paced(before)
            self._wait(began, share, for_all=not overlap or not gate.left)
            arrived = gate.enter()
            if overlap and arrived is not None:
                self._tell(arrived.ids, arrived.X)
            elif not overlap and len(ids) == len(X):
                self._tell(ids, X)
            steering.expire()
            free_batches = free_batches + 1 if gate.left == before else 0
        return settling is not None and settling.is_settled()

    def _repeat(self) -> None:
        gate, began, before = self.gate, time.monotonic(), self.gate.left
        if (designs := self.search.again(gate.left)) is not None and len(designs):
            gate.submit_again(designs.ids, designs.X)
            self._wait(began, self._paced(gate.left) - self._paced(before), for_all=True)
            self.search.tell_again(gate.draws())

    def _paced(self, left: int) -> float:
        """Return the share of a paced run's time that has gone when so much is left of its budget.

        The first tenth of the budget gets half of it, since that is when the front takes shape.
        """
        return math.log1p(80 * (1 - left / self.plan.budget)) / math.log1p(80)

    def _tell(self, ids: Ints, X: Floats) -> None:
        search = self.search
        if search.costly is None and self.gate.opening.is_costly is not None:
            search.costly = self.gate.opening.is_costly
            self.learn(costly=search.costly)
        search.tell(self.gate.results(ids, X))

    def _finish(self) -> None:
        """Wait for what overlapping has left out. A design tried by hand may well fail."""
        if self.gate.has_work():
            self._wait(0, 0, for_all=True)
        if not isinstance(self.plan.method, Given | Retry):
            self.gate.opening.check(is_over=True)

    def _wait(self, began: float, share: float, *, for_all: bool) -> None:
        """See all work through, or enough to free a worker, and take its `share` of the pace."""
        gate, link = self.gate, self.link
        while True:
            if link.error:
                raise link.error
            if link.command == "stop":
                raise _Stop
            while link.requests:
                gate.submit(np.array([link.requests.popleft()]), urgent=True)
            paused = link.command == "pause"
            has_work = gate.has_work(paused=paused)
            link.state = "paused" if paused and not has_work else "running"
            early = began + share * link.pace - time.monotonic()
            if has_work and (for_all or paused or early > 0 or not gate.idle):
                gate.advance(paused=paused)
                if not isinstance(self.plan.method, Retry):  # which expects failures
                    gate.opening.check()
                if gate.workers.blocks:
                    link.save_if_due()
            elif paused or early > 0:
                time.sleep(_NAP if paused else min(_NAP, early))
            else:
                return
