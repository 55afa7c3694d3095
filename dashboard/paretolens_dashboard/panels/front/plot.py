"""The main plot, with the choice of its axes and what can be done by pointing at it."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, html

from paretolens.frontend import Moment, Session, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, in_browser
from paretolens_dashboard.figures.axes import Axes
from paretolens_dashboard.figures.front import MOST_PAIRED, front_figure
from paretolens_dashboard.figures.labels import labels
from paretolens_dashboard.figures.preferences import Sketch
from paretolens_dashboard.figures.progress import delta_boxes
from paretolens_dashboard.figures.style import Theme
from paretolens_dashboard.panels.choose.aim import target_to_draw
from paretolens_dashboard.panels.front import compare, cone_bar, selection_bar
from paretolens_dashboard.panels.graph import Graph
from paretolens_dashboard.panels.parts import (
    INSIDE_POPOVER,
    column_options,
    hint,
    labelled,
    options,
    popover,
    remembered,
    remembered_columns,
    segments,
    select,
)
from paretolens_dashboard.panels.search import replay
from paretolens_dashboard.view.scene import EVERYTHING, SCOPES, Scene
from paretolens_dashboard.view.selection import inside_outline

GRAPH = Graph("front")
_VIEWS = {"2d": "2D", "3d": "3D", "pairs": "All pairs"}
_BY_ROLE, BY_RUN = "\trole", "\trun"  # the tab keeps them apart from the names of columns
_KEYS = (
    "Plot of the front. Left and right arrows go from design to design, Space selects, S stars, "
    "Shift with an arrow turns or pans, plus and minus zoom, and 0 resets the view."
)

in_browser("pointAt", Input("front", "clickData"), prevent_initial_call=True)
in_browser("encircle", Input("front", "selectedData"), prevent_initial_call=True)
in_browser(
    "showAxisPickers",
    Output("pick-x", "hidden"),
    Output("pick-y", "hidden"),
    Output("pick-z", "hidden"),
    Output("pick-pairs", "hidden"),
    Input("view", "value"),
)


def layout(key: str, study: Session, moment: Moment, is_table: bool) -> Any:
    view = {1: "2d", 2: "2d", 3: "3d"}.get(len(moment.problem.objectives), "pairs")
    if moment.names.column and sum(not goal.scale for goal in moment.problem.objectives) <= 2:
        view = "2d"  # it has room for names, and goals in words go beside those
    scope = "all" if is_table else "near"
    toolbar = [
        segments("view", "View", _VIEWS, view, **remembered(key)),
        popover(
            dmc.Button("Axes and colour", variant="default", size="compact-sm"),
            _axis_pickers(key, moment),
            position="bottom-start",
        ),
        select(
            "scope", SCOPES, scope, w=132, **labelled("Which designs to show"), **remembered(key)
        ),
        compare.control(key, study),
        replay.way_back(),
        selection_bar.layout(moment),
    ]
    placing = html.Span("Click where you are aiming. Esc cancels.")
    plot = [
        *GRAPH.layout(),
        html.Div(id="plot-notice", className="plot-notice", role="status"),
        html.Div(placing, id="placing", className="placing", hidden=True),
    ]
    return html.Section(
        [
            html.Div(toolbar, className="toolbar"),
            compare.sentence(),
            cone_bar.layout(key),
            html.Div(
                plot, id="plot", className="plot", tabIndex=0, role="group", **labelled(_KEYS)
            ),
        ],
        className="card",
    )


def _axis_pickers(key: str, moment: Moment) -> list[Any]:
    names = [q.name for quantities in moment.sections.values() for q in quantities]
    goals = moment.problem.objectives
    names[: len(goals)] = [goal.name for goal in sorted(goals, key=lambda goal: bool(goal.scale))]
    columns = column_options(moment)
    shared = {
        "searchable": True,
        "comboboxProps": INSIDE_POPOVER,
        **remembered_columns(key, moment),
    }
    several = {"data": columns, "size": "xs", **shared}
    pickers = {
        axis: select(f"axis-{axis}", columns, name, label=f"{axis.upper()} axis", **shared)
        for axis, name in zip("xyz", names * 3, strict=False)
    }
    paired = names[: min(MOST_PAIRED, max(3, len(moment.problem.objectives)))]
    pickers["pairs"] = dmc.MultiSelect(
        id="axis-pairs", label="Columns to pair", value=paired, maxValues=MOST_PAIRED, **several
    )
    colours = options({_BY_ROLE: "Place on the front", BY_RUN: "Run"})
    return [
        *(html.Div(picker, id=f"pick-{axis}") for axis, picker in pickers.items()),
        dmc.MultiSelect(id="logs", label="Log scale for", value=[], **several),
        select("colour", [*colours, *columns], label="Colour by", **shared),
        hint("With the plot in keyboard focus, ← and → go from design to design."),
    ]


@draws(
    GRAPH.output,
    Output("plot-notice", "children"),
    *cone_bar.OUTPUTS,
    follows=EVERYTHING,
    view=Input("view", "value"),
    names=[Input(f"axis-{axis}", "value") for axis in "xyz"],
    paired=Input("axis-pairs", "value"),
    logs=Input("logs", "value"),
    colour=Input("colour", "value"),
    compared=compare.CHOSEN,
    boxes=Input("boxes", "checked"),
    sketched={
        "on_screen": [Input("side", "value"), Input("way", "value")],
        "typed": Input("aim-draft", "data"),
        "questions": {"pick": Input("question", "data"), "rank": Input("ranked", "data")},
        "route": Input("route", "data"),
        "switches": [Input("cones", "checked"), Input("follow", "checked")],
    },
    theme=GRAPH.theme,
    held=GRAPH.held,
)
def draw(
    scene: Scene,
    view: str,
    names: list[str],
    paired: list[str],
    logs: list[str],
    colour: str,
    compared: str | None,
    boxes: bool,
    sketched: dict[str, Any],
    theme: str,
    held: list[str],
) -> tuple[Any, ...]:
    scene, known = replace(scene, logs=tuple(logs)), scene.moment.quantities
    chosen = paired if view == "pairs" and len(paired) > 1 else names[: 2 + (view == "3d")]
    chosen = [name if name in known else scene.moment.problem.objectives[0].name for name in chosen]
    axes = Axes(view, chosen, logs, colour if colour in known else None, colour == BY_RUN)
    other = compare.comparison(scene, compared)
    figure = front_figure(scene, axes, Theme(theme == "dark"), _sketch(scene, **sketched), other)
    if boxes and view == "2d":
        figure["data"][:0] = delta_boxes(scene, chosen, Theme(theme == "dark"))
    # For the browser, to say where a lasso was drawn, and whether another view is behind.
    figure["layout"]["meta"] = {"names": chosen, "designs": len(scene.moment)}
    if view != "pairs" or len(chosen) == 2:
        figure["layout"]["meta"]["labels"] = labels(scene, chosen, Theme(theme == "dark"))
    return GRAPH.update(figure, held), _notice(scene, axes), *cone_bar.told(scene, axes)


def _sketch(
    scene: Scene,
    on_screen: list[str],
    typed: list[Any] | None,
    questions: dict[str, Any],
    route: Any,
    switches: list[bool],
) -> Sketch:
    """A form of the Choose panel draws on the plot only while it is open."""
    way = on_screen[1] if on_screen[0] == "choose" else ""
    return Sketch(
        target_to_draw(scene, typed) if way == "aim" else {},
        questions[way]["ids"] if questions.get(way) else [],
        route["ids"] if way == "walk" and route else [],
        *switches,
    )


def _notice(scene: Scene, axes: Axes) -> str:
    if len(scene.moment) == 0:
        if scene.is_replay:
            return "The study had no designs yet."
        if scene.moment.is_by_hand:
            return "No experiments yet. Press “Suggest experiments” to be told which to make first."
        return (
            "No designs yet. Press Run to search."
            if scene.study.can_run
            else "There are no designs."
        )
    for name in set(axes.logs) & set(axes.names):
        if hidden := int((scene.column(name).numbers(scene.shown) <= 0).sum()):
            title = scene.column(name).quantity.title
            return f"The log scale hides {hidden:,} with {title} at zero or below."
    return " ".join(filter(None, [scene.moment.why_no_front(), _off_scale(scene, axes)]))


def _off_scale(scene: Scene, axes: Axes) -> str:
    """Tell of the outliers, which are drawn at the edge of an axis or at the end of the colours."""
    names = dict.fromkeys([*axes.names, *filter(None, [axes.colour])])
    found = {name: ids for name in names if len(ids := scene.off_scale(name, scene.in_view))}
    if not found:
        return ""
    ids = np.unique(np.concatenate(list(found.values())))
    values = []
    for name, off in found.items():
        column = scene.column(name)
        farthest = off[np.abs(column.numbers(off) - scene.places(name, off)).argmax()]
        value = wording.with_unit(column.text(farthest), column.quantity)
        values.append(f"{column.quantity.title} {value}")
    if len(ids) == 1:
        name = scene.moment.name_of(int(ids[0]))
        return f"{name} is off the scale ({'; '.join(values)}) and drawn at its edge."
    farthest_values = f"as far as {'; '.join(values)}"
    return f"{len(ids):,} designs are off the scale ({farthest_values}) and drawn at its edge."


@action
def encircle(
    scene: Scene, names: list[str], outline: list[list[float]], logs: list[bool], add: bool
) -> None:
    """Select within a lasso or box, among all designs shown and not just the sample drawn."""
    ids = np.union1d(
        scene.shown, scene.present([*scene.moment.marks.ids, scene.moment.marks.baseline])
    )
    corners = np.array(outline, dtype=float)
    scene = replace(scene, logs=tuple(n for n, is_log in zip(names, logs, strict=True) if is_log))
    values = [scene.places(name, ids) for name in names]
    with np.errstate(all="ignore"):
        for axis in np.flatnonzero(logs):  # the outline's edges are straight on the screen
            corners[:, axis], values[axis] = np.log10(corners[:, axis]), np.log10(values[axis])
    actions.select(scene, ids[inside_outline(values[0], values[1], corners)], add=add)


@action
def step(scene: Scene, along: str, by: int) -> None:
    """Move the focus to the next front design along a column."""
    ids = scene.moment.front if len(scene.moment.front) else scene.moment.ids
    ids = np.union1d(ids, scene.present([scene.focus]))
    order = ids[np.argsort(scene.column(along).numbers(ids), kind="stable")].tolist()
    if order:
        at = order.index(scene.focus) + by if scene.focus in order else -(by < 0)
        actions.look_at(scene, order[at % len(order)])
