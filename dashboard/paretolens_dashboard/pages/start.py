"""The start page: the three ways in, and the studies opened lately."""

import functools
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import ALL, Input, Output, ctx, dcc, html
from dash.exceptions import PreventUpdate

from paretolens import Problem, load_problem
from paretolens.frontend import Reading, examples, wording
from paretolens_dashboard.callbacks.wiring import callback, workspace
from paretolens_dashboard.pages import recent
from paretolens_dashboard.panels.parts import heading, icon, labelled, quiet, theme_toggle
from paretolens_dashboard.server.uploads import MOST_BYTES, TOO_LARGE
from paretolens_dashboard.studies.samples import SAMPLES, sample

_MODELS = {
    "A model in Python": "paretolens open model.py",
    "A program of your own": "paretolens open solver.toml",
}
_GLIMPSE = {
    "Vary": "radius from 2 to 8 cm",
    "More": "volume = pi * radius^2 * height",
    "Less": "metal = 2*lid + side",
    "Keep": "slimness at least 1",
}


def layout(complaint: str = "") -> Any:
    brand = [html.Img(src="/assets/icons/logo.svg", alt=""), html.H1("Paretolens"), theme_toggle()]
    ways = [
        html.Section(
            [
                html.H2("Try an example"),
                html.Div(_cards("examples") + _cards("experiments"), className="cards"),
            ]
        ),
        html.Section([html.H2("Open a table"), _table_card()]),
        html.Section([html.H2("Describe a problem"), _problem_card()]),
    ]
    return html.Main(
        [
            html.Header(brand, className="brand"),
            html.P(
                "When goals conflict, no design is best at everything. See the best trade-offs, "
                "and choose among them.",
                className="lead",
            ),
            dmc.Alert(complaint, color="red", mt="md") if complaint else None,
            html.Div(ways, className="ways"),
            *recent.layout(),
            html.H2("Test problems"),
            html.Div(_cards("test_problems"), className="cards small"),
            dcc.Location("leave", refresh=True),
        ],
        className="start",
    )


@callback(
    Output("leave", "href"),
    Input({"example": ALL}, "n_clicks"),
    Input({"sample": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def start(chosen: list[int | None], samples: list[int | None]) -> str:
    if not any(chosen + samples):
        raise PreventUpdate
    studies, pressed = workspace(), ctx.triggered_id
    if "example" in pressed:
        return studies.address(studies.new_example(pressed["example"]))
    return studies.address(studies.add_draft([sample(pressed["sample"])], Reading()))


def _table_card() -> Any:
    """`assets/upload.js` sends what is dropped, chosen or pasted."""
    limit: dict[str, Any] = {"data-most-bytes": MOST_BYTES, "data-too-large": TOO_LARGE}
    invitation = [
        icon("table"),
        html.Strong(["Drop a file here, or ", html.Span("choose one", className="link")]),
        html.Strong("Reading the file…", className="sending"),
        quiet("CSV, Excel, JSON, Parquet or an optimiser's results"),
        quiet("One row for each design. It stays on this computer."),
    ]
    pasted = dmc.Textarea(
        id="pasted",
        placeholder="Or paste cells from a spreadsheet, with their headings",
        size="xs",
        spellCheck=False,
        **labelled("Paste a table"),
    )
    samples = [
        html.Button(
            [html.Span(name, className="link"), quiet(about)],
            id={"sample": name},
            className="sample",
        )
        for name, about in SAMPLES.items()
    ]
    return html.Div(
        [
            html.Button(invitation, id="drop", **limit),
            html.Div(id="upload-complaint", className="complaint", role="alert"),
            pasted,
            dmc.Button("Read this table", id="read-pasted", size="xs"),
            html.Div([heading("Or try a sample"), *samples]),
        ],
        className="card way",
    )


def _problem_card() -> Any:
    glimpse = [part for word, text in _GLIMPSE.items() for part in (html.Dt(word), html.Dd(text))]
    models = [html.P([f"{title}: ", html.Br(), html.Code(line)]) for title, line in _MODELS.items()]
    return html.Div(
        [
            html.P(
                "Say what can vary and what you want: in formulas that are checked as you type, "
                "or without any, to be told which experiments to make."
            ),
            html.Dl(glimpse, className="glimpse"),
            dmc.Anchor("Fill in the form", href="/describe", refresh=True, className="go"),
            html.Div([heading("Or bring a model, from a terminal"), *models], className="models"),
        ],
        className="card way",
    )


def _cards(kind: Literal["examples", "experiments", "test_problems"]) -> list[Any]:
    cards, first = [], next(iter(examples()))
    for name in examples(kind):
        problem = _example(name)
        title = [
            html.Strong(problem.name),
            html.Span("Start here", className="tag") if name == first else None,
            html.Span("By hand", className="tag") if problem.model is None else None,
        ]
        first_sentence = problem.description.partition(". ")[0].removesuffix(".") + "."
        content = [
            html.Span(title, className="title"),
            html.Span(first_sentence, className="about", title=problem.description),
            html.Span(_size(problem), className="quiet"),
        ]
        cards.append(html.Button(content, id={"example": name}, className="card example"))
    return cards


@functools.cache
def _example(name: str) -> Problem:
    return load_problem(examples()[name])


def _size(problem: Problem) -> str:
    parts = {
        "objective": problem.objectives,
        "variable": problem.variables,
        "limit": problem.constraints,
    }
    return " · ".join(wording.count(len(items), noun) for noun, items in parts.items() if items)
