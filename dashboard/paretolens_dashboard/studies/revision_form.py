"""A study's problem as the rows of a form, and the change that those rows then stand for.

A row remembers in "was" the name that it had, which is how a renaming is known.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from paretolens import Choice, Problem
from paretolens.frontend import (
    Change,
    Mistakes,
    Moment,
    NumberField,
    OrdinalScale,
    Quantity,
    default_label,
    spelled,
)
from paretolens_dashboard.studies.problem_form import SECTIONS, Form, Row, choices_text
from paretolens_dashboard.studies.word_orders import Orders

MOST_SHOWN = 60  # rows of a section; the others stay as they are
_OUTPUTS = ("objectives", "constraints", "outputs")


@dataclass(frozen=True)
class Editing:
    """`problem` is the study's. Its results come from formulas, from code, or from a table."""

    problem: Problem
    moment: Moment
    has_code: bool

    @property
    def has_formulas(self) -> bool:
        return self.problem.model is not None

    def form(self) -> Form:
        return replace(self._whole, rows={s: r[:MOST_SHOWN] for s, r in self._whole.rows.items()})

    def left_out(self, section: str) -> list[Row]:
        return self._whole.rows[section][MOST_SHOWN:]

    def targets(self, section: str, row: Row) -> list[str]:
        """Return the sections to which a row can move."""
        if self.has_formulas or row.get("formula"):
            among: tuple[str, ...] = () if section == "variables" else (*_OUTPUTS, "formulas")
        elif self.has_code:
            among = () if section == "variables" else _OUTPUTS
        else:
            among = (*_OUTPUTS, "variables")
        return [target for target in among if target != section]

    def edited(self, form: Form, edit: str, section: str, position: int) -> Form:
        """`edit` is "add", "remove", "limit" to give an objective one, or a section to move to."""
        rows = {name: [dict(row) for row in listed] for name, listed in form.rows.items()}
        if edit == "add":
            rows[section].append({})
        elif edit == "limit":
            row = rows[section][position]
            rows["constraints"].append({key: row.get(key, "") for key in ("name", "unit", "label")})
        else:
            row = rows[section].pop(position)
            kept = {key: row.get(key, "") for key in ("name", "was", "formula", "unit", "label")}
            twins = [
                (s, r) for s in _OUTPUTS for r in rows[s] if r.get("name") == kept["name"] != ""
            ]
            for _, twin in twins[:1]:  # an objective and its limit are one quantity
                twin |= {key: text for key, text in kept.items() if not twin.get(key)}
            if edit in SECTIONS and not twins:
                extra = self._range if edit == "variables" else self.orders.field
                rows[edit].append(
                    kept | extra(kept["was"]) | {k: row[k] for k in row if k == "order"}
                )
            elif edit in _OUTPUTS[:2] and twins[0][0] != edit:
                rows[edit].append(kept | {"formula": "", "was": ""})
        return replace(form, rows=rows)

    def change(self, form: Form) -> Change:
        """Raise `Mistakes` as the form does."""
        form = replace(form, rows={s: rows + self.left_out(s) for s, rows in form.rows.items()})
        form = replace(form, by_hand=self.moment.is_by_hand)
        mistakes, stored = Mistakes(), None
        renamed = self._renamed(form, mistakes)
        form.rows["constraints"] = _following(form.rows["constraints"], renamed)
        scales = self.orders.read(form, renamed, mistakes)
        if not self.has_formulas:
            stored = {renamed.get(name, name): unit for name, unit in self._stored.items()}
        typed = form.problem(stored, renamed, mistakes)
        problem = self._with_what_is_not_shown(typed, form, scales)
        columns = {
            old: new
            for old, new in renamed.items()
            if old in self.moment.quantities and new in problem.quantities
        }
        return Change(problem, renamed=columns, is_edit=True)

    @cached_property
    def orders(self) -> Orders:
        return Orders(self.problem, self.moment, is_table=not (self.has_formulas or self.has_code))

    @cached_property
    def _whole(self) -> Form:
        """Whatever else a model has returned is listed too, so that it can be given a role."""
        form = Form.of(self.problem, math.inf)
        named = {*self.problem.quantities, *self._computed}
        if not self.has_formulas:
            form.rows["outputs"] += [{"name": n} for n in self.moment.quantities if n not in named]
        seen = set[str]()
        for row in (row for section in SECTIONS for row in form.rows[section]):
            row["was"] = "" if row["name"] in seen else row["name"]
            seen.add(row["name"])
            row |= self.orders.in_words(row)
            if self.has_formulas and row.get("label") == default_label(row["name"]):
                del row["label"]  # so that it follows a new name
        return form

    @cached_property
    def _computed(self) -> set[str]:
        return set(self.problem.computed.texts if self.problem.computed else ())

    @cached_property
    def _stored(self) -> dict[str, str]:
        """The columns that the model or the table gives, with their units."""
        needed = self.problem.computed.needs if self.problem.computed else ()
        units = dict.fromkeys(needed, "") | {n: q.unit for n, q in self.moment.quantities.items()}
        return {name: unit for name, unit in units.items() if name not in self._computed}

    def _renamed(self, form: Form, mistakes: Mistakes) -> dict[str, str]:
        """A row that is given the name of another column is about that column from then on."""
        renamed = {}
        taken = {
            *self.problem.quantities,
            *self._computed,
            *(() if self.has_formulas else self._stored),
        }
        for section, rows in form.rows.items():
            for position, row in enumerate(rows):
                was, name = row.get("was", ""), row.get("name", "").strip()
                is_computed = bool(row.get("formula", "").strip())
                if not was or not name or name in taken or is_computed != (was in self._computed):
                    continue
                if self.has_code and not is_computed:
                    mistakes.add(
                        (section, str(position)),
                        f"The model knows this as {was}; to call it otherwise, fill in “Shown as”.",
                    )
                renamed[was] = name
        return renamed

    def _with_what_is_not_shown(
        self, typed: Problem, form: Form, scales: dict[str, OrdinalScale]
    ) -> Problem:
        """Add the scales, and take away the labels that the form has made up."""
        before, parts = self.problem, dict[str, list[Any]]()
        for section in ("variables", *_OUTPUTS):
            rows = {row.get("name", "").strip(): row for row in form.rows[section]}
            parts[section] = []
            for quantity in getattr(typed, section):
                row = rows[quantity.name]
                old = before.quantities.get(row.get("was") or quantity.name)
                is_plain = old is not None and old.name == quantity.name and not old.label
                if not row.get("label", "").strip() and (is_plain or not self.has_formulas):
                    quantity = replace(quantity, label="")
                is_bare = quantity == Quantity(quantity.name) and quantity.name in self._stored
                if old is not None or not is_bare or self.has_formulas:
                    parts[section].append(replace(quantity, scale=scales.get(quantity.name)))
        goals = {goal.name: goal for goal in parts["objectives"]}
        for position, limit in enumerate(parts["constraints"]):
            goal = goals.get(limit.name)
            if goal is not None and (
                goal not in before.objectives or limit not in before.constraints
            ):
                parts["constraints"][position] = replace(limit, unit=goal.unit, label=goal.label)
        edited = replace(typed, name=form.name.strip() or before.name, **parts)  # type: ignore[arg-type]
        if form.description == before.description:
            edited = replace(edited, description=before.description)
        is_same = Form.of(edited, math.inf) == Form.of(before, math.inf)
        return before if is_same and edited.scales == before.scales else edited

    def _range(self, name: str) -> Row:
        """Return the fields of a variable that takes all the values of a table's column."""
        if name not in self.moment.quantities:
            return {}
        if words := self.orders.words(name):
            return {"type": "choice", "choices": choices_text(words)}
        values = self.moment.column(name).numbers(self.moment.ids)
        values = values[np.isfinite(values)].tolist()
        return {"lower": spelled(min(values)), "upper": spelled(max(values))} if values else {}


def read_value(variable: Quantity, typed: str, *, plain_point: bool = False) -> Any:
    """Read the value of a variable, which may lie outside its range or choices."""
    if isinstance(variable, Choice):
        alike = [each for each in variable.choices if str(each).casefold() == typed.casefold()]
        if alike or not variable.ordered:
            return typed if typed in alike or not alike else alike[0]
    return NumberField(variable.title, variable.unit, plain_point=plain_point).read(typed)


def _following(rows: list[Row], renamed: dict[str, str]) -> list[Row]:
    """The limit on an objective follows that to its new name."""
    takes_up = (not (row.get("was") or row.get("formula")) for row in rows)
    return [
        row | {"name": renamed.get(row["name"], row["name"])} if does and "name" in row else row
        for row, does in zip(rows, takes_up, strict=True)
    ]
