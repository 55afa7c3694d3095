"""Store what was measured by hand, and tell what came of it."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.ledger import Status, columns_of
from paretolens.evaluation.repeats import is_same
from paretolens.study.experiments.entries import Entry
from paretolens.study.experiments.matching import Change, Matcher
from paretolens.study.experiments.queries import query
from paretolens.study.log import chunks, notebook
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.database import Store
from paretolens.study.views.frames import reasons

_SHEETS = "sheets"  # the setting that holds a digest of each sheet that was taken in
_NOUNS = {
    "result": ("result", "results"),
    "own": ("experiment of your own", "experiments of your own"),
    "repeat": ("repeat", "repeats"),
    "correction": ("correction", "corrections"),
    "failure": ("failure", "failures"),
    "cancellation": ("cancellation", "cancellations"),
}


@dataclass(frozen=True)
class Recorded:
    """`counts` says how many rows were a "result", an "own" experiment, a "repeat", a
    "correction", a "failure" or a "cancellation", were "unchanged", or still "blank".

    `designs` are the ids of those that changed. `queries` tell of results that look wrong, and are
    stored all the same; `refusals` of rows or cells that are not.
    """

    counts: dict[str, int]
    designs: list[int]
    notices: list[str] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)

    @property
    def sentence(self) -> str:
        counts = self.counts
        taken = [
            f"{counts[k]:,} {nouns[counts[k] > 1]}" for k, nouns in _NOUNS.items() if counts[k]
        ]
        said = [f"Recorded {wording.listing(taken)}." if taken else "Nothing new was recorded."]
        if same := counts["unchanged"]:
            were = "was" if same == 1 else "were"
            said.append(f"{wording.count(same, 'row')} {were} in the study already.")
        if blank := counts["blank"]:
            are = "is" if blank == 1 else "are"
            said.append(f"{wording.count(blank, 'row')} {are} still blank.")
        return " ".join(said)

    @property
    def warnings(self) -> list[str]:
        return [*self.refusals, *self.queries, *self.notices]

    def __str__(self) -> str:
        return "\n".join([self.sentence, *self.warnings])


def record(
    store: Store, snapshot: Snapshot, entries: Sequence[Entry], *, from_sheet: bool
) -> Recorded:
    """Store all of it or none. The caller keeps runs and other records out meanwhile."""
    check_has_variables(snapshot)
    matcher = Matcher(snapshot, from_sheet=from_sheet)
    matcher.take(entries)
    # Rows that contradict each other could be matched otherwise a second time.
    taken, digest = store.get(_SHEETS) or [], _digest(entries)
    if from_sheet and digest in taken:
        matcher.unchanged = len(entries) - matcher.blank - len(matcher.refusals)
        matcher.notices, matcher.changes = [] if matcher.changes else matcher.notices, []
    changes = [
        replace(c, measurement=replace(c.measurement, query=query(snapshot, c, matcher.changes)))
        for c in matcher.changes
    ]
    if changes:
        with store.writing():
            if from_sheet:
                store.put(_SHEETS, [*taken, digest])
            for part in _in_chunks(changes):
                chunks.append(
                    store, _batch(part), purpose="amendment" if part[0].old else "measurement"
                )
    kinds = Counter[str](change.kind for change in changes)
    return Recorded(
        {kind: kinds[kind] for kind in _NOUNS}
        | {"unchanged": matcher.unchanged, "blank": matcher.blank},
        [change.design for change in changes],
        [*matcher.notices, *filter(None, map(_corrected, changes))],
        [
            f"Please check design {c.design}: {c.measurement.query} It is recorded as given."
            for c in changes
            if c.measurement.query
        ],
        matcher.refusals,
    )


def with_standings(recorded: Recorded, after: Snapshot) -> Recorded:
    """Add which of the designs take no part in the ranking yet, for want of a value or a range."""
    ids, notices = np.unique(np.array(recorded.designs, dtype=np.int64)), []
    for design, why in zip(ids.tolist(), reasons(after, ids), strict=True):
        is_measured = any(not each.error for each in after.measurements_of(design))
        if after.status[design] == Status.SET_ASIDE and is_measured:
            notices.append(
                f"Design {design} is kept, and counts once the problem allows it: {why}."
            )
        elif after.status[design] == Status.INCOMPLETE:
            notices.append(f"Design {design} is kept, but {why}.")
    return replace(recorded, notices=recorded.notices + notices)


def check_has_variables(snapshot: Snapshot) -> None:
    if not snapshot.problem.variables:
        raise ParetolensError(
            "This study has no variables, so there is nothing to set in an experiment; revise it, "
            "and say which columns are variables."
        )


def _digest(entries: Sequence[Entry]) -> str:
    """It is the same in whatever order the rows and columns stand."""
    rows = [
        repr((e.design, e.number, sorted(e.settings.items()), sorted(e.values.items()), e.error))
        for e in entries
    ]
    return hashlib.sha256(repr(sorted(rows)).encode()).hexdigest()[:16]


def _in_chunks(changes: list[Change]) -> list[list[Change]]:
    """A chunk has one purpose, and holds a design once."""
    parts: list[list[Change]] = []
    for change in changes:
        last = parts[-1] if parts else []
        if (
            last
            and (last[0].old is None) == (change.old is None)
            and all(c.design != change.design for c in last)
        ):
            last.append(change)
        else:
            parts.append([change])
    return parts


def _batch(changes: list[Change]) -> Batch:
    rows = [
        {
            **c.measurement.values,
            **c.settings,
            notebook.NUMBER: c.measurement.number,
            notebook.QUERY: c.measurement.query,
        }
        for c in changes
    ]
    errors = {c.design: c.measurement.error for c in changes if c.measurement.error}
    ids = np.array([change.design for change in changes], dtype=np.int64)
    return Batch(ids, np.zeros((len(ids), 0)), columns_of(rows), errors)


def _corrected(change: Change) -> str:
    if change.old is None or not change.place:
        return ""
    old, new = change.old.values, change.measurement.values
    cells = [
        f"{name} {wording.cell(new[name])} (was {wording.cell(value)})"
        for name, value in old.items()
        if isinstance(value, float) and not is_same(value, new[name])
    ]
    return (
        f"{change.place} corrects design {change.design}: {wording.listing(cells)}."
        if cells
        else ""
    )
