"""Every design passes through here on its way to the model."""

import math
import threading
from collections import deque

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.evaluation.batch import Batch, Results
from paretolens.evaluation.ledger import Ledger, results_of
from paretolens.evaluation.opening import Opening
from paretolens.evaluation.seen import Seen
from paretolens.evaluation.workers import Workers


class Gate:
    """Hands out ids, spends at most `budget`, and answers a repeated design from the ledger.

    One thread submits and advances; another may take the unsaved results at any time.
    """

    def __init__(self, ledger: Ledger, seen: Seen, workers: Workers, budget: int, run: int) -> None:
        self.left = budget
        self.workers = workers
        self.opening = Opening(ledger.problem, ledger.status[: ledger.length])
        self._ledger, self._seen, self._run = ledger, seen, run
        self._next_id = ledger.length
        self._queue: deque[tuple[Ints, Floats]] = deque()
        self._urgent: deque[tuple[Ints, Floats]] = deque()
        self._unentered: list[Batch] = []
        self._unsaved: list[tuple[int, Batch]] = []
        self._again: set[int] = set()  # the ids of the repeats that are out
        self._round = 0  # of repeats
        self._lock = threading.Lock()

    def submit(self, X: Floats, *, urgent: bool = False) -> Ints:
        """Queue the new rows of X, and return the ids of as many rows as the budget reaches."""
        ids, new = self._seen.assign(X, self._next_id, self.left)
        self._next_id = max(self._next_id, int(ids.max(initial=-1)) + 1)
        self.opening.expect(ids[new])
        self._send(ids[new], X[new], self._urgent if urgent else self._queue)
        return ids

    def submit_again(self, ids: Ints, X: Floats) -> None:
        """Queue distinct designs for one more evaluation, when no other repeats are out."""
        ids, X = ids[: self.left], X[: self.left]
        self._again, self._round = set(ids.tolist()), self._round + 1
        self._send(ids, X, self._queue)

    def _send(self, ids: Ints, X: Floats, queue: deque[tuple[Ints, Floats]]) -> None:
        self.left -= len(ids)
        # A time limit is for one design, so under one a vectorized model gets them singly too.
        together = self._ledger.problem.vectorized and self.workers.time_limit is None
        step = max(1, math.ceil(len(ids) / self.workers.count)) if together else 1
        pieces = (slice(start, start + step) for start in range(0, len(ids), step))
        queue.extend((ids[rows], X[rows]) for rows in pieces)

    def has_work(self, *, paused: bool = False) -> bool:
        return bool(self.workers.busy or self._urgent or (self._queue and not paused))

    @property
    def idle(self) -> int:
        """How many workers would have nothing to do if all that is queued were handed out."""
        return max(0, self.workers.count - self.workers.busy - len(self._queue) - len(self._urgent))

    def advance(self, *, paused: bool = False) -> None:
        """Give idle workers work, only urgent work while paused, and take in what has finished."""
        for queue in (self._urgent,) if paused else (self._urgent, self._queue):
            while queue and self.workers.busy < self.workers.count:
                self.workers.start(*queue.popleft())
        arrived = self.workers.collect()
        with self._lock:
            self._unsaved += [(self._round * (b.ids[0] in self._again), b) for b in arrived]
        self._unentered += arrived
        for batch in arrived:
            self.opening.note(batch)

    def results(self, ids: Ints, X: Floats) -> Results:
        """Return submitted designs in the order asked, once `has_work` is false."""
        self.enter()
        return self._ledger.results(ids, np.array(X))

    def enter(self) -> Batch | None:
        """Enter in the ledger what has arrived since the last time, and return it."""
        if not self._unentered:
            return None
        batch, self._unentered = Batch.join(self._unentered), []
        self._ledger.add(batch, self._run)
        return batch

    def draws(self) -> Results:
        """Enter the repeats, and return them as they came out, once `has_work` is false."""
        arrived, again = self._unentered, self._again
        batch = Batch.join([each for each in arrived if each.ids[0] in again])
        self._unentered, self._again = [each for each in arrived if each.ids[0] not in again], set()
        batch = batch[np.argsort(batch.ids)]
        self._ledger.repeat(batch)
        return results_of(self._ledger.problem, batch)

    def unsaved(self) -> list[tuple[int, Batch]]:
        """Return each batch with its round of repeats, or 0 if it is none."""
        with self._lock:
            return list(self._unsaved)

    def mark_saved(self, count: int) -> None:
        with self._lock:
            del self._unsaved[:count]
