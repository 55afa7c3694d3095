"""Take in a newer file of the table, once the person has seen what it changes."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html, set_props
from dash.exceptions import PreventUpdate

from paretolens import ParetolensError
from paretolens.frontend import AmbiguousNumbers, Moment, Reading, Source, Table
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, current, does, in_browser, tell
from paretolens_dashboard.panels.parts import button, decoded, heading, hint, select
from paretolens_dashboard.view.scene import Scene
from paretolens_dashboard.workspace import note_newer_table

_AUTOMATIC = "\t"
_OPTIONS = ("key", "decimal", "sheet")
_USUAL = {_AUTOMATIC: "Automatic"}

in_browser("reload", Input("newer-columns", "data"), prevent_initial_call=True)


def layout(moment: Moment) -> list[Any]:
    columns = {name: quantity.title for name, quantity in moment.quantities.items()}
    options = [
        select("newer-key", _USUAL | columns, label="Match rows by"),
        select("newer-decimal", _USUAL | {".": "Point", ",": "Comma"}, label="Decimal mark"),
        select("newer-sheet", _USUAL, label="Sheet"),
    ]
    chosen = {option: current(f"newer-{option}") for option in _OPTIONS}
    file = {"name": current("newer-file", "filename"), "sent": current("newer-file", "contents")}
    buttons = [
        button("Cancel", does(drop_newer), size="xs"),
        button(
            "Take it in", does(take_newer, **file, chosen=chosen), "filled", size="xs", id="take"
        ),
    ]
    content = [
        html.Div(id="newer-outcome", role="status", tabIndex=0),
        html.Div(options, className="cells three"),
        html.Div(buttons, className="buttons end"),
    ]
    return [
        heading("A newer file"),
        hint("You see what it changes first. Your shortlist, notes and corrections stay."),
        dcc.Upload(button("Take in a newer file…", {}), id="newer-file", disable_click=False),
        dmc.Modal(
            html.Div(content, className="dialog"),
            id="newer",
            size=620,
            withCloseButton=False,
            closeOnClickOutside=False,
            keepMounted=True,
            title="A newer file of the table",
        ),
        dcc.Store("newer-columns"),
    ]


@draws(
    Output("newer", "opened"),
    Output("newer", "title"),
    Output("newer-outcome", "children"),
    Output("newer-sheet", "data"),
    Output("take", "disabled"),
    at_first=False,
    replayed=False,
    sent=Input("newer-file", "contents"),
    name=State("newer-file", "filename"),
    chosen={option: Input(f"newer-{option}", "value") for option in _OPTIONS},
)
def preview(scene: Scene, sent: str | None, name: str, chosen: dict[str, str]) -> tuple[Any, ...]:
    if not sent:
        raise PreventUpdate
    source, sheets = Source(name, decoded(sent)), [{"value": _AUTOMATIC, "label": "Automatic"}]
    with suppress(ParetolensError):
        names = Table([source], Reading(decimal=".")).sheets if source.form() == "workbook" else []
        sheets += [{"value": sheet, "label": sheet} for sheet in names]
    try:
        told = scene.study.update_table(source, preview=True, **_arguments(chosen))
    except ParetolensError as error:
        said = str(error)
        if isinstance(error, AmbiguousNumbers):
            said = f"{error.example} in {error.column} is unclear; set the decimal mark."
        return True, name, html.P(said, className="warning"), sheets, True
    outcome = [
        html.P(told.sentence, className="headline"),
        html.Ul([html.Li(line) for line in told.details]),
        *(html.P(note, className="remark") for note in told.notes),
    ]
    return True, f"What {name} changes", outcome, sheets, not told


@action
def take_newer(scene: Scene, name: str, sent: str | None, chosen: dict[str, str]) -> None:
    if not sent:
        return
    source = Source(name, decoded(sent))
    told = scene.study.update_table(source, **_arguments(chosen))
    note_newer_table(scene.study, [source])
    drop_newer(scene)
    tell(f"Took in {name}: {told.sentence}")
    if told.columns:  # every picker lists them
        set_props("newer-columns", {"data": True})


@action
def drop_newer(scene: Scene) -> None:
    set_props("newer", {"opened": False})
    set_props("newer-file", {"contents": None})
    for option in _OPTIONS:
        set_props(f"newer-{option}", {"value": _AUTOMATIC})


def _arguments(chosen: dict[str, str]) -> dict[str, Any]:
    return {option: value for option, value in chosen.items() if value != _AUTOMATIC}
