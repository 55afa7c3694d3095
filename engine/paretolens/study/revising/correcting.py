"""Correct the cells of designs that came from a table. The old values stay in the log."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens.errors import ParetolensError, suggestion
from paretolens.evaluation.batch import Batch
from paretolens.evaluation.ledger import Status
from paretolens.problem.description import describe
from paretolens.problem.ordinal import BLANK, text_of
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import as_number, as_numbers
from paretolens.problem.variables import Choice, Integer, Real, Variable
from paretolens.study.log import chunks
from paretolens.study.revising.history import Revision
from paretolens.study.snapshot import Snapshot
from paretolens.study.store import revisions
from paretolens.study.store.database import Store
from paretolens.study.tabular.rows import Rows, differs

ON_FAILED_ROWS = "kept but marked failed"
_ON_CELLS = (ON_FAILED_ROWS, "with no number")


def is_correctable(snapshot: Snapshot, design: int) -> bool:
    """Whether it is a mere row of a table. Other measurements are amended one by one."""
    is_row = not snapshot.run[design] and design not in snapshot.learning.measurements
    is_asked_for = snapshot.status[design] == Status.PENDING and not snapshot.is_table
    return is_row and not is_asked_for and snapshot.status[design] != Status.HINT


def correct(store: Store, snapshot: Snapshot, design: int, values: Mapping[str, Any]) -> None:
    """Store the design's row anew, with these cells changed. None makes a cell blank."""
    design, problem = snapshot.checked(design), snapshot.problem
    if not isinstance(values, Mapping) or not values:
        raise ParetolensError(
            f"Give the cells to correct, as in {{'price': 1650}}, not {values!r}."
        )
    if not is_correctable(snapshot, design):
        raise ParetolensError(
            f"Design {design} is not a row of a table for the present model, so it cannot be "
            "corrected; try it again, or revise the study with a corrected model."
        )
    rows, ids = Rows.read(store, snapshot), np.array([design])
    if rows.is_gone[design]:
        raise ParetolensError(
            f"{snapshot.names.of(design)} is no longer in the table; take in a file that has it."
        )
    computed = problem.computed.texts if problem.computed else {}
    old = {n: _stored(snapshot.values(n, ids).tolist()[0]) for n in snapshot.quantities}
    old |= {name: snapshot.learning.outputs[name][ids] for name in snapshot.estimates}
    old |= {name: rows.current[name][ids] for name in problem.scales if name in rows.current}
    for name in (name for name in values if name in computed):
        raise ParetolensError(f"{name!r} is computed by a formula; correct what it is made of.")
    new = {name: _stored(_cell(snapshot, name, value)) for name, value in values.items()}
    if not any(differs(old[n], new[n], problem.scales.get(n))[0] for n in new):
        return
    # A row that failed for a reason of its own counts once the person gives it a result.
    errors = {design: snapshot.errors[design]} if design in snapshot.errors else {}
    is_answered = bool(computed) or not new.keys().isdisjoint(problem.required)
    row = Batch(ids, np.zeros((1, 0)), old | new, {} if is_answered else errors)
    with store.writing():
        if revision := widening(snapshot, problem, row):
            revisions.add(store, revision)
        chunks.append(store, judged(problem, row), purpose="correction")
        forget_notices_on_cells(store)


def judged(problem: Problem, rows: Batch) -> Batch:
    """Say anew which rows lack a number. Words are judged by the revision that reads them."""
    titles = tuple(f"{problem.quantities[name].title} is " for name in problem.required)
    errors = {design: why for design, why in rows.errors.items() if not why.startswith(titles)}
    computed = problem.computed.texts if problem.computed else {}
    for name in problem.required:
        if name not in computed and name not in problem.scales:
            for design in rows.ids[np.isnan(as_numbers(rows.outputs[name]))].tolist():
                errors.setdefault(design, f"{problem.quantities[name].title} is empty")
    return replace(rows, errors=errors)


def widening(snapshot: Snapshot, problem: Problem, rows: Batch) -> Revision | None:
    """Return the revision that has room for these rows, unless the present one has.

    A table's ranges are those of its rows, so they widen, unless the person has narrowed them.
    """
    last = snapshot.history.current
    if last.source:
        return None
    variables = [_widened(v, rows.outputs[v.name], snapshot) for v in problem.variables]
    if variables == list(problem.variables) and problem.scales == snapshot.problem.scales:
        return None
    record = describe(replace(problem, variables=variables))
    made = replace(last, id=last.id + 1, made=time.time(), record=record)
    return replace(made, undoes=None, earlier={}, widens=True)


def forget_notices_on_cells(store: Store) -> None:
    """They told of the file as it first was."""
    said = store.get("notices") or []
    store.put("notices", [text for text in said if not any(part in text for part in _ON_CELLS)])


def _cell(snapshot: Snapshot, name: str, value: Any) -> Any:
    if name not in snapshot.quantities:
        hint = suggestion(name, snapshot.quantities)
        raise ParetolensError(f"There is no column {name!r}{hint}")
    quantity, value = snapshot.quantities[name], value.item() if hasattr(value, "item") else value
    if isinstance(quantity, Variable) and snapshot.history.current.source:
        return quantity.decode(np.array([quantity.encode(value)])).tolist()[0]
    kind = snapshot.values(name, snapshot.ids[:0]).dtype.kind
    if text_of(value) == BLANK:
        return "" if kind in "Ob" and isinstance(quantity, Choice) else math.nan
    if quantity.scale:
        return quantity.scale.word(quantity.scale.read(value, quantity.title))
    if kind in "Ob" and isinstance(value, str | bool):
        return value
    number = as_number(value)
    if number is None or math.isinf(number):
        wanted = "text or a number" if kind in "Ob" else "a finite number"
        raise ParetolensError(f"{quantity.title} must be {wanted}, not {value!r}.")
    is_word = kind == "O" and isinstance(quantity, Choice) and value not in quantity.choices
    return text_of(value) if is_word else value


def _stored(value: Any) -> NDArray[Any]:
    return np.array([value], dtype=object if isinstance(value, str | bool) else float)


def _widened(variable: Variable, values: NDArray[Any], snapshot: Snapshot) -> Variable:
    held = snapshot.values(variable.name, snapshot.having(Status.SET_ASIDE))
    if _holding(variable, held) != variable:
        return variable
    return _holding(variable, values)


def _holding(variable: Variable, values: NDArray[Any]) -> Variable:
    """Return the variable with just the range that it needs to take these values too."""
    if isinstance(variable, Choice):
        given = [value for value in values.tolist() if value == value]
        return replace(variable, choices=list(dict.fromkeys([*variable.choices, *given])))
    numbers = np.append(as_numbers(values), [variable.lower, variable.upper])
    finite = numbers[np.isfinite(numbers)]
    is_whole = isinstance(variable, Integer) and len(finite) == len(numbers) and not any(finite % 1)
    kind: Any = Integer if is_whole else Real
    return kind(variable.name, finite.min(), finite.max(), unit=variable.unit, label=variable.label)
