"""What a person says of one experiment, checked against the problem."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError, did_you_mean, suggestion
from paretolens.evaluation.repeats import CANCELLED, is_blank
from paretolens.problem.ordinal import key_of, text_of
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity, as_number
from paretolens.problem.variables import Choice, Variable

NOTES = "notes"
_ENDINGS = ("expected", "estimate", "measured", "low", "high")  # of columns that we hand out
_NEAR_A_CHOICE = 0.25  # of the way to the next one
_CALLED_OFF = re.compile(r"(cancel+ed|cancel|skip(ped)?|not (run|done|made))\b.*", re.I | re.S)
_GONE_WRONG = re.compile(r"(fail(ed|ure|s)?|error|crashed|aborted)\b.*", re.I | re.S)
_NO, _YES = ("no", "n", "false", "0", "ok", "-"), ("yes", "y", "x", "true", "1")


@dataclass(frozen=True)
class Entry:
    """The measurement `number` of a `design`; either may be unknown. Blanks are left out.

    `settings` are the variables as they really were, and `values` the outputs and any notes. An
    `error` says why it failed, or is `CANCELLED`. `place` is where it was written, and `remarks`
    tell of what was not taken as it stands.
    """

    design: int | None = None
    number: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    values: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""
    place: str = ""
    remarks: tuple[str, ...] = ()

    def is_blank(self, problem: Problem) -> bool:
        return not self.error and not any(each.name in self.values for each in problem.measured)


def entry_of(problem: Problem, cells: Mapping[str, Any], error: str = "", **known: Any) -> Entry:
    """Take variables and outputs by name, or refuse the first that cannot be right.

    What a formula gives, or what came with a suggestion, is passed over.
    """
    variables = {variable.name: variable for variable in problem.variables}
    measured = {quantity.name: quantity for quantity in problem.measured}
    ours = {f"{name}_{ending}" for name in problem.quantities for ending in _ENDINGS}
    ours = (ours | {"status", "why"}) - {*variables, *measured} | problem.formulas.keys()
    settings, values, remarks = {}, {}, []
    for name, cell in cells.items():
        cell = (
            cell.item()
            if isinstance(cell, np.generic | np.ndarray) and np.size(cell) == 1
            else cell
        )
        if not isinstance(name, str) or not isinstance(cell, str | float | int | None):
            raise ParetolensError(f"The value for {name!r} must be a number or text, not {cell!r}.")
        if cell is None or is_blank(cell) or name in ours:
            continue
        if name in variables:
            settings[name], remark = _setting(variables[name], cell)
            remarks += [remark] if remark else []
        elif name in measured:
            values[name] = _output(measured[name], cell, is_needed=name in problem.required)
        else:
            values[name] = cell if isinstance(cell, str | bool) else float(cell)
    if remarks:
        values[NOTES] = "; ".join(filter(None, [str(values.get(NOTES, "")), *remarks]))
    return Entry(settings=settings, values=values, error=error, remarks=tuple(remarks), **known)


def stated(problem: Problem, values: Any, failed: object) -> Entry:
    """Check the arguments of `Study.record`. None stands for what has not been measured yet."""
    if values is not None and not hasattr(values, "items"):
        example = {objective.name: 1.5 for objective in problem.objectives}
        raise ParetolensError(f"Give the results by name, as in {example}, not {values!r}.")
    cells = {} if values is None else dict(values)
    if not isinstance(failed, str | bool | None):
        raise ParetolensError(f"failed must say why in a few words, not {failed!r}.")
    error = "it failed" if failed is True or failed == "" else " ".join((failed or "").split())
    for quantity in problem.measured if not error else ():
        if cells.get(quantity.name) != cells.get(quantity.name):
            raise ParetolensError(
                f"{quantity.title} is not a number; give None if it has not been measured yet, or "
                'failed="why" if the experiment went wrong.'
            )
    return entry_of(problem, cells, error)


def check_complete(problem: Problem, given: Mapping[str, Any], held: Mapping[str, Any]) -> None:
    """Refuse results that leave a design without a needed value, unless that is given as None."""
    names = [each.name for each in problem.measured]
    further = [name for name in given if name not in problem.quantities and name not in names]
    for name in (
        n
        for n in names
        if n not in given and (n in problem.required or n not in problem.quantities)
    ):
        for typed in (each for each in further if did_you_mean(each, [name])):
            raise ParetolensError(f"There is no output {typed!r}{suggestion(typed, [name])}")
        if name not in held:
            raise ParetolensError(
                f"The results lack {name!r}; give None if it has not been measured yet."
            )


def cancelled(design: int, number: int) -> Entry:
    return Entry(design, number, error=CANCELLED)


def says_error(cell: Any) -> bool:
    return isinstance(cell, str) and bool(
        _CALLED_OFF.fullmatch(cell) or _GONE_WRONG.fullmatch(cell)
    )


def error_of(text: str, notes: str = "") -> str:
    """Read what is written where a failure goes. A mere yes takes its reason from the notes."""
    if not text or text.casefold() in _NO:
        return ""
    if _CALLED_OFF.fullmatch(text):
        return CANCELLED
    is_bare = text.casefold() in (*_YES, "failed", "fail")
    return " ".join((notes or "it failed" if is_bare else text).split())


def _output(quantity: Quantity, cell: Any, *, is_needed: bool) -> Any:
    if quantity.scale:
        return quantity.scale.word(quantity.scale.read(cell, quantity.title))
    number = float(cell) if isinstance(cell, bool) else as_number(cell)
    if number is None and not is_needed:
        return cell
    if number is None or not math.isfinite(number):
        raise ParetolensError(f"{quantity.title} must be a finite number, not {cell!r}.")
    return number


def _setting(variable: Variable, cell: Any) -> tuple[Any, str]:
    """A number that the variable does not allow is kept, and sets its design aside."""
    cell = _as_listed(variable, cell) if isinstance(variable, Choice) else cell
    try:
        return variable.decode(np.array([variable.encode(cell)])).tolist()[0], ""
    except ParetolensError:
        number = as_number(cell)
        is_label = isinstance(variable, Choice) and not variable.ordered
        if is_label or number is None or not math.isfinite(number):
            raise
    if isinstance(variable, Choice) and len(variable.choices) > 1:
        nearest, second = sorted(variable.choices, key=lambda choice: abs(choice - number))[:2]
        if abs(number - nearest) <= _NEAR_A_CHOICE * abs(second - nearest):
            was, counted = (wording.with_unit(text_of(v), variable) for v in (number, nearest))
            return nearest, f"{variable.title} was {was}, and counts as the choice {counted}"
    return number, ""


def _as_listed(variable: Choice, cell: Any) -> Any:
    """A file does not say whether 6061 or True is text, and people mind no capitals."""
    if cell in variable.choices:
        return cell
    for spelling in (lambda value: key_of(text_of(value)), _as_figure):
        alike = [choice for choice in variable.choices if spelling(choice) == spelling(cell)]
        if len(alike) == 1:
            return alike[0]
    return cell


def _as_figure(value: Any) -> float:
    try:
        return float(str(value))
    except ValueError:
        return math.nan
