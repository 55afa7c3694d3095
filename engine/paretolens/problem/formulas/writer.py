"""Write a formula problem back as the text of a formula file."""

import json
from typing import Any

from paretolens.problem.formulas.model import FormulaModel
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice, Integer


def formula_file_text(problem: Problem) -> str | None:
    """Return a file that loads as the same problem, or None if its model is not formulas."""
    return document_text(document_of(problem)) if isinstance(problem.model, FormulaModel) else None


def document_of(problem: Problem) -> dict[str, Any]:
    """Return the content of a problem's file, as `tomllib` would read it.

    What a model or a table gives has no formula there; as an objective, it has its name for one.
    """
    written = problem.computed.texts if problem.computed else {}
    texts = {name: " ".join(map(str.strip, text.splitlines())) for name, text in written.items()}
    sections: dict[str, dict[str, Any]] = {"variables": {}, "formulas": texts}
    for v in problem.variables:
        values = (
            {"choices": v.choices}
            if isinstance(v, Choice)
            else {"lower": v.lower, "upper": v.upper}
        )
        sections["variables"][v.name] = _entry(
            v, type="integer" if isinstance(v, Integer) else None, **values
        )
    sections["objectives"] = {
        o.name: _entry(o, **{type(o).__name__.lower(): texts.pop(o.name, o.name)})
        for o in problem.objectives
    }
    sections["constraints"] = {
        c.name: _entry(c, formula=texts.pop(c.name, None), lower=c.lower, upper=c.upper)
        for c in problem.constraints
    }
    sections["outputs"] = {
        o.name: _entry(o, formula=texts.pop(o.name, None)) for o in problem.outputs
    }
    flags = {"noisy": True} if problem.noisy else {}
    return {"name": problem.name, "description": problem.description, **flags, **sections}


def document_text(document: dict[str, Any]) -> str:
    lines = [_pair(key, value) for key, value in document.items() if not isinstance(value, dict)]
    for section, entries in document.items():
        if entries and isinstance(entries, dict):
            lines += ["", f"[{section}]", *(_pair(key, value) for key, value in entries.items())]
    return "\n".join(lines) + "\n"


def _entry(quantity: Quantity, **keys: Any) -> dict[str, Any]:
    keys |= {"unit": quantity.unit or None, "label": quantity.label or None}
    return {key: value for key, value in keys.items() if value is not None}


def _pair(key: str, value: Any) -> str:
    name = key if key.isascii() and key.isidentifier() else toml_value(key)
    return f"{name} = {toml_value(value)}"


def toml_value(value: Any) -> str:
    """TOML writes text, numbers and lists as JSON does."""
    if isinstance(value, dict):
        return f"{{ {', '.join(_pair(key, item) for key, item in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)
