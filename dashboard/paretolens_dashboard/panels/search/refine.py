"""Short runs that start from what is selected: "Fill this gap" and "Improve this design"."""

from typing import Any

import numpy as np
from dash import Input, dcc, set_props
from dash.exceptions import PreventUpdate

from paretolens import ParetolensError
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, does, tell
from paretolens_dashboard.panels.header.controls import SETTINGS, launch
from paretolens_dashboard.panels.parts import button
from paretolens_dashboard.view.scene import Scene


def stores() -> list[Any]:
    return [dcc.Store("improving")]


def improve_button(scene: Scene, design: int) -> list[Any]:
    is_unranked = scene.moment.standing(design) in (
        "failed",
        "set_aside",
        "incomplete",
        "hint",
        "pending",
    )
    if is_unranked or scene.moment.problem.noisy:
        return []
    return [button("Improve this design", does(improve, design=design, settings=SETTINGS))]


def fill_button() -> Any:
    return button(
        "Fill this gap", does(fill_gap, settings=SETTINGS), "light", id="fill-gap", display="none"
    )


def gap_ends(scene: Scene) -> list[int]:
    """Return the selected designs that a gap can lie between: those on the front, if two are."""
    for best in (
        () if scene.moment.problem.noisy else (scene.moment.front, scene.moment.nondominated)
    ):
        if len(ends := np.intersect1d(scene.selected, best)) > 1:
            return ends.tolist()
    return []


@action
def improve(scene: Scene, design: int, settings: dict[str, Any]) -> None:
    earlier = len(scene.moment.runs)
    launch(scene, settings | {"full_speed": True}, method="directed", options={"design": design})
    set_props("improving", {"data": {"design": design, "earlier": earlier}})


@draws(
    follows=("phase",),
    replayed=False,
    needs="started",
    started=Input("improving", "data"),
)
def follow(scene: Scene, started: dict[str, int] | None) -> None:
    """Once the run has ended, go to the best design that it found, or say that there is none."""
    runs = scene.moment.runs[started["earlier"] :] if started else []
    if not started or not runs or runs[0].is_live:
        raise PreventUpdate
    set_props("improving", {"data": None})
    start = started["design"]
    name = scene.moment.names.in_sentence(start)
    better = scene.moment.most_improved(start, runs[0])
    if better is None:
        tell(f"No design near {name} is better in everything.")
    else:
        actions.look_at(scene, better)
        tell(f"Design {better} improves on {name}, and is now in focus.")


@action
def fill_gap(scene: Scene, settings: dict[str, Any]) -> None:
    if not (ends := gap_ends(scene)):
        raise ParetolensError("Select designs of the front on both sides of the gap first.")
    launch(scene, settings, method="eds", options={"between": ends})
