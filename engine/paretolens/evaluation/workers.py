"""Where the model runs: in the calling process, or in several processes of its own."""

import contextlib
import pickle
import signal
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, Protocol

from paretolens.arrays import Floats, Ints
from paretolens.errors import ParetolensError
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.calling import call_model, failure
from paretolens.problem.problem import Problem

_PATIENCE = 0.05  # seconds that `collect` waits, so that the run keeps looking for commands


class Workers(Protocol):
    count: int

    @property
    def busy(self) -> int:
        """How many pieces of work are out."""

    def start(self, ids: Ints, X: Floats) -> None: ...

    def collect(self) -> list[Batch]:
        """Return what has finished, in any order; it may be nothing yet."""

    def close(self) -> None: ...


def hire(problem: Problem, count: int) -> Workers:
    return _Here(problem) if count == 1 else _Processes(problem, count)


class _Here:
    count = 1

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._work: list[tuple[Ints, Floats]] = []

    @property
    def busy(self) -> int:
        return len(self._work)

    def start(self, ids: Ints, X: Floats) -> None:
        self._work.append((ids, X))

    def collect(self) -> list[Batch]:
        return [call_model(self._problem, *self._work.pop())] if self._work else []

    def close(self) -> None:
        self._work.clear()


class _Processes:
    """One executor per worker, so that a crash takes down only the design that caused it."""

    def __init__(self, problem: Problem, count: int) -> None:
        from loky.backend.reduction import dumps

        self.count = count
        try:
            self._pickled = bytes(dumps(problem))
        except Exception as error:
            raise ParetolensError(
                f"The model cannot be sent to other processes ({error}); run it with one worker."
            ) from error
        self._idle: list[Any] = []
        self._out: dict[Future[Batch], tuple[Any, Ints, Floats]] = {}

    @property
    def busy(self) -> int:
        return len(self._out)

    def start(self, ids: Ints, X: Floats) -> None:
        from loky import ProcessPoolExecutor

        if not self._idle:
            self._idle.append(
                ProcessPoolExecutor(1, initializer=_set_up, initargs=(self._pickled,))
            )
        executor = self._idle.pop()
        self._out[executor.submit(_work, ids, X)] = (executor, ids, X)

    def collect(self) -> list[Batch]:
        batches = []
        for future in wait(self._out, _PATIENCE, FIRST_COMPLETED).done:
            executor, ids, X = self._out.pop(future)
            try:
                batches.append(future.result())
                self._idle.append(executor)
            except BrokenExecutor:
                batches.append(failure(ids, X, "the model's process crashed"))
                executor.shutdown(kill_workers=True)
        return batches

    def close(self) -> None:
        for executor in [*self._idle, *(out[0] for out in self._out.values())]:
            with contextlib.suppress(BrokenExecutor):
                executor.shutdown(kill_workers=True)


_problem: Problem  # set once in each worker


def _set_up(pickled: bytes) -> None:
    global _problem
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends us
    _problem = pickle.loads(pickled)


def _work(ids: Ints, X: Floats) -> Batch:
    return call_model(_problem, ids, X)
