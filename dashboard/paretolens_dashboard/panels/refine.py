"""Short runs that start from what is selected: "Fill this gap" and "Improve this design"."""

from typing import Any

import numpy as np

from paretolens import ParetolensError
from paretolens.evaluation.ledger import Status
from paretolens_dashboard.panels.controls import SETTINGS, launch
from paretolens_dashboard.panels.parts import button
from paretolens_dashboard.scene import Scene
from paretolens_dashboard.wiring import action, does


def improve_button(scene: Scene, design: int) -> list[Any]:
    if scene.snapshot.status[design] == Status.FAILED:
        return []
    return [button("Improve this design", does(improve, design=design, budget=SETTINGS["budget"]))]


def fill_button() -> Any:
    return button(
        "Fill this gap", does(fill_gap, **SETTINGS), "light", id="fill-gap", display="none"
    )


def gap_ends(scene: Scene) -> list[int]:
    """Return the selected designs that a gap can lie between: those on the front, if two are."""
    for best in (scene.snapshot.front, scene.snapshot.nondominated):
        if len(ends := np.intersect1d(scene.selected, best)) > 1:
            return ends.tolist()
    return []


@action
def improve(scene: Scene, design: int, budget: Any) -> None:
    launch(scene, budget, full_speed=True, method="directed", options={"design": design})


@action
def fill_gap(scene: Scene, budget: Any, full_speed: bool) -> None:
    if not (ends := gap_ends(scene)):
        raise ParetolensError("Select designs of the front on both sides of the gap first.")
    launch(scene, budget, full_speed, method="eds", options={"between": ends})
