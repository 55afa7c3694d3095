"""The form that describes a problem. It is checked, and kept, as it is typed."""

import re
from dataclasses import asdict, replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, dcc, html
from dash.dcc.express import send_string
from dash.exceptions import PreventUpdate

from paretolens.frontend import uploaded_problem
from paretolens_dashboard.callbacks.wiring import callback, workspace
from paretolens_dashboard.pages.describe_rows import LANGUAGE, Rows, by_row, typed
from paretolens_dashboard.panels.parts import hint, home_link, popover, theme_toggle, uploaded
from paretolens_dashboard.studies.problem_form import SECTIONS, Form, try_out

_FIRST = Form(
    "Tin can",
    "A can that holds much, from little metal.",
    {
        "variables": [
            {"name": "radius", "type": "real", "lower": "2", "upper": "8", "unit": "cm"},
            {"name": "height", "type": "real", "lower": "4", "upper": "20", "unit": "cm"},
        ],
        "formulas": [{"name": "lid", "formula": "pi * radius^2"}],
        "objectives": [
            {"name": "volume", "direction": "maximize", "formula": "lid * height", "unit": "ml"},
            {"name": "metal", "formula": "2*lid + 2*pi*radius*height", "unit": "cm²"},
        ],
        "constraints": [{"name": "slimness", "formula": "height / (2*radius)", "lower": "1"}],
        "outputs": [],
    },
)
_EMPTY = Form(
    "",
    "",
    {"variables": [{}], "formulas": [], "objectives": [{}, {}], "constraints": [], "outputs": []},
)
_ROWS = Rows("describe")
_CELLS = _ROWS.cell()


def layout() -> Any:
    plain: dict[str, Any] = {"variant": "default", "size": "xs"}
    clearing = [
        hint("This empties every field."),
        dmc.Button("Empty the form", id=_ROWS.button("clear", "", 0), size="xs"),
    ]
    header = [
        home_link(),
        html.H1("Describe a problem"),
        html.Span(id="form-verdict", role="status"),
        popover(dmc.Button("Start afresh", **plain), clearing, width=220),
        dcc.Upload(dmc.Button("Load a file", **plain), id="form-file"),
        dmc.Button("Save as a file", id="form-save", **plain),
        dmc.Button("Open this problem", id="form-open", size="xs"),
        theme_toggle(),
    ]
    return html.Div(
        [
            html.Header(header, className="header"),
            html.Main([html.Div(id="form-fields"), hint(LANGUAGE)]),
            dcc.Store("form", storage_type="local"),
            dcc.Download("form-download"),
            dcc.Location("form-leave", refresh=True),
        ],
        className="describe",
    )


@callback(
    Output("form-fields", "children"),
    Input(_ROWS.button(), "n_clicks"),
    Input("form-file", "contents"),
    State("form-file", "filename"),
    State(_CELLS, "value"),
    State("form", "data"),
)
def draw(_: Any, contents: str | None, file: str, __: Any, kept: dict[str, Any] | None) -> Any:
    """Draw the fields anew only when rows come or go, so that typing is never disturbed."""
    cells, pressed = ctx.states_list[1], ctx.triggered_id
    form = typed(cells) if cells else Form(**kept) if kept else _FIRST
    if pressed == "form-file" and contents:
        form = Form.of(uploaded_problem(uploaded(contents, "form-file"), file))
    elif cells:
        if not isinstance(pressed, dict) or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        form = _edited(form, pressed["edit"], pressed["section"], pressed["row"])
    return [_ROWS.about(form), *(_ROWS.card(section, form.rows[section]) for section in SECTIONS)]


@callback(
    Output(_ROWS.part("result"), "children"),
    Output(_ROWS.part("fault"), "children"),
    Output("form-verdict", "children"),
    Output("form-verdict", "className"),
    Output("form-open", "disabled"),
    Output("form", "data"),
    Input(_CELLS, "value"),
)
def check(_: Any) -> tuple[Any, ...]:
    if not ctx.inputs_list[0]:
        raise PreventUpdate
    form = typed(ctx.inputs_list[0])
    trial = try_out(form)
    return (
        by_row(trial.results, ctx.outputs_list[0]),
        by_row(trial.faults, ctx.outputs_list[1]),
        trial.sentence,
        "better" if trial.is_ready else "warning",
        not trial.is_ready,
        asdict(form),
    )


@callback(
    Output("form-download", "data"),
    Input("form-save", "n_clicks"),
    State(_CELLS, "value"),
    prevent_initial_call=True,
)
def save(*_: Any) -> Any:
    form = typed(ctx.states_list[0])
    stem = re.sub(r"\W+", "-", form.name).strip("-").lower() or "problem"
    return send_string(form.text(), f"{stem}.toml")


@callback(
    Output("form-leave", "href"),
    Input("form-open", "n_clicks"),
    State(_CELLS, "value"),
    prevent_initial_call=True,
)
def open_problem(*_: Any) -> str:
    studies = workspace()
    return studies.address(studies.add_problem(typed(ctx.states_list[0]).problem()))


def _edited(form: Form, edit: str, section: str, row: int) -> Form:
    if edit == "clear":
        return _EMPTY
    rows = list(form.rows[section])
    if edit == "add":
        rows.append({})
    else:
        del rows[row]
    return replace(form, rows=form.rows | {section: rows})
