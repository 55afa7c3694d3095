"""The way to Edit problem, and what revisions have done to the designs."""

from typing import Any
from urllib.parse import quote

import dash_mantine_components as dmc
import numpy as np
from dash import Output, State, dcc, html, no_update, set_props

from paretolens.frontend import STANDINGS
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, does
from paretolens_dashboard.panels.parts import button, hint, popover
from paretolens_dashboard.view.scene import Scene

_STANDINGS = {
    "set_aside": "Outside the present ranges or choices.",
    "incomplete": "Without a value that is now needed.",
    "hint": "Evaluated only by an earlier model, so without results.",
}


def layout(key: str) -> Any:
    edit = html.A("Edit problem", href=f"/edit/{quote(key)}", className="link-button")
    return html.Div([edit, html.Div(id="apart"), dcc.Store("apart-drawn")], className="revision")


@draws(
    Output("apart", "children"),
    Output("apart-drawn", "data"),
    follows=("designs",),
    seldom=True,
    replayed=False,
    drawn=State("apart-drawn", "data"),
)
def show(scene: Scene, drawn: str | None) -> tuple[Any, Any]:
    """It is drawn anew only when a count changes, so that it stays open during a run."""
    counts, lines = [], []
    for standing in _STANDINGS if scene.moment.revision > 1 else ():
        if count := len(scene.moment.having(standing)):
            noun = STANDINGS[standing].title.lower() + "s" * (standing == "hint" and count > 1)
            counts.append(f"{count:,} {noun}")
            listing = button("List them", does(list_apart, standing=standing), "subtle")
            title = html.Div([html.Strong(counts[-1]), listing], className="title")
            lines += [title, hint(_meaning(scene, standing))]
    if (said := " · ".join(counts)) == (drawn or ""):
        return no_update, no_update
    opener = dmc.Button(said, variant="subtle", size="xs", px=6)
    return popover(opener, lines, width=380, id="apart-popover") if said else None, said


def explained(scene: Scene, design: int) -> list[Any]:
    """Say why a revision has left a design out of the ranking, if it has, and what comes next."""
    if (standing := scene.moment.standing(design)) not in _STANDINGS:
        return []
    [why] = scene.moment.reasons(np.array([design]))
    if why == scene.study.CANCELLED:
        return [hint("It was cancelled, and is not suggested again.")]
    said = html.P(f"{STANDINGS[standing].title}: {why}.", className="warning")
    return [said, hint(_next(scene, standing))]


def _meaning(scene: Scene, standing: str) -> str:
    return f"{_STANDINGS[standing]} {_next(scene, standing)}"


def _next(scene: Scene, standing: str) -> str:
    if standing == "set_aside":
        return "Such a design is kept, and returns if its range does."
    if standing == "hint":
        return "The next run starts from the best of the hints."
    if scene.moment.is_by_hand:
        return "It counts once that is filled in."
    if scene.study.editor.has_model:
        return "The next run first completes the promising ones."
    return "A row counts again once its cell is filled in."


@action
def list_apart(scene: Scene, standing: str) -> None:
    actions.select(scene, scene.moment.having(standing))
    set_props("details", {"value": "table"})
    set_props("apart-popover", {"opened": False})
