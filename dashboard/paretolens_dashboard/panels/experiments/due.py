"""The experiments that are due, and the results that look wrong."""

from typing import Any

from dash import Output, State, html

from paretolens.frontend import Experiment, Moment, Session, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, does
from paretolens_dashboard.panels.experiments import asking, grid, sheet
from paretolens_dashboard.panels.parts import button, heading, hint, remove_button
from paretolens_dashboard.view.scene import Scene

_MOST_LISTED = 12


def layout(key: str, study: Session, moment: Moment) -> Any:
    if moment.is_table and moment.problem.variables:
        return asking.invitation(key)
    if not (moment.is_by_hand or moment.due):
        return None
    return html.Div([html.Div(id="due"), sheet.layout()])


@draws(
    Output("due", "children"),
    follows=("designs",),
    where={"side": "search"},
    replayed=False,
    _here=State("due", "id"),
)
def show(scene: Scene, _here: str) -> list[Any]:
    moment = scene.moment
    queried = [_queried(scene, each) for each in moment.bench.queried()[:_MOST_LISTED]]
    parts = [heading("Please check"), *queried] if queried else []
    if not moment.due:
        own = button("Enter one of your own…", does(grid.open_grid))
        return [
            *parts,
            heading("Experiments"),
            hint("None is due."),
            html.Div(own, className="buttons"),
        ]
    buttons = [button("Enter results…", does(grid.open_grid), "light")]
    if scene.study.can_pretend:
        buttons.insert(0, button("Pretend to measure", does(pretend), "filled"))
    lines = [_line(scene, each) for each in moment.bench.due(_MOST_LISTED)]
    if (rest := len(moment.due) - len(lines)) > 0:
        lines.append(hint(f"The lab sheet has {rest:,} more."))
    title = heading(f"{wording.count(len(moment.due), 'experiment')} due, in this order")
    return [*parts, title, html.Div([*buttons, *sheet.downloads()], className="buttons"), *lines]


@action
def pretend(scene: Scene) -> None:
    grid.report(scene, scene.study.pretend())


@action
def cancel(scene: Scene, design: int) -> None:
    scene.study.cancel(design)


@action
def confirm(scene: Scene, design: int, number: int) -> None:
    for each in scene.moment.bench.made(design):
        if each.number == number:
            scene.study.enter([(design, number, each.cells, "")])


def _line(scene: Scene, experiment: Experiment) -> Any:
    name = scene.moment.name_of(experiment.design)
    expected = " · ".join(f"{q.title} {text}" for q, text in experiment.expected)
    content: list[Any] = [
        html.Strong(f"{name}: "),
        experiment.settings,
        html.Small(experiment.why),
        html.Small(f"Expected: {expected}") if expected else None,
    ]
    looking = does(actions.look_at, design=experiment.design)
    off = remove_button(f"Cancel {name}", does(cancel, design=experiment.design))
    return html.Div([html.Button(content, className="row-button", **looking), off], className="due")


def _queried(scene: Scene, experiment: Experiment) -> Any:
    design = experiment.design
    said: list[Any] = [html.Strong(f"{scene.moment.name_of(design)}: "), experiment.query]
    buttons = [
        button("Correct it…", does(grid.open_grid, design=design), "light"),
        button("It is right", does(confirm, design=design, number=experiment.number)),
    ]
    return html.Div([html.P(said, className="warning"), html.Div(buttons, className="buttons")])
