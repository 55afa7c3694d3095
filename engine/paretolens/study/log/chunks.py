"""Evaluations as they are stored: chunks of arrays, with variables apart from outputs.

A chunk is in the names and codes of the revision under which it was made, and never changes.
"""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.batch import Batch
from paretolens.study.revising.history import History
from paretolens.study.store.database import Store

# docs/study-files.md says what each one does to a design.
Purpose = Literal[
    "result", "retry", "repeat", "correction", "update", "withdrawal", "pending", "probe",
    "request", "measurement", "amendment",
]  # fmt: skip

INT, FLOAT = np.dtype("<i8"), np.dtype("<f8")
_CHUNK_VALUES = 2_000_000  # 16 MB, far below SQLite's limit on one value


@dataclass(frozen=True)
class Stretch:
    """The chunks `first` to `last`, which are alike in all else, and are read together."""

    first: int
    last: int
    run: int
    revision: int
    purpose: Purpose

    @property
    def is_by_value(self) -> bool:
        """Whether these are whole rows, with their variables among their outputs."""
        return self.purpose in ("correction", "update", "measurement", "amendment")

    @property
    def is_by_hand(self) -> bool:
        return self.purpose in ("request", "measurement", "amendment")

    def outputs(self, db: sqlite3.Connection) -> Batch:
        """Return the evaluations without their variables."""
        rows = db.execute(
            "SELECT ids, names, numbers, texts, errors FROM chunks WHERE id BETWEEN ? AND ?",
            (self.first, self.last),
        )
        return Batch.join([unpacked(*row) for row in rows])

    def codes(self, db: sqlite3.Connection) -> Iterator[tuple[Ints, Floats]]:
        """Yield ids and their variables, as far as those are kept."""
        for packed, codes in db.execute(
            "SELECT ids, codes FROM chunk_variables WHERE chunk BETWEEN ? AND ?",
            (self.first, self.last),
        ):
            ids = np.frombuffer(packed, INT)
            yield ids, np.frombuffer(codes, FLOAT).reshape(len(ids), -1)

    def whole(self, db: sqlite3.Connection, history: History) -> tuple[Batch, Mask]:
        """Return the evaluations with their variables, and mark those that have lost them."""
        batch, parts = self.outputs(db), list(self.codes(db))
        if self.is_by_value:
            return batch, np.zeros(len(batch.ids), dtype=bool)
        kept = np.concatenate([batch.ids[:0], *(ids for ids, _ in parts)])
        if len(kept) == len(batch.ids):
            X = np.concatenate([codes for _, codes in parts])
            return replace(batch, X=X), np.zeros(len(kept), dtype=bool)
        is_lost = ~np.isin(batch.ids, kept)
        X = np.full((len(batch.ids), len(history[self.revision].variables)), np.nan)
        if parts:
            X[~is_lost] = np.concatenate([codes for _, codes in parts])
        return replace(batch, X=X), is_lost


def stretches(db: sqlite3.Connection, history: History, after: int = 0) -> list[Stretch]:
    """Return the chunks after the id `after`, up to the first of a revision beyond `history`.

    Only those of one run are joined, and no repeats, so that a stretch holds a design once.
    """
    found, values = list[Stretch](), 0
    for chunk, run, revision, purpose, size in db.execute(
        "SELECT id, run, revision, purpose, length(ids) FROM chunks WHERE id > ? ORDER BY id",
        (after,),
    ):
        if revision > history.current.id:
            break
        values += size // INT.itemsize * len(history[revision].record["variables"])
        last = found[-1] if found else None
        can_join = run and purpose != "repeat" and values < _CHUNK_VALUES
        if last and can_join and (last.run, last.purpose) == (run, purpose):
            found[-1] = replace(last, last=chunk)
        else:
            found.append(Stretch(chunk, chunk, run, revision, purpose))
            values = 0
    return found


def append(store: Store, batch: Batch, run: int = 0, purpose: Purpose = "result") -> None:
    """Store a batch whole, under the latest revision. `run` is 0 for what no run made."""
    step = max(1, _CHUNK_VALUES // max(1, batch.X.shape[1], len(batch.outputs)))
    with store.writing() as db:
        for start in range(0, len(batch.ids), step):
            part = batch if len(batch.ids) <= step else batch[start : start + step]
            ids = part.ids.astype(INT).tobytes()
            texts = {n: v.tolist() for n, v in part.outputs.items() if v.dtype == object}
            numeric = (values for values in part.outputs.values() if values.dtype != object)
            numbers = b"".join(values.astype(FLOAT).tobytes() for values in numeric)
            names, errors = json.dumps(list(part.outputs)), json.dumps(part.errors)
            chunk = db.execute(
                "INSERT INTO chunks VALUES "
                "(NULL, ?, ?, ?, ?, ?, ?, (SELECT max(id) FROM revisions), ?)",
                (run, ids, names, numbers, json.dumps(texts), errors, purpose),
            ).lastrowid
            codes = part.X.astype(FLOAT).tobytes()
            db.execute("INSERT INTO chunk_variables VALUES (?, ?, ?)", (chunk, ids, codes))


def unpacked(ids: bytes, names: str, numbers: bytes, texts: str, errors: str) -> Batch:
    rows, textual = np.frombuffer(ids, INT), json.loads(texts)
    numeric = iter(np.frombuffer(numbers, FLOAT).reshape(-1, len(rows)))
    outputs = {
        name: np.array(textual[name], dtype=object) if name in textual else next(numeric)
        for name in json.loads(names)
    }
    reasons = {int(design): reason for design, reason in json.loads(errors).items()}
    return Batch(rows, np.zeros((len(rows), 0)), outputs, reasons)
