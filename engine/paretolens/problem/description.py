"""A problem as plain JSON, for the study file, and what differs between two such records."""

import json
from dataclasses import asdict
from typing import Any

from paretolens import wording
from paretolens.problem.formulas.model import FormulaModel
from paretolens.problem.goals import Constraint, Maximize, Minimize
from paretolens.problem.loading.filed import FiledModel
from paretolens.problem.loading.program import ProgramModel
from paretolens.problem.ordinal import OrdinalScale
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice, Integer, Real

_KINDS = {
    kind.__name__.lower(): kind
    for kind in (Real, Integer, Choice, Minimize, Maximize, Constraint, Quantity)
}
_SECTIONS = ("variables", "objectives", "constraints", "outputs")
_MOST_NAMED = 6


def describe(problem: Problem) -> dict[str, Any]:
    """Return all of the problem that is data. Formulas are; a Python model is not."""
    record: dict[str, Any] = {"name": problem.name, "description": problem.description}
    for section in _SECTIONS:
        record[section] = [_described(item) for item in getattr(problem, section)]
    if isinstance(problem.model, FormulaModel):
        record["formulas"] = problem.model.texts
    record["derived"] = _derived(problem)
    record |= {"noisy": True} if problem.noisy else {}
    return json.loads(json.dumps(record))  # as it will be read back


def restore(record: dict[str, Any]) -> Problem:
    """Rebuild a described problem, with its model if that was made of formulas."""
    parts: dict[str, Any] = {
        section: [_restored(**item) for item in record[section]] for section in _SECTIONS
    }
    model = None
    if "formulas" in record:
        kept = [q.name for section in _SECTIONS[1:] for q in parts[section]]
        model = FormulaModel(record["formulas"], parts["variables"], kept)
    parts |= {"description": record["description"], "formulas": record["derived"]}
    parts["noisy"] = record.get("noisy", False)
    return Problem(record["name"], model=model, vectorized=True, **parts)


def difference(stored: Problem, given: Problem) -> str | None:
    """Name the changes that would make stored designs wrong for `given`, if there are any."""
    before, after = _meaning(stored), _meaning(given)
    found = []
    if stored.noisy != given.noisy:
        found.append("it is now noisy" if given.noisy else "it is no longer noisy")
    for what in before | after:
        if what not in after:
            found.append(f"the {what} is gone")
        elif what not in before:
            found.append(f"the {what} is new")
        else:
            old, new = before[what], after[what]
            keys = ["kind"] if old["kind"] != new["kind"] else list(old)
            old["unit"] = old["unit"] or new["unit"]  # to state a unit at last changes no value
            found += [
                f"the {what} has {key} = {new[key]!r} in place of {old[key]!r}"
                for key in keys
                if old[key] != new[key]
            ]
    names = [[v.name for v in problem.variables] for problem in (stored, given)]
    if names[0] != names[1] and set(names[0]) == set(names[1]):
        found.append("the variables are in another order")
    if isinstance(stored.model, FormulaModel) and isinstance(given.model, FormulaModel):
        old, new = stored.model.programs, given.model.programs
        # One that is new or gone matters only through a change that is named already.
        shared = [name for name in old if name in new]
        changed = [name for name in shared if old[name] != new[name]]
        changed += [] if found or changed else sorted(old.keys() ^ new.keys())
        found += [f"the formula for {name!r} has changed" for name in changed]
    if _derived(stored) and (_derived(given) or isinstance(given.model, ProgramModel)):
        found += _changed_formulas(_derived(stored), _derived(given))
    if isinstance(stored.model, FormulaModel) and isinstance(given.model, FiledModel):
        found.append(f"the model was formulas, and is now run from {given.model.path.name}")
    return "; ".join(wording.few(found, _MOST_NAMED, "and {} more")) or None


def _described(item: Quantity) -> dict[str, Any]:
    record = {"kind": type(item).__name__.lower(), **asdict(item)}
    return {key: value for key, value in record.items() if key != "scale" or value}


def _restored(kind: str, scale: dict[str, Any] | None = None, **fields: Any) -> Quantity:
    if scale:
        values = scale["values"] and tuple(scale["values"])
        fields["scale"] = OrdinalScale(tuple(scale["words"]), values, scale["is_implied"])
    return _KINDS[kind](**fields)


def _derived(problem: Problem) -> dict[str, str]:
    """Return the formulas on a model's outputs. A program's file may have some of its own."""
    own = problem.model.formulas.texts if isinstance(problem.model, ProgramModel) else {}
    return own | dict(problem.formulas)


def _changed_formulas(before: dict[str, str], after: dict[str, str]) -> list[str]:
    """Name the formulas whose text differs in more than its spaces."""
    return [
        f"the formula for {name!r} has changed"
        for name in before | after
        if "".join(before.get(name, "").split()) != "".join(after.get(name, "").split())
    ]


def _meaning(problem: Problem) -> dict[str, dict[str, Any]]:
    record = describe(problem)
    return {
        f"{section[:-1]} {item['name']!r}": {"scale": None, **item, "label": ""}
        for section in _SECTIONS[:3]
        for item in record[section]
    }
