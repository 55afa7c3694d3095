"""The append-only log of designs: chunks of arrays, with variables apart from outputs."""

import json
import threading

import numpy as np

from paretolens.arrays import Floats
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.ledger import Ledger, with_room
from paretolens.problem.problem import Problem
from paretolens.study.store import Store

_CHUNK_VALUES = 2_000_000  # 16 MB, far below SQLite's limit on one value
_INT, _FLOAT = np.dtype("<i8"), np.dtype("<f8")


def append(store: Store, batch: Batch, run: int) -> None:
    """Store a batch whole. `run` is 0 for designs that no run made."""
    step = max(1, _CHUNK_VALUES // max(1, batch.X.shape[1], len(batch.outputs)))
    numeric = [values for values in batch.outputs.values() if values.dtype != object]
    with store.writing() as db:
        for start in range(0, len(batch.ids), step):
            rows = slice(start, start + step)
            ids = batch.ids[rows].astype(_INT).tobytes()
            texts = {n: v[rows].tolist() for n, v in batch.outputs.items() if v.dtype == object}
            failed = batch.ids[rows].tolist() if batch.errors else []
            errors = {design: batch.errors[design] for design in failed if design in batch.errors}
            numbers = b"".join(values[rows].astype(_FLOAT).tobytes() for values in numeric)
            names = json.dumps(list(batch.outputs))
            chunk = db.execute(
                "INSERT INTO chunks VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                (run, ids, names, numbers, json.dumps(texts), json.dumps(errors)),
            ).lastrowid
            codes = batch.X[rows].astype(_FLOAT).tobytes()
            db.execute("INSERT INTO chunk_variables VALUES (?, ?, ?)", (chunk, ids, codes))


class LogReader:
    """Follows the log, reading each chunk once, and its variables only when they are wanted."""

    def __init__(self, store: Store, problem: Problem) -> None:
        self.ledger = Ledger(problem)
        self._store = store
        self._X = np.zeros((0, len(problem.variables)))
        self._last_outputs = self._last_variables = 0
        self._lock = threading.Lock()

    def catch_up(self) -> bool:
        """Bring the ledger up to date, and say whether anything was new."""
        before = self._last_outputs
        with self._lock, self._store.reading() as db:
            for chunk, run, *columns in db.execute(
                "SELECT * FROM chunks WHERE id > ? ORDER BY id", (self._last_outputs,)
            ):
                self.ledger.add(_batch(*columns), run)
                self._last_outputs = chunk
        return self._last_outputs != before

    def variables(self) -> Floats:
        """Return the codes of the designs in the ledger, a row per id."""
        with self._lock:
            if self._last_variables < self._last_outputs:
                self._X = with_room(self._X, self.ledger.length, np.nan)
                with self._store.reading() as db:
                    for ids, codes in db.execute(
                        "SELECT ids, codes FROM chunk_variables WHERE chunk > ? AND chunk <= ?",
                        (self._last_variables, self._last_outputs),
                    ):
                        rows = np.frombuffer(ids, _INT)
                        self._X[rows] = np.frombuffer(codes, _FLOAT).reshape(
                            len(rows), self._X.shape[1]
                        )
                self._last_variables = self._last_outputs
            return self._X


def _batch(ids: bytes, names: str, numbers: bytes, texts: str, errors: str) -> Batch:
    rows = np.frombuffer(ids, _INT)
    numeric, textual = (
        iter(np.frombuffer(numbers, _FLOAT).reshape(-1, len(rows))),
        json.loads(texts),
    )
    outputs = {
        name: np.array(textual[name], dtype=object) if name in textual else next(numeric)
        for name in json.loads(names)
    }
    reasons = {int(design): reason for design, reason in json.loads(errors).items()}
    return Batch(rows, np.zeros((len(rows), 0)), outputs, reasons)
