"""The choice of a way to say what is preferred, and what has been said."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from paretolens.frontend import Moment
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, callback, does, in_browser, workspace
from paretolens_dashboard.panels.choose import aim, exchange, limit, pick, rank, trade, walk
from paretolens_dashboard.panels.parts import (
    button,
    heading,
    quiet,
    remembered,
    remove_button,
    segments,
)
from paretolens_dashboard.view.scene import Scene

# A way returns None where it cannot apply.
_WAYS: dict[str, Callable[[Moment], list[Any] | None]] = {
    "aim": aim.layout,
    "pick": pick.layout,
    "rank": lambda moment: rank.layout(),
    "trade": lambda moment: trade.layout(moment.problem),
    "exchange": lambda moment: exchange.layout(moment.problem),
    "walk": lambda moment: walk.layout(moment.problem),
    "limit": limit.layout,
}

in_browser("showWay", *(Output(f"way-{way}", "hidden") for way in _WAYS), Input("way", "value"))


def layout(key: str, moment: Moment, can_steer: bool) -> Any:
    forms = {way: form(moment) for way, form in _WAYS.items()}
    titles = {way: way.capitalize() for way, form in forms.items() if form}
    ways = segments(
        "way", "How to say what you prefer", titles, fullWidth=True, mt=8, **remembered(key)
    )
    spread = [
        html.Span("Search", title="How far around the recommended design a run searches"),
        quiet("narrow"),
        dmc.Slider(
            id="spread",
            value=round(100 * moment.preferences.spread),
            min=1,
            max=100,
            size="sm",
            flex=1,
            thumbLabel="Spread of the search, in percent of the front's range",
        ),
        quiet("whole front"),
    ]
    return html.Div(
        [
            ways,
            *(html.Div(form, id=f"way-{way}") for way, form in forms.items()),
            html.Div(
                [
                    html.Div(id="steps"),
                    html.Div(spread, className="buttons", hidden=not can_steer),
                ],
                id="said",
                className="said",
                hidden=True,
            ),
        ]
    )


@draws(
    Output("steps", "children"),
    Output("said", "hidden"),
    follows=("designs", "marks", "replay"),
    where={"side": "choose"},
    seldom=True,
)
def show(scene: Scene) -> tuple[Any, bool]:
    if not (steps := scene.moment.advice.steps):
        return "", True
    title = [heading("What you have said"), button("Undo", does(undo), "subtle")]
    listing = html.Ol([_step(scene, position) for position in range(len(steps))], className="steps")
    tally = html.P(scene.moment.advice.tally, id="ruled-out")
    return [html.Div(title, className="title"), listing, tally], False


@callback(Input("spread", "value"), State("key", "data"), prevent_initial_call=True)
def set_spread(percent: float, key: str) -> None:
    workspace().get(key).spread = percent / 100


@action
def undo(scene: Scene, step: int | None = None) -> None:
    scene.study.undo(step)


def _step(scene: Scene, position: int) -> Any:
    steps = scene.moment.advice.steps
    entry = steps[position]
    note = entry.note
    if others := [str(n) for n, other in enumerate(steps, 1) if other.id in entry.conflicts_with]:
        note += f" See step {', '.join(others)}."
    text = [
        html.Span(entry.sentence, className="" if entry.in_force else "spent"),
        html.Small(note, className="warning" if entry.in_conflict else "quiet"),
    ]
    remove = remove_button(f"Remove: {entry.sentence}", does(undo, step=entry.id))
    return html.Li(html.Div([html.Div(text), remove], className="title"))
