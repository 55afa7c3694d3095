"""Designs as the DataFrames that users see."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from paretolens.arrays import Ints
from paretolens.evaluation.ledger import WITH_RESULT, Status
from paretolens.problem.goals import Limit
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.shortlist import Shortlist

if TYPE_CHECKING:
    import pandas as pd

_STATUS_WORDS = np.array([status.name.lower().replace("_", " ") for status in Status], dtype=object)
_MOST_WITH_BLANKS = 1000  # rows
_REASONS = {
    Status.HINT: "only an earlier model has evaluated it",
    Status.PENDING: "it has not been evaluated yet",
}


def frame(snapshot: Snapshot, ids: Ints, *, as_measured: bool = False) -> "pd.DataFrame":
    """Return variables, outputs, status and reason, indexed by design id.

    A long table leaves out the designs whose variables a very large study has not kept.

    A noisy output "y" is its estimate, with "y_low", "y_high" and the mean "y_measured". If it is
    wanted `as_measured`, "y" is that mean, and the estimate is "y_estimate".
    """
    import pandas as pd

    if len(ids) > _MOST_WITH_BLANKS:
        ids = ids[snapshot.has_variables(ids)]
    columns = {name: snapshot.cells(name, ids) for name in snapshot.quantities}
    for name, estimate in snapshot.estimates.items():
        other = {"measured": snapshot.learning.outputs[name][ids]}
        if as_measured:
            columns[name], other = other["measured"], {"estimate": columns[name]}
        for ending, values in (
            other | {"low": estimate.low[ids], "high": estimate.high[ids]}
        ).items():
            columns[own_name(f"{name}_{ending}", columns)] = values
    if snapshot.problem.noisy:
        columns[own_name("measurements", columns)] = counts(snapshot, ids)
    columns[own_name("status", columns)] = _STATUS_WORDS[snapshot.status[ids]]
    columns[own_name("reason", columns)] = reasons(snapshot, ids)
    return pd.DataFrame(columns, index=pd.Index(ids, name=own_name("id", columns)))


def counts(snapshot: Snapshot, ids: Ints) -> Ints:
    """Return how many measurements of each design count."""
    found = np.isin(snapshot.status, (*WITH_RESULT, Status.INCOMPLETE)).astype(np.int64)
    for design, held in snapshot.learning.measurements.items():
        found[design : design + 1] = sum(not each.error for each in held)
    return found[ids]


def with_notes(table: "pd.DataFrame", shortlist: Shortlist) -> "pd.DataFrame":
    """Put names and notes in front of the shortlist's rows."""
    taken = list(table.columns)
    table.insert(0, own_name("note", taken), [entry.note for entry in shortlist.entries])
    table.insert(0, own_name("name", taken), [entry.name for entry in shortlist.entries])
    return table


def own_name(name: str, taken: Collection[str]) -> str:
    """Name a column of ours. Where the user has one of that name, theirs keeps it."""
    while name in taken:
        name = f"paretolens_{name}"
    return name


def reasons(snapshot: Snapshot, ids: Ints) -> NDArray[Any]:
    """Say why each design has no place in the ranking; a sound design gets no words."""
    words = np.full(len(ids), "", dtype=object)
    failed = snapshot.status[ids] == Status.FAILED
    words[failed] = [snapshot.errors[design] for design in ids[failed].tolist()]
    for status, reason in _REASONS.items():
        words[snapshot.status[ids] == status] = reason
    aside = snapshot.status[ids] == Status.SET_ASIDE
    words[aside] = np.array(snapshot.aside.reasons, dtype=object)[snapshot.aside.why[ids[aside]]]
    incomplete = np.flatnonzero(snapshot.status[ids] == Status.INCOMPLETE)
    for name in reversed(snapshot.problem.required) if len(incomplete) else ():
        lacks = np.isnan(snapshot.outputs[name][ids[incomplete]])
        words[incomplete[lacks]] = f"it has no value for {snapshot.quantities[name].title} yet"
    rows = np.flatnonzero(snapshot.status[ids] == Status.INFEASIBLE)
    if len(rows):
        broken = snapshot.excess(ids[rows]) > 0
        packed = np.packbits(broken, axis=1)
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
        breaches = np.array([_breach(limit) for limit in snapshot.problem.limits], dtype=object)
        words[rows] = np.array(["; ".join(breaches[broken[row]]) for row in first], object)[kind]
    return words


def _breach(limit: Limit) -> str:
    side = "above" if limit.sign > 0 else "below"
    if scale := limit.constraint.scale:
        side = "not" if len(scale.words) == 2 else side
        return f"{limit.constraint.title} is {side} {scale.word(limit.bound)}"
    return f"{limit.constraint.title} is {side} {limit.bound:.12g} {limit.constraint.unit}".strip()
