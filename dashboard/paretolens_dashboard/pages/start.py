"""The start page: examples to try, and the studies opened lately."""

import datetime
import functools
import itertools
from typing import Any, Literal
from urllib.parse import quote

import dash_mantine_components as dmc
from dash import ALL, Input, Output, ctx, dcc, html
from dash.exceptions import PreventUpdate

from paretolens import Problem, load_problem, wording
from paretolens.problem.examples import FIRST, example_files
from paretolens_dashboard.open_study import OpenStudy
from paretolens_dashboard.panels.parts import hint, theme_toggle
from paretolens_dashboard.wiring import callback, workspace

_RECENT = 12


def layout(complaint: str = "") -> Any:
    recent = [_recent(*found) for found in itertools.islice(workspace().readable(), _RECENT)]
    brand = [html.Img(src="/assets/icons/logo.svg", alt=""), html.H1("Paretolens"), theme_toggle()]
    own: list[Any] = [
        "Describe it in a formula file or in Python, then run ",
        html.Code("paretolens open my-problem.toml"),
        ".",
    ]
    return html.Main(
        [
            html.Header(brand, className="brand"),
            html.P(
                "When goals conflict, no design is best at everything. See the best trade-offs, "
                "and choose among them.",
                className="lead",
            ),
            dmc.Alert(complaint, color="red") if complaint else None,
            html.H2("Try an example"),
            html.Div(_cards("examples"), className="cards"),
            html.H2("Recent studies"),
            html.Div(recent, className="card recent")
            if recent
            else hint("Studies that you start will be listed here."),
            html.H2("Your own problem"),
            html.P(own, className="quiet"),
            html.H2("Test problems"),
            html.Div(_cards("test_problems"), className="cards small"),
            dcc.Location("leave", refresh=True),
        ],
        className="start",
    )


def address_of(key: str) -> str:
    return f"/study/{quote(key)}"


@callback(Output("leave", "href"), Input({"example": ALL}, "n_clicks"), prevent_initial_call=True)
def start_example(clicks: list[int | None]) -> str:
    if not any(clicks):
        raise PreventUpdate
    return address_of(workspace().new_example(ctx.triggered_id["example"]))


def _cards(kind: Literal["examples", "test_problems"]) -> list[Any]:
    cards = []
    for name in example_files(kind):
        problem = _example(name)
        title = [
            html.Strong(problem.name),
            html.Span("Start here", className="tag") if name == FIRST else None,
        ]
        content = [
            html.Span(title, className="title"),
            html.Span(problem.description, className="about"),
            html.Span(_size(problem), className="quiet"),
        ]
        cards.append(html.Button(content, id={"example": name}, className="card example"))
    return cards


@functools.cache
def _example(name: str) -> Problem:
    return load_problem(example_files()[name])


def _size(problem: Problem) -> str:
    parts = {
        "objective": problem.objectives,
        "variable": problem.variables,
        "limit": problem.constraints,
    }
    return " · ".join(wording.count(len(items), noun) for noun, items in parts.items() if items)


def _recent(key: str, study: OpenStudy) -> Any:
    assert study.path is not None
    runs = study.runs()
    changed = datetime.datetime.fromtimestamp(study.path.stat().st_mtime)
    facts = [wording.count(sum(run.evaluations for run in runs), "evaluation")] if runs else []
    facts += [f"{len(study.marks.entries)} starred"] if study.marks.entries else []
    facts += [runs[-1].state] if runs and runs[-1].state != "finished" else []
    cells = [study.path.name, " · ".join(facts), f"{changed.day} {changed:%b %Y, %H:%M}"]
    return html.A(
        [html.Strong(study.problem.name), *(html.Span(text, className="quiet") for text in cells)],
        href=address_of(key),
    )
