"""The run loop: ask a method, evaluate through the gate, tell it, and heed commands."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from paretolens.errors import ParetolensError
from paretolens.evaluation.gate import Gate
from paretolens.evaluation.seen import Seen
from paretolens.evaluation.workers import hire
from paretolens.preference.steps import Preferences
from paretolens.problem.problem import Problem
from paretolens.search.protocol import Brief, Search, Told
from paretolens.study.keeper import Keeper
from paretolens.study.log import LogReader
from paretolens.study.runs import NOTHING_MORE, Plan, Run, Runs, Turn
from paretolens.study.settling import Settling
from paretolens.study.steering import Steering
from paretolens.study.store import Store

_NAP = 0.02  # seconds between looks at the commands, while paused or paced
_MOST_FREE_BATCHES = 10_000  # a method that only repeats itself would never spend its budget


class _Stop(Exception):
    pass


def run(store: Store, runs: Runs, problem: Problem, plan: Plan) -> Run:
    """Carry out a plan in this process, starting from the designs that the study holds."""
    if problem.model is None:
        raise ParetolensError(
            "This study has no model to run; a Python model is passed again, as in "
            "Study.open(path, problem=problem)."
        )
    with (
        runs.exclusive(),
        store.streaming(),
        contextlib.closing(hire(problem, plan.workers)) as workers,
    ):
        log, seen = LogReader(store, problem), Seen(len(problem.space))
        log.catch_up()
        ids = np.flatnonzero(log.ledger.status)
        known = log.ledger.results(ids, log.variables()[ids])
        seen.record(ids, known.X)
        # The count is mixed in so that carrying on with the same seed draws new numbers.
        rng = np.random.default_rng([plan.seed, len(ids)])
        size, steering = store.get("front_size"), Steering(store, log)
        brief = Brief(
            problem.space, known, ids, plan.budget, size, rng, seen.is_new, steering.guidance
        )
        search = plan.method.start(brief)
        number = runs.begin(plan)
        gate = Gate(log.ledger, seen, workers, plan.budget, number)
        settling = Settling(runs, steering) if plan.until_settled else None
        with Keeper(store, runs, number, gate, plan.pace) as keeper:
            steering.save = keeper.save
            record = partial(runs.turn, number)
            _Loop(search, gate, keeper, plan.budget, steering, record, settling).run(problem, seen)
        return runs.all()[-1]


@dataclass
class _Loop:
    search: Search
    gate: Gate
    keeper: Keeper
    budget: int
    steering: Steering
    record: Callable[[Turn], None]
    settling: Settling | None

    def run(self, problem: Problem, seen: Seen) -> None:
        """Search until the end, and leave with the keeper how it ended."""
        keeper = self.keeper
        try:
            has_settled = self._search()
            if len(seen) >= problem.space.size:
                keeper.message = f"The space is exhausted: all {len(seen):,} designs are evaluated."
            elif has_settled and self.gate.left == self.budget:
                keeper.message = "The front had already settled, so nothing was evaluated."
            elif has_settled:
                spent = self.budget - self.gate.left
                keeper.message = f"Stopped because the front settled, after {spent:,} evaluations."
            elif self.gate.left:
                keeper.message = NOTHING_MORE
            elif self.settling:
                keeper.message = "The budget ran out before the front settled."
            keeper.state = "finished"
        except _Stop:
            keeper.state = "stopped"
        except KeyboardInterrupt:
            keeper.state = "stopped"
            raise
        except BaseException as error:
            keeper.message, keeper.state = str(error) or type(error).__name__, "failed"
            raise

    def _search(self) -> bool:
        """Return whether the front has settled, if the run is to watch for that."""
        gate, settling, free_batches = self.gate, self.settling, 0
        steering, course = self.steering, Preferences()
        while gate.left and free_batches < _MOST_FREE_BATCHES:
            if settling and settling.may_stop():
                return True
            began, before = time.monotonic(), gate.left
            X = self.search.ask(gate.left)
            if len(X) == 0:
                return False
            if steering.steered_by != course:
                course = steering.steered_by
                self.record(Turn(steering.count, course))
            ids = gate.submit(X)
            self._wait(began, (before - gate.left) / self.budget)
            results = gate.results(ids, X[: len(ids)])  # this also enters them in the ledger
            if len(ids) == len(X):
                self.search.tell(Told(results.X, results.F, results.G, ids))
            steering.expire()
            free_batches = free_batches + 1 if gate.left == before else 0
        return settling is not None and settling.is_settled()

    def _wait(self, began: float, share: float) -> None:
        """See the work that is out through, and take as long as its `share` of the pace."""
        gate, keeper = self.gate, self.keeper
        while True:
            if keeper.error:
                raise keeper.error
            if keeper.command == "stop":
                raise _Stop
            while keeper.requests:
                gate.submit(np.array([keeper.requests.popleft()]), urgent=True)
            paused = keeper.command == "pause"
            has_work = gate.has_work(paused=paused)
            keeper.state = "paused" if paused and not has_work else "running"
            early = began + share * keeper.pace - time.monotonic()
            if has_work:
                gate.advance(paused=paused)
            elif paused or early > 0:
                time.sleep(_NAP if paused else min(_NAP, early))
            else:
                return
