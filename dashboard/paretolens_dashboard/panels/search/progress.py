"""How complete the front is and what can be done about it, with the runs that made it."""

from typing import Any

from dash import Input, Output, html, no_update, set_props

from paretolens import ParetolensError
from paretolens.frontend import Moment, NumberField, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, current, does, in_browser
from paretolens_dashboard.figures.progress import progress_figure
from paretolens_dashboard.figures.style import Theme
from paretolens_dashboard.panels.experiments import repeats
from paretolens_dashboard.panels.front.plot import BY_RUN
from paretolens_dashboard.panels.graph import Graph
from paretolens_dashboard.panels.number_box import number_box
from paretolens_dashboard.panels.parts import (
    button,
    heading,
    hint,
    labelled,
    quiet,
    remembered,
    switch,
)
from paretolens_dashboard.panels.search import failures, replay
from paretolens_dashboard.view.scene import Scene

GRAPH = Graph("progress")
_SIZE = NumberField("The front size", "designs", whole=True, least=1)
_MEANINGS = {
    "Gap (Δ⁺)": "our estimate of how far the true front can be from the designs shown. It holds "
    "only once the front has settled.",
    "Δ box": "every unbeaten design found so far is about this close to one on the front.",
    "h widest": "half the widest step between neighbours on the front; with more than two "
    "objectives it is Δ.",
    "d₂ typical": "the typical distance to the nearest design on the front, for two objectives.",
    "Gained (hypervolume)": "how much of the objectives' space the designs beat. It rises while "
    "the search gains, and levels off when it does not.",
}

in_browser("showBoxes", Input("boxes", "checked"), prevent_initial_call=True)


def layout(key: str, moment: Moment) -> Any:
    size = [
        quiet("Front size"),
        number_box(_SIZE, moment.front_size, id="front-size", w=76, **labelled("Front size")),
        button("Set", does(resize, size=current("front-size"))),
        switch("boxes", "Δ boxes on the 2D plot", ml="auto", **remembered(key)),
    ]
    meanings = [
        html.P([html.Strong(f"{name}: "), text], className="hint")
        for name, text in _MEANINGS.items()
    ]
    technical = [
        html.Summary("Front size, and what the curves mean"),
        html.Div(size, className="buttons"),
        *meanings,
        html.P(id="reference-point", className="hint"),
    ]
    curves = [html.Div(GRAPH.layout(), className="plot progress-plot"), html.Div(id="run-list")]
    return html.Div(
        [
            failures.layout(),
            html.Div(id="completeness"),
            replay.layout(),
            html.Div(curves, id="curves"),
            html.Details(technical, className="more"),
        ]
    )


@draws(
    Output("completeness", "children"),
    Output("curves", "hidden"),
    GRAPH.output,
    Output("reference-point", "children"),
    Output("run-list", "children"),
    follows=("designs", "replay", "phase", "marks"),
    where={"side": "search"},
    seldom=True,
    theme=GRAPH.theme,
    held=GRAPH.held,
)
def show(scene: Scene, theme: str, held: list[str]) -> tuple[Any, ...]:
    moment = scene.moment
    verdict = _verdict(moment)
    if not moment.runs or len(moment.front) == 0:
        return verdict, True, no_update, "", ""
    curves = moment.curves()
    corner = [
        wording.with_unit(
            f"{o.title} {wording.number(curves.reference_point[o.name], digits=8)}", o
        )
        for o in moment.problem.objectives
    ]
    figure = GRAPH.update(progress_figure(curves, Theme(theme == "dark")), held)
    return (
        verdict,
        False,
        figure,
        f"The whole curve counts up to {wording.listing(corner)}.",
        _runs(moment),
    )


@action
def resize(scene: Scene, size: str | int) -> None:
    if (wanted := _SIZE.read(size)) is None:
        raise ParetolensError("Type how many designs the front may hold.")
    scene.study.front_size = int(wanted)
    set_props("front-size", {"value": str(size)})


@action
def select_run(scene: Scene, run: int) -> None:
    moment = scene.moment
    actions.select(scene, moment.ids[moment.run_of(moment.ids) == run])


@action
def colour_by_run(scene: Scene) -> None:
    set_props("colour", {"value": BY_RUN})


def _verdict(moment: Moment) -> list[Any]:
    verdict = moment.verdict
    parts = [html.P(verdict.headline, className="headline"), html.P(verdict.advice)]
    if moment.noise.is_undeclared:
        parts.append(button("Treat the results as noisy", does(repeats.treat_as_noisy), "filled"))
    if verdict.settled and any(verdict.gap.values()):
        gaps = [
            wording.with_unit(wording.number(verdict.gap[o.name], digits=2), o)
            + f" in {wording.in_sentence(o)}"
            for o in moment.problem.objectives
        ]
        parts.append(
            hint(
                "The true front and the designs shown lie within about "
                f"{wording.listing(gaps)} of each other."
            )
        )
    if verdict.larger_front:
        size = verdict.larger_front
        parts.append(button(f"Show {size:,} on the front", does(resize, size=size), "light"))
    if "no estimate" not in verdict.advice and not (moment.is_table or moment.is_by_hand):
        parts.append(
            hint("No estimate can see a piece of the front that the search never touched.")
        )
    return parts


def _runs(moment: Moment) -> list[Any]:
    """Compare the runs by what each has given to the present front."""
    lines = []
    for given in moment.contributions():
        run = given.run
        name = html.Button(
            f"{run.id}. {given.title}",
            className="link",
            title="Select its designs",
            **does(select_run, run=run.id),
        )
        about = html.Th([name, html.Small(f"{run.state}, seed {run.seed}")])
        lines.append(html.Tr([about, *(html.Td(f"{count:,}") for count in given.counts)]))
    titles = html.Tr([html.Th(title) for title in ("Run", "Designs", "Unbeaten", "Front")])
    table = html.Table([html.Thead(titles), html.Tbody(lines)], className="figures-table")
    colour = [button("Colour the plot by run", does(colour_by_run), mt=6)] if len(lines) > 1 else []
    return [heading("Runs"), table, *colour]
