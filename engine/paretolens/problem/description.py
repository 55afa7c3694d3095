"""A problem as plain JSON, for the study file, and what differs between two such records."""

from dataclasses import asdict
from typing import Any

from paretolens.problem.formula import FormulaModel
from paretolens.problem.goals import Constraint, Maximize, Minimize
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice, Integer, Real

_KINDS = {
    kind.__name__.lower(): kind
    for kind in (Real, Integer, Choice, Minimize, Maximize, Constraint, Quantity)
}
_SECTIONS = ("variables", "objectives", "constraints", "outputs")


def describe(problem: Problem) -> dict[str, Any]:
    """Return all of the problem that is data. Formulas are; a Python model is not."""
    record: dict[str, Any] = {"name": problem.name, "description": problem.description}
    for section in _SECTIONS:
        record[section] = [
            {"kind": type(item).__name__.lower(), **asdict(item)}
            for item in getattr(problem, section)
        ]
    if isinstance(problem.model, FormulaModel):
        record["formulas"] = problem.model.texts
    return record


def restore(record: dict[str, Any]) -> Problem:
    """Rebuild a described problem, with its model if that was made of formulas."""
    parts: dict[str, Any] = {
        section: [
            _KINDS[item["kind"]](**{key: item[key] for key in item if key != "kind"})
            for item in record[section]
        ]
        for section in _SECTIONS
    }
    model = None
    if "formulas" in record:
        kept = [q.name for section in _SECTIONS[1:] for q in parts[section]]
        model = FormulaModel(record["formulas"], parts["variables"], kept)
    return Problem(
        record["name"], model=model, vectorized=True, description=record["description"], **parts
    )


def difference(stored: Problem, given: Problem) -> str | None:
    """Name the first change that would make stored designs wrong for `given`, if there is one."""
    before, after = _meaning(stored), _meaning(given)
    for what in before | after:
        if what not in after:
            return f"the {what} is gone"
        if what not in before:
            return f"the {what} is new"
        for key, old in before[what].items():
            new = after[what].get(key)
            if old != new:
                return f"the {what} has {key} = {new!r} in place of {old!r}"
    if [v.name for v in stored.variables] != [v.name for v in given.variables]:
        return "the variables are in another order"
    if isinstance(stored.model, FormulaModel) and isinstance(given.model, FormulaModel):
        for name in stored.model.texts | given.model.texts:
            if stored.model.programs.get(name) != given.model.programs.get(name):
                return f"the formula for {name!r} has changed"
    return None


def _meaning(problem: Problem) -> dict[str, dict[str, Any]]:
    record = describe(problem)
    return {
        f"{section[:-1]} {item['name']!r}": {**item, "label": ""}
        for section in _SECTIONS[:3]
        for item in record[section]
    }
