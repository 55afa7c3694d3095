"""The selection's count and its buttons, with ranges that can be typed in place of brushed."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Output, html

from paretolens import ParetolensError, wording
from paretolens.study.snapshot import Snapshot
from paretolens_dashboard import actions, columns
from paretolens_dashboard.panels import refine
from paretolens_dashboard.panels.parts import (
    INSIDE_POPOVER,
    button,
    hint,
    labelled,
    popover,
    typed_number,
)
from paretolens_dashboard.scene import Scene, watching
from paretolens_dashboard.wiring import action, callback, current, does


def layout(snapshot: Snapshot) -> Any:
    typed = does(
        type_range,
        name=current("range-column"),
        low=current("range-low"),
        high=current("range-high"),
    )
    by_range = [
        dmc.Select(
            id="range-column",
            label="Column",
            data=columns.options(snapshot),
            value=snapshot.problem.objectives[0].name,
            allowDeselect=False,
            searchable=True,
            size="xs",
            comboboxProps=INSIDE_POPOVER,
        ),
        dmc.Group(
            [
                dmc.NumberInput(
                    id=name, label=label, value="", placeholder="any", size="xs", hideControls=True
                )
                for name, label in (("range-low", "From"), ("range-high", "To"))
            ],
            grow=True,
        ),
        button("Select this range", typed, "filled", size="xs"),
        html.Div(id="ranges", className="ranges"),
        hint("Ranges of several columns narrow the selection together."),
    ]
    return html.Div(
        [
            html.Span(id="selection-count", role="status"),
            refine.fill_button(),
            dmc.Checkbox(
                id="adding",
                label="Add",
                checked=False,
                size="xs",
                **labelled("Add to the selection"),
            ),
            popover(
                dmc.Button("Range", variant="default", size="compact-sm"),
                by_range,
                position="bottom-end",
            ),
            button("Invert", does(actions.invert)),
            button("Clear", does(actions.clear), id="clear"),
        ],
        className="selection-bar",
    )


@callback(
    Output("selection-count", "children"),
    Output("clear", "disabled"),
    Output("ranges", "children"),
    Output("fill-gap", "display"),
    inputs={"stored": watching("designs", "selection", "replay", "scope")},
)
def show(stored: dict[str, Any]) -> tuple[str, bool, list[Any], str]:
    scene = Scene.of(stored)
    on_front = int(np.isin(scene.snapshot.front, scene.selected).sum())
    count = f"{len(scene.selected):,} selected, {on_front:,} on the front"
    brushes = [
        button(f"{_range_text(scene, name)}  ✕", does(actions.brush, ranges={name: []}), "light")
        for name in scene.selection.brushes
        if name in scene.snapshot.quantities
    ]
    is_set = scene.selection.is_set
    fill = "block" if scene.study.can_run and refine.gap_ends(scene) else "none"
    return count if is_set else "Nothing selected", not is_set, brushes, fill


@action
def type_range(scene: Scene, name: str, low: Any, high: Any) -> None:
    start, end = typed_number(low), typed_number(high)
    if scene.column(name).levels is not None:
        raise ParetolensError(
            "That column holds text; filter it in the table, and select those rows."
        )
    if start is None and end is None:
        raise ParetolensError("Type a number in From, in To or in both.")
    if start is not None and end is not None and start > end:
        raise ParetolensError(f"From ({low}) is above To ({high}).")
    actions.brush(scene, {name: [[start, end]]})


def _range_text(scene: Scene, name: str) -> str:
    column = scene.column(name)
    if column.levels is not None:
        return column.quantity.title
    spans = [
        " to ".join("any" if end is None else wording.number(end, column.span) for end in ends)
        for ends in scene.selection.brushes[name]
    ]
    return f"{column.quantity.title}: {', '.join(spans)}"
