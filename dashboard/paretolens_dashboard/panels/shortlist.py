"""The shortlist: names and notes, and the comparison side by side."""

import json
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from paretolens.frontend import STANDINGS, Cell, Session
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, does
from paretolens_dashboard.panels.parts import button, hint, labelled
from paretolens_dashboard.view.scene import Scene


def layout() -> Any:
    dialog = dmc.Modal(
        html.Div(id="comparison"),
        id="comparing",
        title="The shortlist side by side",
        size="auto",
        closeButtonProps=labelled("Close"),
    )
    return html.Div([html.Div(id="shortlist"), dcc.Store("shortlisted"), dialog])


@draws(
    Output("shortlist", "children"),
    Output("shortlisted", "data"),
    Output("shortlist-tab", "children"),
    follows=("marks",),
    drawn=State("shortlisted", "data"),
)
def show(scene: Scene, drawn: list[int] | None) -> tuple[Any, Any, Any]:
    """Draw the list only when its members change, so that typing is never disturbed."""
    marks = scene.moment.marks
    if marks.ids == drawn:
        return no_update, no_update, no_update
    if not marks.entries:
        return hint("Nothing is starred yet. Click a design, then press Star."), [], "Shortlist"
    compare_all = button(
        "Compare side by side", does(open_comparison), "light", fullWidth=True, mt=8
    )
    return (
        [compare_all, *(_entry(scene, e.design, e.name, e.note) for e in marks.entries)],
        marks.ids,
        f"Shortlist ({len(marks.ids)})",
    )


@draws(
    Output("comparison", "children"),
    follows=("marks",),
    replayed=False,
    is_open=Input("comparing", "opened"),
)
def show_comparison(scene: Scene, is_open: bool) -> Any:
    if not is_open:
        raise PreventUpdate
    comparison = scene.moment.comparison()
    titles = [
        html.Th([title, html.Small(standing)])
        for title, standing in zip(comparison.titles, comparison.standings, strict=True)
    ]
    body = []
    for section, lines in comparison.sections.items():
        body.append(html.Tr(html.Th(section, colSpan=len(titles) + 1), className="section"))
        body += [html.Tr([html.Th(name), *map(_cell, cells)]) for name, cells in lines]
    note = "Small figures are differences from the baseline."
    if scene.moment.marks.baseline is None:
        note = "Pin any design as the baseline to see the differences from it."
    table = html.Table(
        [html.Thead(html.Tr([html.Td(), *titles])), html.Tbody(body)], className="figures-table"
    )
    return [table, hint(note)]


@action
def open_comparison(scene: Scene) -> None:
    set_props("comparing", {"opened": True})


@action
def write(scene: Scene, design: int, field: str, text: str) -> None:
    scene.study.star(design, **{field: text})


def _entry(scene: Scene, design: int, name: str, note: str) -> Any:
    own = scene.moment.names.with_given({}).in_sentence(design)

    def typed_into(field: str, text: str) -> dict[str, Any]:
        return {
            "value": text,
            "size": "xs",
            "inputProps": {"maxLength": Session.LONGEST_TEXT},
            "data-writes": json.dumps({"design": design, "field": field}),
            **labelled(f"{field.capitalize()} for {own}"),
        }

    first_line = [
        dmc.TextInput(
            placeholder=f"Name {own}" if own == f"design {design}" else own,
            flex=1,
            **typed_into("name", name),
        ),
        button("Show", does(actions.look_at, design=design), "subtle"),
        button("Remove", does(actions.star, design=design), "subtle", color="gray"),
    ]
    why = dmc.Textarea(
        placeholder="Why this one?", autosize=True, maxRows=6, **typed_into("note", note)
    )
    return html.Div(
        [dmc.Group(first_line, gap=4, wrap="nowrap"), *_trouble(scene, design), why],
        className="entry",
    )


def _trouble(scene: Scene, design: int) -> list[Any]:
    """A revision may have left a starred design infeasible, or out of the ranking."""
    if design not in scene.moment or scene.moment.revision == 1:
        return []
    standing, [why] = scene.moment.standing(design), scene.moment.reasons(np.array([design]))
    is_told = why and standing != "ruled_out"
    return (
        [html.Small(f"{STANDINGS[standing].title}: {why}.", className="warning")] if is_told else []
    )


def _cell(cell: Cell) -> Any:
    change = html.Small(f"{cell.change} {cell.verdict}", className=cell.verdict)
    return html.Td(
        [cell.text, html.Small(cell.range) if cell.range else None, change if cell.change else None]
    )
