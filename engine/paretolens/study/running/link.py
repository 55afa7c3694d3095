"""A run's link to its study: results go out and commands come in, by the clock."""

import itertools
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter
from typing import Self

from paretolens.evaluation.batch import Batch
from paretolens.evaluation.gate import Gate
from paretolens.search.given import Retry
from paretolens.study.log import chunks, thinning
from paretolens.study.store import model_record
from paretolens.study.store.database import Store
from paretolens.study.store.ending import Ending
from paretolens.study.store.runs import Command, Plan, Runs, State

_BEAT = 0.1  # seconds between looks at the study
_CHECKPOINT = 2.0  # seconds that the study's own file may be behind its write-ahead log


class StudyLink:
    """A thread, so that it goes on while the run itself is inside a slow call of the model.

    The run reads `command`, `pace`, `requests` and `error`, and sets `state`, and at its end
    `ending`, or an error's `message`. Until then, `doing` gives the message. Leaving the context
    stores whatever is left.
    """

    def __init__(self, store: Store, runs: Runs, run: int, gate: Gate, plan: Plan) -> None:
        self.command: Command = "run"
        self.pace = plan.pace
        self.requests: deque[list[float]] = deque()
        self.error: Exception | None = None
        self.state: State = "running"
        self.message = ""
        self.ending: Ending | None = None
        self.doing: Callable[[], str] = lambda: ""
        self._store, self._runs, self._run, self._gate = store, runs, run, gate
        self._reported: tuple[State, str] = (self.state, "")
        self._purpose: chunks.Purpose = "retry" if isinstance(plan.method, Retry) else "result"
        self._scrubber = model_record.scrubber(store)
        self._helped = -math.inf
        self._checkpointed, self._is_file_behind = time.monotonic(), False
        self._done = threading.Event()
        self._saving = threading.Lock()
        self._thread = threading.Thread(target=self._beat, name="paretolens-link", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._done.set()
        self._thread.join()
        self.save()

    def save(self) -> None:
        """Store the results that have arrived, without waiting for the next beat."""
        with self._saving:
            self._save()
            if self._is_file_behind and time.monotonic() > self._checkpointed + _CHECKPOINT:
                self._is_file_behind = not self._store.checkpoint()
                self._checkpointed = time.monotonic()

    def save_if_due(self) -> None:
        """Keep the beat from the run's own thread, for a model that lets no other thread run."""
        if time.monotonic() > self._helped + _BEAT:
            self.save()
            self._helped = time.monotonic()

    def _beat(self) -> None:
        try:
            while not self._done.wait(_BEAT):
                self.save()
                self.command, self.pace, requests = self._runs.orders(self._run)
                self.requests += requests
        except Exception as error:
            self.error = error

    def _save(self) -> None:
        state = self.state  # read first: a state must never be stored ahead of its designs
        batches = self._gate.unsaved()
        message = self.doing() if state in ("running", "paused") else self.message
        message = self._scrubber.text(message)
        if not batches and (state, message) == self._reported:
            return
        with self._store.writing():
            for round_of_repeats, group in itertools.groupby(batches, key=itemgetter(0)):
                batch = Batch.join([batch for _, batch in group])
                batch = replace(batch, errors=self._scrubber.reasons(batch.errors))
                chunks.append(
                    self._store, batch, self._run, "repeat" if round_of_repeats else self._purpose
                )
                thinning.thin(self._store, batch)
            self._runs.report(self._run, state, sum(len(b.ids) for _, b in batches), message)
            if state == "finished" and self.ending:
                self._runs.end(self._run, self.ending)
        self._gate.mark_saved(len(batches))
        self._reported, self._is_file_behind = (state, message), True
