"""Follow the log, and work out what each design's evaluations come to under one revision."""

import copy
import itertools
import sqlite3
import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np

from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.ledger import WITH_RESULT, Ledger, Status, rows_of, with_room
from paretolens.evaluation.repeats import CANCELLED, Measurement
from paretolens.problem.problem import Problem
from paretolens.study.log import notebook
from paretolens.study.log.aside import Aside
from paretolens.study.log.chunks import INT, Stretch, stretches
from paretolens.study.log.notebook import Request
from paretolens.study.log.thinning import thinned_below
from paretolens.study.revising.history import History
from paretolens.study.revising.translation import Placed, Translation
from paretolens.study.store.database import Store


class LogReader:
    """Reads each chunk once, and its variables only when they are wanted.

    `problem` is the current one of `history`, perhaps with a model. A design that has lost its
    variables is absent from `ledger.status`, since no run can start from it. Its status is in
    `shelved`, which is 0 for all others. `requests` are the experiments that are due, in order.
    """

    def __init__(self, store: Store, history: History, problem: Problem | None = None) -> None:
        problem = problem or history.current.problem
        averages = problem.noisy or not history.current.source
        self.history, self.ledger = history, Ledger(problem, averages=averages)
        self.requests: tuple[Request, ...] = ()
        self.is_by_hand = False
        self.shelved, self.aside = np.zeros(0, dtype=np.int8), Aside()
        self._store = store
        self._X = self._codes = np.zeros((0, len(history.current.variables)))
        self._ids = np.zeros(0, dtype=np.int64)  # of the rows of _X, once the study is thinned
        self._stretches: list[Stretch] = []
        self._with_variables = self._shelved_below = self._read_below = 0
        self._translations: dict[tuple[int, bool, bool], Translation] = {}
        self._lock = threading.Lock()

    def catch_up(self, last_chunk: int | None = None) -> bool:
        """Bring the ledger up to date, or to the end of a run, and say whether anything was new."""
        ledger = self.ledger
        with self._store.reading() as db, self._lock:
            new = stretches(db, self.history, self._stretches[-1].last if self._stretches else 0)
            new = [stretch for stretch in new if last_chunk is None or stretch.first <= last_chunk]
            for stretch in new:
                self._enter(db, stretch)
                self._stretches.append(stretch)
            self.shelved = with_room(self.shelved, ledger.length, 0)
            if new and (below := thinned_below(self._store)) != self._shelved_below:
                packed = b"".join(ids for (ids,) in db.execute("SELECT ids FROM chunk_variables"))
                lost = np.setdiff1d(np.flatnonzero(ledger.status), np.frombuffer(packed, INT))
                self.shelved[lost], ledger.status[lost] = ledger.status[lost], Status.ABSENT
                self._shelved_below = below
        return bool(new)

    def suppose(self, rows: list[Batch], withdrawn: dict[int, str]) -> None:
        """Enter rows of a table as if they were stored, for a preview. It must be the last read."""
        stretch = Stretch(0, 0, 0, self.history.current.id, "update")
        X = with_room(self.variables(), self.ledger.length + sum(len(b.ids) for b in rows), np.nan)
        for batch in (batch for batch in rows if len(batch.ids)):
            placed = self._translation(stretch).place(batch, np.zeros(len(batch.ids), dtype=bool))
            self._take(stretch, placed)
            X[batch.ids] = placed.batch.X
        self._codes = X
        self._withdraw(withdrawn)

    def usable(self) -> Ints:
        """Return the ids of the designs that a run knows of: those in range, with variables."""
        length = self.ledger.length
        return np.flatnonzero((self.ledger.status[:length] > 0) & ~self.aside.marks(length))

    def variables(self) -> Floats:
        """Return the codes of the designs in the ledger, a row per id. See `Scattered`."""
        with self._lock:
            if self._with_variables == len(self._stretches):
                return self._codes
        with self._store.reading() as db, self._lock:  # in this order, as a viewer takes them
            if self._with_variables < len(self._stretches):
                self._read_variables(db)
                self._codes = self._X
                if self._read_below:
                    self._codes = cast(Floats, Scattered(self._X, self._ids, self.ledger))
            return self._codes

    def _enter(self, db: sqlite3.Connection, stretch: Stretch) -> None:
        if stretch.purpose == "probe":
            return
        if stretch.purpose == "withdrawal":
            self._withdraw(stretch.outputs(db).errors)
        else:
            self._take(stretch, self._placed(db, stretch))

    def _withdraw(self, reasons: dict[int, str]) -> None:
        if not reasons:
            return
        self.requests = tuple(each for each in self.requests if each.design not in reasons)
        ids, why = np.array(list(reasons), dtype=np.int64), np.array(list(reasons.values()))
        gone = {reason: why == reason for reason in set(reasons.values())}
        rows = Batch(ids, np.zeros((len(ids), 0)))
        self.aside = self.aside.entering(Placed(rows, gone), self.ledger.length, keeps_values=True)
        self.ledger.rewrites += 1

    def _take(self, stretch: Stretch, placed: Placed) -> None:
        translation, ledger = self._translation(stretch), self.ledger
        batch, beside = notebook.apart(placed.batch)
        placed, before = replace(placed, batch=batch), ledger.statuses(batch.ids)
        self.is_by_hand |= stretch.is_by_hand
        is_request = stretch.purpose in ("pending", "request")
        numbers = [int(number) for number in beside.get(notebook.NUMBER, ())]
        if is_request or translation.is_of_another_model:
            awaiting = Status.PENDING if is_request else Status.HINT
            ledger.announce(batch.ids[before == Status.ABSENT], awaiting, stretch.run)
            ledger.rewrites += stretch.is_by_hand
        elif stretch.is_by_hand:
            self._measure(translation.results(placed)[0], numbers, beside[notebook.QUERY])
        else:
            self._evaluate(stretch, *translation.results(placed))
        if is_request:
            wanted = (
                numbers or itertools.repeat(1),
                beside.get(notebook.WHY, itertools.repeat("")),
            )
            self.requests += tuple(map(Request, batch.ids.tolist(), *wanted))
        elif self.requests:
            met = dict(zip(batch.ids.tolist(), numbers or itertools.repeat(None), strict=False))
            self.requests = notebook.without(self.requests, met)
        self.aside = self.aside.entering(placed, ledger.length)
        if stretch.is_by_hand and not is_request:
            self._withdraw({d: CANCELLED for d in batch.ids.tolist() if ledger.is_cancelled(d)})

    def _measure(self, batch: Batch, numbers: list[int], queries: list[str]) -> None:
        rows = zip(batch.ids.tolist(), numbers, rows_of(batch), queries, strict=True)
        self.ledger.measure(
            {
                design: Measurement(number, values, batch.errors.get(design, ""), query, True)
                for design, number, values, query in rows
            }
        )

    def _evaluate(self, stretch: Stretch, batch: Batch, lacks: Mask) -> None:
        """A further result of a design is a repeat, but a table's corrected row replaces it."""
        ledger = self.ledger
        is_further = np.isin(ledger.status[batch.ids], WITH_RESULT) & (not stretch.is_by_value)
        if stretch.purpose == "repeat":
            is_further |= ledger.status[batch.ids] == Status.FAILED
        if ledger.measurements:
            is_further |= np.fromiter(
                map(ledger.measurements.__contains__, batch.ids.tolist()), bool
            )
        if not is_further.any():
            ledger.add(batch, stretch.run, lacks)
            return
        ledger.add(batch[~is_further], stretch.run, lacks[~is_further])
        further = batch[is_further]
        if stretch.is_by_value:
            rows = zip(further.ids.tolist(), rows_of(further), strict=True)
            ledger.measure(
                {d: Measurement(1, values, further.errors.get(d, "")) for d, values in rows}
            )
        else:
            ledger.repeat(further, lacks[is_further])

    def _translation(self, stretch: Stretch) -> Translation:
        revision, by_value, by_hand = key = (
            stretch.revision,
            stretch.is_by_value,
            stretch.is_by_hand,
        )
        if key not in self._translations:
            self._translations[key] = Translation(
                self.history, revision, by_value=by_value, by_hand=by_hand
            )
        return self._translations[key]

    def _placed(self, db: sqlite3.Connection, stretch: Stretch) -> Placed:
        translation = self._translation(stretch)
        if translation.needs_codes:
            return translation.place(*stretch.whole(db, self.history))
        batch = stretch.outputs(db)
        return translation.place(batch, np.zeros(len(batch.ids), dtype=bool))

    def _read_variables(self, db: sqlite3.Connection) -> None:
        if (below := thinned_below(self._store)) != self._read_below:
            self._X, self._ids = self._X[:0].copy(), self._ids[:0]
            self._with_variables, self._read_below = 0, below
        unread, needed = self._stretches[self._with_variables :], self.ledger.length
        if below:
            [(size,)] = db.execute(
                "SELECT total(length(ids)) FROM chunk_variables WHERE chunk BETWEEN ? AND ?",
                (unread[0].first, unread[-1].last),
            )
            needed = len(self._ids) + int(size) // INT.itemsize
        if any(stretch.is_by_value for stretch in unread):
            self._X = self._X.copy()  # for the snapshots that hold it
        self._X = with_room(self._X, needed, np.nan)
        for stretch in unread:
            for rows, codes in self._present_codes(db, stretch):
                if below:
                    start, self._ids = len(self._ids), np.append(self._ids, rows)
                    self._X[start : len(self._ids)] = codes
                else:
                    self._X[rows] = codes
        self._with_variables = len(self._stretches)

    def _present_codes(
        self, db: sqlite3.Connection, stretch: Stretch
    ) -> Iterator[tuple[Ints, Floats]]:
        if stretch.purpose in ("probe", "withdrawal"):
            return
        translation = self._translation(stretch)
        if translation.keeps_codes:
            yield from stretch.codes(db)
        else:
            stored, is_lost = stretch.whole(db, self.history)
            batch = translation.place(stored, is_lost).batch
            kept = ~is_lost if is_lost.any() else slice(None)
            yield batch.ids[kept], batch.X[kept]


class Scattered:
    """The variables of a thinned study. It is indexed like the array that they would not fit in.

    A design that has lost them reads NaN, or the lowest code where one is needed to decode it.
    """

    def __init__(self, X: Floats, ids: Ints, ledger: Ledger) -> None:
        space = ledger.problem.space
        self._X, self._blank = X, np.where(space.discrete, space.lower, np.nan)
        self._rows = np.full(ledger.length, -1)
        self._rows[ids] = np.arange(len(ids))

    def until(self, end: int) -> "Scattered":
        """Return the ids below `end`, with NaN for every code that is lost."""
        part = copy.copy(self)
        part._rows, part._blank = self._rows[:end], np.full_like(self._blank, np.nan)
        return part

    def holds(self, ids: Ints) -> Mask:
        return self._rows[ids] >= 0

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, key: Any) -> Floats:
        ids, columns = key if isinstance(key, tuple) else (key, slice(None))
        rows = self._rows[ids]
        codes = np.array(self._X[rows, columns], copy=None if np.ndim(rows) else True)
        codes[rows < 0] = self._blank[columns]
        return codes
