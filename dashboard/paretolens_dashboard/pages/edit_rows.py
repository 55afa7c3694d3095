"""The rows of Edit problem: those of the describe form, with a menu to give each another role."""

from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import dcc

from paretolens.frontend import wording
from paretolens_dashboard.pages.describe_rows import LANGUAGE, Rows, row_name, with_article
from paretolens_dashboard.panels.parts import hint, labelled
from paretolens_dashboard.studies.problem_form import SECTIONS, Form, Row
from paretolens_dashboard.studies.revision_form import Editing

IDS = Rows("edit")
_FIXING = "To fix one, give both ends the same value, or leave one choice."


@dataclass(frozen=True)
class EditRows(Rows):
    editing: Editing

    def all(self, form: Form) -> list[Any]:
        """Goals and limits come first, since they are what people most often change."""
        parts = [self.about(form)]
        for section in sorted(SECTIONS, key=lambda name: name not in ("objectives", "constraints")):
            if form.rows[section] or self.editing.has_formulas or section not in SECTIONS[:2]:
                parts.append(self.card(section, form.rows[section]))
            if more := len(self.editing.left_out(section)):
                parts.append(hint(f"{wording.count(more, 'more row')} not shown, and unchanged."))
        return [*parts, hint(f"{LANGUAGE} They follow a name that you change.")]

    def asks(self, way: str) -> bool:
        return way == "noisy" and (self.editing.problem.noisy or not self.editing.has_formulas)

    def purpose(self, section: str) -> str:
        if section == "variables" and self.editing.has_code:
            return f"{_FIXING} To add or remove one, edit the model's file."
        if section == "variables":
            return (
                _FIXING
                if self._has_model or self.editing.moment.is_by_hand
                else "Rows outside these ranges are set aside."
            )
        if section == "constraints" and not self.editing.has_formulas:
            return "What every design must keep. Give a column's name, or a formula."
        return super().purpose(section)

    def fields(self, section: str) -> dict[str, str]:
        return {name: title for name, title in super().fields(section).items() if name != "trial"}

    def options(self, section: str, field: str, row: Row) -> dict[str, Any]:
        if field == "name" and section == "variables" and self.editing.has_code:
            return {"readOnly": True, "variant": "filled"}
        if field == "formula" and self.editing.moment.is_by_hand:
            return {"placeholder": "measured by hand"}
        if field == "formula" and not self.editing.has_formulas:
            return {"placeholder": f"from the {'model' if self.editing.has_code else 'table'}"}
        if field == "order":
            words = ", ".join(self.editing.orders.words(row.get("was", ""))[:6])
            return {"placeholder": f"From low to high, with < between: {words}"}
        return {}

    def holds(self, section: str) -> str:
        return "choice" if section == "constraints" and not self._has_model else "number"

    def adding(self, section: str) -> Any:
        can_grow = self.editing.has_formulas or self.editing.moment.is_by_hand
        return super().adding(section) if can_grow or section != "variables" else None

    def last_title(self) -> Any:
        return dmc.Box(className="role")

    def ending(self, section: str, position: int, row: Row) -> list[Any]:
        edits = {to: f"Make it {with_article(to)}" for to in self.editing.targets(section, row)}
        edits |= {"limit": "Keep it, and limit it too"} if section == "objectives" else {}
        items = [
            dmc.MenuItem(text, id=self.button(edit, section, position))
            for edit, text in edits.items()
        ]
        named = labelled(f"Role of {row_name(section, position)}")
        opener = dmc.Button("Role ▾", variant="subtle", size="compact-sm", **named)
        menu = dmc.Menu([dmc.MenuTarget(opener), dmc.MenuDropdown(items)], position="bottom-end")
        is_fixed = section == "variables" and self.editing.has_code
        return [
            dcc.Input(row.get("was", ""), id=self.cell(section, position, "was"), type="hidden"),
            dmc.Box(menu if items else None, className="role"),
            dmc.Box(w=28) if is_fixed else self.removing(section, position),
        ]

    @property
    def _has_model(self) -> bool:
        return self.editing.has_formulas or self.editing.has_code
