"""Make the revision that a changed problem stands for, or refuse what it leaves unclear."""

import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError, suggestion
from paretolens.problem.description import describe
from paretolens.problem.formulas.model import FormulaError, FormulaModel
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import as_number
from paretolens.problem.variables import Choice, Variable
from paretolens.study.revising.history import History, Revision, domain
from paretolens.study.revising.orders import with_orders, with_room
from paretolens.study.snapshot import Snapshot


@dataclass(frozen=True)
class Change:
    """The arguments of `Study.revise`.

    An edit is made in the page: it states every renaming, and leaves the problem's file as it is.
    """

    problem: Problem
    earlier: Mapping[str, Any] = field(default_factory=dict)
    renamed: Mapping[str, str] = field(default_factory=dict)
    model_changed: bool = False
    is_edit: bool = False

    def __post_init__(self) -> None:
        for key, example in (("earlier", "{'ribs': 0}"), ("renamed", "{'old': 'new'}")):
            if not isinstance(getattr(self, key), Mapping):
                raise ParetolensError(
                    f"{key} must be a dict by name, as in {example}, not {getattr(self, key)!r}."
                )


def first(problem: Problem) -> Revision:
    return Revision(1, time.time(), describe(problem), source=int(problem.model is not None))


def revised(before: Snapshot, change: Change) -> Revision:
    """A problem without a model keeps the study's."""
    revision = matched(before, change)
    earlier, held = _implied(before, revision, change)
    return replace(revision, earlier=earlier, held=held)


def matched(before: Snapshot, change: Change) -> Revision:
    """Return the revision with its columns matched, but without the values that it implies."""
    history, problem = before.history, change.problem
    last, number = history.current, history.current.id + 1
    if problem.model is None and isinstance(last.problem.model, FormulaModel):
        problem = replace(problem, model=last.problem.model, vectorized=True)
    problem = with_orders(before, problem, change.renamed)
    revision = Revision(
        number,
        time.time(),
        describe(problem),
        model=max(r.model for r in history.revisions) + 1 if change.model_changed else last.model,
        source=last.source if problem.model is None or change.is_edit else number,
        parent=last.id,
        keys=last.keys,
    )
    _check_formulas(revision)
    renamed = _checked(change.renamed, before, problem)
    if not change.is_edit:
        as_stated = replace(revision, keys=_keys(last, renamed, number))
        renamed = _evident(before, as_stated, change) | renamed
    revision = replace(revision, keys=_keys(last, renamed, number))
    if problem.model is None:
        _check_against_the_model(before, revision, renamed)
    _check_columns(before, revision, is_new_model=problem.model is not None)
    return revision


def without_values(before: Snapshot, revision: Revision) -> list[Variable]:
    """Return the new variables for which the designs so far have no value."""
    last = before.history.current
    known = {*map(last.key, before.quantities), *last.held}
    return [v for key, v in revision.variables.items() if key not in known and len(before)]


def undone(history: History) -> Revision:
    """Return a copy of the revision before the last change."""
    last = history.current
    if last.parent is None:
        raise ParetolensError("The problem is as it was first stated, so there is nothing to undo.")
    return replace(
        history[last.parent],
        id=last.id + 1,
        made=time.time(),
        undoes=last.id,
        record=with_room(history, last.parent),
        widens=False,
        earlier={},
        held=history.implied(last.parent),
    )


def _check_formulas(revision: Revision) -> None:
    try:
        model = revision.problem.model
    except FormulaError as error:
        raise ParetolensError(f"In the formula for {error.name!r}: {error}") from None
    if isinstance(model, FormulaModel):
        for name in (name for name in model.kept if name not in model.texts):
            raise ParetolensError(
                f"There is no formula for {name!r}{suggestion(name, model.texts)}"
            )


def _checked(renamed: Mapping[str, str], before: Snapshot, problem: Problem) -> dict[str, str]:
    for old, new in renamed.items():
        if old not in before.quantities:
            hint = suggestion(old, before.quantities)
            raise ParetolensError(f"The study has no {old!r} to rename{hint}")
        if new not in problem.quantities:
            hint = suggestion(new, problem.quantities)
            raise ParetolensError(f"The revised problem has no {new!r} to rename it to{hint}")
        if list(renamed.values()).count(new) > 1:
            raise ParetolensError(f"Two columns cannot both be renamed to {new!r}.")
    return {old: new for old, new in renamed.items() if old != new}


def _keys(last: Revision, renamed: Mapping[str, str], number: int) -> dict[str, str]:
    """A name that is given up gets a key of its own, in case something else takes it later."""
    keys = last.keys | {old: f"{old}@{number}" for old in renamed}
    keys |= {new: last.key(old) for old, new in renamed.items()}
    return {name: key for name, key in keys.items() if name != key}


def _evident(before: Snapshot, revision: Revision, change: Change) -> dict[str, str]:
    """Find renamings that need not be stated: a new name where an old one stood, all else alike.

    That is not enough for a model's output, which may be another quantity with the same unit. It
    must also have the same formula or the same label.
    """
    last, new = before.history.current, revision.problem
    taken = {*before.quantities, *change.renamed.values(), *change.earlier}
    gone = last.problem.quantities.keys() - {*new.quantities, *change.renamed, *change.earlier}
    found = {
        old.name: now.name
        for old, now in zip(last.problem.variables, new.variables, strict=False)
        if old.name in gone and now.name not in taken and old.unit == now.unit
        if domain(old) == domain(now)
    }
    formulas = replace(
        revision, keys=_keys(last, {**found, **change.renamed}, revision.id)
    ).formulas
    for section in ("objectives", "constraints", "outputs"):
        for old, now in zip(getattr(last.problem, section), getattr(new, section), strict=False):
            is_alike = replace(old, name=now.name, label=now.label) == now
            if old.name not in gone or now.name in taken or not is_alike:
                continue
            formula = last.formulas.get(last.key(old.name))
            if formula != formulas.get(revision.key(now.name)):
                continue
            if (
                formula is not None
                or (revision.source == 0 and not before.is_by_hand)
                or (old.label and old.label == now.label)
            ):
                found[old.name] = now.name
    return found


def _check_against_the_model(before: Snapshot, revision: Revision, renamed: dict[str, str]) -> None:
    """The model's code stays as it is, so it must be asked and heard by the same names."""
    last = before.history.current
    if revision.source == 0:
        if revision.model != last.model:
            raise ParetolensError("This study has no model that could have changed.")
        return
    for old in renamed.keys() - (last.problem.computed.texts if last.problem.computed else ()):
        raise ParetolensError(
            f"The model knows {old!r} by that name; give it a label instead, or revise the study "
            "with a model that uses the new name."
        )
    if list(revision.variables) != list(last.variables):
        raise ParetolensError(
            "The model takes the variables that it has, in their order; fix one at a value instead "
            "of removing it, or revise the study with a model that takes the new ones."
        )


def _check_columns(before: Snapshot, revision: Revision, *, is_new_model: bool) -> None:
    """Refuse an output that nothing could ever give, or that holds no numbers."""
    last, problem = before.history.current, revision.problem
    stored = {revision.name(last.key(name)): name for name in before.quantities}
    formulas, variables = problem.computed, {variable.name for variable in problem.variables}
    needed = {*problem.required, *(formulas.needs if formulas else ())}
    needed -= variables | set(formulas.texts if formulas else ())
    for name in sorted(needed | (variables if revision.source == 0 else set()), key=str):
        if name not in stored:
            is_stated = name in variables
            if not (is_new_model or before.is_by_hand) and len(before) and not is_stated:
                raise ParetolensError(
                    f"No design has a value for {name!r}{suggestion(name, stored)}"
                )
        elif name in needed - problem.scales.keys() and _holds_only_text(
            before.cells(stored[name], before.ids)
        ):
            raise ParetolensError(
                f"{name!r} holds text, so it cannot be computed with or judged until its words "
                "are given an order."
            )


def _holds_only_text(values: np.ndarray) -> bool:
    if values.dtype != object:
        return False
    numbers = [as_number(value) for value in set(values.tolist())]
    return None in numbers and all(number is None or np.isnan(number) for number in numbers)


def _implied(
    before: Snapshot, revision: Revision, change: Change
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return by key the values of the new variables until now, and of those that are gone."""
    last = before.history.current
    new = {v.name: v for key, v in revision.variables.items() if key not in last.variables}
    gone = {v.name: v for key, v in last.variables.items() if key not in revision.variables}
    _check_names(change.earlier, new.keys() | gone.keys())
    earlier, lacking = {}, without_values(before, revision)
    for name, variable in new.items():
        if name in change.earlier:
            earlier[revision.key(name)] = _value(variable, change.earlier[name])
        elif variable in lacking:
            example = variable.decode(np.array([float(variable.lower)])).tolist()[0]
            hint = f", or that it is {next(iter(gone))!r} renamed" if gone else ""
            raise ParetolensError(
                f"The variable {name!r} is new; say what value it had in the designs so far, as in "
                f"earlier={{{name!r}: {example!r}}} or --earlier {name}={example}{hint}."
            )
    held = {key: value for key, value in last.held.items() if key not in revision.variables}
    for name, variable in gone.items():
        if name in change.earlier:
            held[last.key(name)] = _value(variable, change.earlier[name])
        elif variable.lower == variable.upper and name not in revision.problem.quantities:
            held[last.key(name)] = variable.decode(np.array([float(variable.lower)])).tolist()[0]
    return earlier, held


def _check_names(given: Collection[str], changed: Collection[str]) -> None:
    for name in given:
        if name not in changed:
            known = wording.listing([repr(each) for each in sorted(changed)])
            raise ParetolensError(
                f"An earlier value is for an added or removed variable, which {name!r} is not"
                f"{f'; here that is {known}' if known else ''}."
            )


def _value(variable: Variable, value: Any) -> Any:
    """It may lie outside the variable's range; the designs so far are then set aside."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(variable, Choice) and isinstance(value, str | bool):
        return value
    number = as_number(value)
    if number is None or not np.isfinite(number):
        raise ParetolensError(f"The value of {variable.title} must be a number, not {value!r}.")
    return number
