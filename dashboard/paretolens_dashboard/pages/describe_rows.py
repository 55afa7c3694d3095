"""The sections of the forms that describe and edit a problem, and the fields of their rows."""

from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html

from paretolens.frontend import NumberField
from paretolens_dashboard.callbacks.wiring import current
from paretolens_dashboard.panels.number_box import number_box
from paretolens_dashboard.panels.parts import card, labelled, quiet, remove_button, segments
from paretolens_dashboard.studies.problem_form import NUMBER_FIELDS, SECTIONS, Form, Row

_CAPTIONS = {"unit": "Unit", "label": "Shown as"}
# For each section: its title, what one row is, what it is for, and its fields with their titles.
_SECTIONS = {
    "variables": (
        "Variables",
        "variable",
        "What you can choose.",
        {"name": "Name", "type": "Kind", "lower": "From", "upper": "To", "choices": "Choices"}
        | _CAPTIONS
        | {"trial": "Trial value"},
    ),
    "formulas": (
        "Working values",
        "working value",
        "Constants and steps that other formulas use.",
        {"name": "Name", "formula": "Formula"},
    ),
    "objectives": (
        "Objectives",
        "objective",
        "What you want more or less of.",
        {"name": "Name", "direction": "Better when", "formula": "Formula"} | _CAPTIONS,
    ),
    "constraints": (
        "Limits",
        "limit",
        "What every design must keep, such as width + gap <= 45. To limit a value named above, "
        "leave the formula empty.",
        {"name": "Name", "formula": "Formula", "lower": "At least", "upper": "At most"} | _CAPTIONS,
    ),
    "outputs": (
        "Other outputs",
        "output",
        "Values to keep with each design.",
        {"name": "Name", "formula": "Formula"} | _CAPTIONS,
    ),
}
_OPTIONS = {
    "type": {"real": "Number", "integer": "Whole", "choice": "Choice"},
    "direction": {"minimize": "Lower", "maximize": "Higher"},
}
_WAYS = {
    "by_hand": (
        "Results come from",
        {"False": "Formulas", "True": "Experiments, where no formula is given"},
    ),
    "noisy": ("Measured again, a result is", {"False": "The same", "True": "A little different"}),
}
_EXAMPLES = {"choices": "steel, oak, glass   or   0.8; 1; 1.5", "trial": "mid-range"}
LANGUAGE = (
    "Type formulas as in a spreadsheet, with your names in place of cells: + - * / ^, comparisons, "
    "IF(condition, a, b), and functions such as SQRT, EXP, LN, ROUND, MIN and MAX."
)


@dataclass(frozen=True)
class Rows:
    """The rows of the form called `form`. Another form changes what they hold by overriding."""

    form: str

    def cell(self, section: Any = ALL, row: Any = ALL, field: Any = ALL) -> dict[str, Any]:
        return {"form": self.form, "section": section, "row": row, "field": field}

    def part(self, part: Any, section: Any = ALL, row: Any = ALL) -> dict[str, Any]:
        """The id of a row's "result" or "fault"."""
        return {"form": self.form, "section": section, "row": row, "part": part}

    def button(self, edit: Any = ALL, section: Any = ALL, row: Any = ALL) -> dict[str, Any]:
        return {"form": self.form, "section": section, "row": row, "edit": edit}

    def about(self, form: Form) -> Any:
        titles = {"name": "Name", "description": "What is being decided"}
        boxes = [
            dmc.TextInput(
                id=self.cell("about", 0, key), label=title, value=getattr(form, key), size="xs"
            )
            for key, title in titles.items()
        ]
        ways = [
            html.Div(
                [
                    quiet(title),
                    segments(self.cell("about", 0, key), title, titles, str(getattr(form, key))),
                ],
                className="buttons",
            )
            for key, (title, titles) in _WAYS.items()
            if self.asks(key)
        ]
        return html.Div([html.Div(boxes, className="about"), html.Div(ways, className="ways-of")])

    def asks(self, way: str) -> bool:
        return True

    def card(self, section: str, rows: list[Row]) -> Any:
        fields = self.fields(section)
        titles = [html.Span(text, className=f"field-{field}") for field, text in fields.items()]
        head = html.Div([*titles, self.last_title()], className="row titles quiet")
        lines = [self._line(section, position, row) for position, row in enumerate(rows)]
        beside = [quiet(self.purpose(section)), self.adding(section)]
        return card(_SECTIONS[section][0], beside, [head if rows else None, *lines], "")

    def purpose(self, section: str) -> str:
        return _SECTIONS[section][2]

    def fields(self, section: str) -> dict[str, str]:
        return _SECTIONS[section][3]

    def options(self, section: str, field: str, row: Row) -> dict[str, Any]:
        """Further properties of a box for text."""
        return {}

    def holds(self, section: str) -> str:
        """What the boxes for the two ends take."""
        return "number"

    def adding(self, section: str) -> Any:
        return dmc.Button(
            f"+ Add {with_article(section)}",
            id=self.button("add", section, 0),
            variant="subtle",
            size="compact-sm",
        )

    def last_title(self) -> Any:
        return html.Span("In the trial", className="result")

    def ending(self, section: str, position: int, row: Row) -> list[Any]:
        result = html.Span(id=self.part("result", section, position), className="result")
        return [result, self.removing(section, position)]

    def removing(self, section: str, position: int) -> Any:
        pressed = {"id": self.button("remove", section, position)}
        return remove_button(f"Remove {row_name(section, position)}", pressed)

    def _line(self, section: str, position: int, row: Row) -> Any:
        cells = []
        for field, title in self.fields(section).items():
            if field == "formula" and "order" in row:  # a column of words has that in its place
                field, title = "order", "Order"
            name = self.cell(section, position, field)
            label = f"{title} of {row_name(section, position)}"
            text, kind = row.get(field, ""), f"field-{field}"
            shared = {"id": name, "className": kind, **labelled(label)}
            if field in _OPTIONS:
                cells.append(segments(name, label, _OPTIONS[field], text, className=kind))
            elif field in NUMBER_FIELDS:
                cells.append(self._number_cell(section, position, field, text, shared))
            else:
                shared |= self.options(section, field, row)
                cells.append(dmc.TextInput(value=text, size="xs", spellCheck=False, **shared))
        fault = html.Div(id=self.part("fault", section, position), className="fault", role="alert")
        line = html.Div([*cells, *self.ending(section, position, row)], className="row")
        return html.Div([line, fault], className="entry-row")

    def _number_cell(
        self, section: str, position: int, field: str, text: str, shared: dict[str, Any]
    ) -> Any:
        by_type = {"real": "number", "integer": "number", "choice": "choice"}
        holds: dict[str, Any] = {
            "choices": "choices",
            "trial": current(self.cell(section, position, "type"), among=by_type),
        }
        return number_box(
            NumberField(NUMBER_FIELDS[field]),
            text,
            unit=current(self.cell(section, position, "unit")),
            holds=holds.get(field, self.holds(section)),
            placeholder=_EXAMPLES.get(field, ""),
            **shared,
        )


def row_name(section: str, position: int) -> str:
    return f"{_SECTIONS[section][1]} {position + 1}"


def with_article(section: str) -> str:
    noun = _SECTIONS[section][1]
    return f"{'an' if noun[0] == 'o' else 'a'} {noun}"


def typed(cells: list[dict[str, Any]]) -> Form:
    """Return the form that a callback's list of cells holds."""
    found: dict[str, dict[int, dict[str, str]]] = {name: {} for name in ("about", *SECTIONS)}
    for cell in cells:
        at = cell["id"]
        found[at["section"]].setdefault(at["row"], {})[at["field"]] = cell.get("value") or ""
    about = found.pop("about")[0]
    rows = {section: [row for _, row in sorted(of.items())] for section, of in found.items()}
    ways = {key: about.get(key) == "True" for key in _WAYS}
    return Form(about["name"], about["description"], rows, **ways)


def by_row(texts: dict[tuple[str, int], str], outputs: list[dict[str, Any]]) -> list[str]:
    """Return a text for each of a callback's outputs that belong to rows."""
    return [texts.get((output["id"]["section"], output["id"]["row"]), "") for output in outputs]
