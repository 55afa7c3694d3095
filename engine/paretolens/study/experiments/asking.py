"""Make experiments due, and check what a program says of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.errors import ParetolensError, suggestion
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.ledger import WITH_RESULT, Status, columns_of
from paretolens.evaluation.repeats import CANCELLED
from paretolens.preference.advice import Advice
from paretolens.study.experiments import entries
from paretolens.study.experiments.entries import Entry
from paretolens.study.experiments.expecting import expected
from paretolens.study.experiments.matching import in_words
from paretolens.study.experiments.recording import check_has_variables
from paretolens.study.experiments.suggesting import MOST_INPUTS, Suggester
from paretolens.study.log import chunks, notebook
from paretolens.study.log.notebook import Request
from paretolens.study.running.steering import in_force
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.database import Store
from paretolens.study.store.runs import Runs
from paretolens.study.views.frames import own_name

if TYPE_CHECKING:
    import pandas as pd

MOST_AT_ONCE = 1536  # experiments: the largest plate of wells


def suggest(
    store: Store, runs: Runs, look: Callable[[], Snapshot], count: int, seed: int | None
) -> Ints:
    """Store up to `count` new designs as due, and return their ids."""
    if count > MOST_AT_ONCE:
        raise ParetolensError(
            f"Ask for at most {MOST_AT_ONCE:,} experiments at a time, not {count:,}."
        )
    with runs.exclusive():
        said, snapshot = in_force(store), look()
        _check_size(snapshot)
        # The count is mixed in so that asking again with the same seed draws new numbers.
        rng = np.random.default_rng(None if seed is None else [seed, len(snapshot)])
        chosen = Suggester(snapshot, Advice(snapshot, said), rng).suggest(count)
        if not chosen:
            raise ParetolensError(
                "No untried design is left within the limits; widen a range, relax a limit, or "
                "measure a design again."
            )
        ids = len(snapshot.status) + np.arange(len(chosen))
        requests = [Request(d, 1, each.why) for d, each in zip(ids.tolist(), chosen, strict=True)]
        _request(store, requests, np.array([each.x for each in chosen]))
    return ids


def table(snapshot: Snapshot, ids: Ints) -> "pd.DataFrame":
    """Return what `Study.suggest` does."""
    import pandas as pd

    taken, why = list(snapshot.quantities), {each.design: each.why for each in snapshot.due}
    columns: dict[str, Any] = {
        v.name: snapshot.cells(v.name, ids) for v in snapshot.problem.variables
    }
    for name, each in expected(snapshot, snapshot.X[ids]).items():
        for ending, values in (("expected", each.value), ("low", each.low), ("high", each.high)):
            columns[own_name(f"{name}_{ending}", taken)] = values
    columns[own_name("status", taken)] = "pending"
    columns[own_name("why", taken)] = [why.get(design, "") for design in ids.tolist()]
    return pd.DataFrame(columns, index=pd.Index(ids, name=own_name("id", taken)))


def repeatable(snapshot: Snapshot, ids: Any) -> list[int]:
    designs = snapshot.all_checked(ids)
    check_has_variables(snapshot)
    for design in designs:
        if snapshot.status[design] in (Status.PENDING, Status.HINT):
            raise ParetolensError(f"Design {design} has not been measured yet.")
        if design not in snapshot.learning.designs[0]:
            raise ParetolensError(
                f"Design {design} cannot be measured again: it is set aside, or lacks a variable."
            )
    return designs


def request_again(store: Store, snapshot: Snapshot, designs: list[int]) -> None:
    requests = []
    for design in designs:
        numbers = [each.number for each in snapshot.measurements_of(design)]
        numbers += [each.number for each in snapshot.due if each.design == design]
        why = "A repeat." if snapshot.status[design] in WITH_RESULT else "Another try."
        requests.append(Request(design, max(numbers, default=0) + 1, why))
    _request(store, requests, snapshot.X[np.array(designs)])


def due_among(snapshot: Snapshot, ids: Any) -> list[Request]:
    designs = snapshot.all_checked(ids)
    for design in sorted(set(designs) - {each.design for each in snapshot.due}):
        raise ParetolensError(
            f"No experiment on design {design} is due, so there is none to cancel."
        )
    return [each for each in snapshot.due if each.design in designs]


def entry_for(snapshot: Snapshot, design: Any, values: Any, failed: object) -> Entry:
    """Check the arguments of `Study.record`. Values that the last measurement lacks complete it."""
    problem, is_own = snapshot.problem, hasattr(design, "items")
    check_has_variables(snapshot)
    if is_own and (values is None or hasattr(values, "items")):
        values = {**design, **({} if values is None else values)}
    entry = entries.stated(problem, values, failed)
    held: Sequence[Any] = ()
    if not is_own:
        entry = replace(entry, design=snapshot.checked(design))
        if not snapshot.has_variables(np.array([entry.design]))[0]:
            raise ParetolensError(
                f"This large study has not kept the variables of design {design}."
            )
        held = [each for each in snapshot.measurements_of(int(design)) if not each.error]
    if not entry.error:
        known = {name: value for each in held for name, value in each.values.items()}
        entries.check_complete(problem, {} if values is None else dict(values), known)
    if entry.is_blank(problem):
        raise ParetolensError('Give what was measured, or else failed="why".')
    names = {each.name for each in problem.measured} & entry.values.keys()
    completes = held and not entry.error and names.isdisjoint(held[-1].values)
    return replace(entry, number=held[-1].number) if completes else entry


def amendment(snapshot: Snapshot, design: Any, values: Any) -> Entry | None:
    """Return what corrects a design's last measurement, if a person has given that."""
    held = snapshot.learning.measurements.get(design := snapshot.checked(design), ())
    held = tuple(each for each in held if each.error != CANCELLED)
    if not held or not (held[-1].is_by_hand or not snapshot.run[design]):
        return None
    entry, last = entries.stated(snapshot.problem, values, None), in_words(snapshot, design)
    for name in (name for name in values if name not in {*snapshot.quantities, entries.NOTES}):
        raise ParetolensError(f"There is no column {name!r}{suggestion(name, snapshot.quantities)}")
    old = next(each for each in last if each.number == held[-1].number)
    error = old.error if entry.is_blank(snapshot.problem) else ""
    return replace(
        entry, design=design, number=old.number, values={**old.values, **entry.values}, error=error
    )


def _check_size(snapshot: Snapshot) -> None:
    check_has_variables(snapshot)
    if (inputs := snapshot.problem.space.unit_dimension) > MOST_INPUTS:
        raise ParetolensError(
            f"Experiments can be suggested for up to {MOST_INPUTS} variables and named choices "
            f"together, not {inputs:,}; fix some of them."
        )


def _request(store: Store, requests: Sequence[Request], X: Floats) -> None:
    rows = [{notebook.NUMBER: each.number, notebook.WHY: each.why} for each in requests]
    ids = np.array([each.design for each in requests], dtype=np.int64)
    chunks.append(store, Batch(ids, X, columns_of(rows)), purpose="request")
