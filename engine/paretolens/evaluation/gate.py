"""Every design passes through here on its way to the model."""

import math
import threading
from collections import deque

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.evaluation.batch import Batch, Results
from paretolens.evaluation.ledger import Ledger
from paretolens.evaluation.seen import Seen
from paretolens.evaluation.workers import Workers


class Gate:
    """Hands out ids, spends at most `budget`, and answers a repeated design from the ledger.

    One thread submits and advances; another may take the unsaved results at any time.
    """

    def __init__(self, ledger: Ledger, seen: Seen, workers: Workers, budget: int, run: int) -> None:
        self.left = budget
        self._ledger, self._seen, self._workers, self._run = ledger, seen, workers, run
        self._next_id = ledger.length
        self._queue: deque[tuple[Ints, Floats]] = deque()
        self._urgent: deque[tuple[Ints, Floats]] = deque()
        self._unentered: list[Batch] = []
        self._unsaved: list[Batch] = []
        self._lock = threading.Lock()

    def submit(self, X: Floats, *, urgent: bool = False) -> Ints:
        """Queue the new rows of X, and return the ids of as many rows as the budget reaches."""
        ids, new = self._seen.assign(X, self._next_id, self.left)
        self._next_id += len(new)
        self.left -= len(new)
        vectorized = self._ledger.problem.vectorized
        step = max(1, math.ceil(len(new) / self._workers.count)) if vectorized else 1
        pieces = (new[start : start + step] for start in range(0, len(new), step))
        (self._urgent if urgent else self._queue).extend((ids[rows], X[rows]) for rows in pieces)
        return ids

    def has_work(self, *, paused: bool = False) -> bool:
        return bool(self._workers.busy or self._urgent or (self._queue and not paused))

    def advance(self, *, paused: bool = False) -> None:
        """Give idle workers work, only urgent work while paused, and take in what has finished."""
        for queue in (self._urgent,) if paused else (self._urgent, self._queue):
            while queue and self._workers.busy < self._workers.count:
                self._workers.start(*queue.popleft())
        arrived = self._workers.collect()
        with self._lock:
            self._unsaved += arrived
        self._unentered += arrived

    def results(self, ids: Ints, X: Floats) -> Results:
        """Return submitted designs in the order asked, once `has_work` is false."""
        if self._unentered:
            self._ledger.add(Batch.join(self._unentered), self._run)
            self._unentered = []
        return self._ledger.results(ids, np.array(X))

    def unsaved(self) -> list[Batch]:
        with self._lock:
            return list(self._unsaved)

    def mark_saved(self, count: int) -> None:
        with self._lock:
            del self._unsaved[:count]
