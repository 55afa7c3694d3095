"""Say in words what a revision changed."""

from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING

from paretolens import wording
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice, Integer
from paretolens.study.revising.history import History, Revision

if TYPE_CHECKING:
    import pandas as pd

_FEW = 6  # choices that a sentence lists


def changes(before: Revision, after: Revision) -> list[str]:
    """Return a sentence for each difference between any two revisions of a study."""
    old, new = ({r.key(n): q for n, q in r.problem.quantities.items()} for r in (before, after))
    found = []
    for key in new | old:
        if key not in old:
            value = after.earlier.get(key)
            until_now = "" if value is None else f" (it was {wording.cell(value)} until now)"
            found.append(f"Added {new[key].title}: {_role(after, key)}{until_now}.")
        elif key not in new:
            value = after.held.get(key)
            stays = "" if value is None else f", which stays at {wording.cell(value)}"
            found.append(f"Removed {old[key].title}{stays}.")
        else:
            found += _captions(old[key], new[key])
            if new[key].scale not in (None, old[key].scale):
                found.append(f"The order of {new[key].title} is {new[key].scale}.")
            if choices := _choices(old[key], new[key]):
                found.append(f"{new[key].title}: {choices}.")
            elif _role(before, key, new[key]) != _role(after, key):
                found.append(f"{new[key].title}: {_role(after, key)} (was {_role(before, key)}).")
            if before.formulas.get(key) != after.formulas.get(key):
                found.append(f"{new[key].title} is computed differently.")
    if before.problem.noisy != after.problem.noisy:
        found.append(f"Results are taken as {'noisy' if after.problem.noisy else 'exact'}.")
    if before.model != after.model:
        is_new = after.model > before.model and after.undoes is None
        found.append("The model changed." if is_new else "Back to an earlier model.")
    if not found and before.record != after.record:
        found.append("The name, the description or the order of things changed.")
    return found


def summary(history: History, revision: int) -> str:
    if revision == 1:
        return "The problem as first stated."
    said = " ".join(changes(history[revision - 1], history[revision]))
    if history[revision].widens:
        return f"Room for new cells of the table. {said}"
    return f"Undo. {said}".strip() if history[revision].undoes else said


def table(history: History) -> "pd.DataFrame":
    """Return each revision by id: when it was made, in local time, and what changed."""
    import pandas as pd

    numbers = pd.RangeIndex(1, history.current.id + 1, name="revision")
    when = [r.made and datetime.fromtimestamp(int(r.made)) for r in history.revisions]
    said = [summary(history, number) for number in numbers]
    return pd.DataFrame({"when": when, "change": said}, numbers).astype({"when": "datetime64[s]"})


def _captions(old: Quantity, new: Quantity) -> Iterator[str]:
    if old.name != new.name:
        yield f"Renamed {old.name} to {new.name}."
    elif old.title != new.title:
        yield f"{old.title} is now labelled {new.title}."
    if old.unit != new.unit:
        was = f" (was {old.unit}; no value is converted)" if old.unit else ""
        yield f"{new.title} {f'is in {new.unit}' if new.unit else 'has no unit'}{was}."


def _choices(old: Quantity, new: Quantity) -> str:
    """Of a long list of choices, tell only those that come or go."""
    if not (isinstance(old, Choice) and isinstance(new, Choice)) or len(old.choices) <= _FEW:
        return ""
    parts = []
    for words, of, other in (
        ("now also", new, set(old.choices)),
        ("no longer", old, set(new.choices)),
    ):
        if names := [wording.cell(choice) for choice in of.choices if choice not in other]:
            parts.append(f"{words} {wording.listing(wording.few(names, _FEW))}")
    return "; ".join(parts)


def _role(revision: Revision, key: str, unit_of: Quantity | None = None) -> str:
    """With the unit of another quantity, two roles differ only if more than the unit does."""
    problem, name = revision.problem, revision.name(key)
    unit = (unit_of or problem.quantities[name]).unit
    if key in revision.variables:
        variable = revision.variables[key]
        if isinstance(variable, Choice) and len(variable.choices) > 2 * _FEW:
            return f"one of {len(variable.choices):,} choices"
        kind = "whole numbers, " * isinstance(variable, Integer)
        return kind + wording.allowed(variable, unit=unit)
    parts = [f"{o.better} is better" for o in problem.objectives if o.name == name]
    parts += [wording.allowed(c, unit=unit) for c in problem.constraints if c.name == name]
    return ", and ".join(parts) or "only shown"
