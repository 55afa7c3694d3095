"""The run controls in the header: a budget and Run, and all else under Options."""

import itertools
import os
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html, set_props

from paretolens import ParetolensError
from paretolens.frontend import METHODS, Moment, NumberField, Session
from paretolens_dashboard.callbacks.wiring import (
    action,
    callback,
    current,
    does,
    in_browser,
    tell,
    workspace,
)
from paretolens_dashboard.panels.number_box import number_box
from paretolens_dashboard.panels.parts import (
    INSIDE_POPOVER,
    button,
    hint,
    icon,
    labelled,
    popover,
    quiet,
    remembered,
    select,
    switch,
)
from paretolens_dashboard.view.scene import Scene
from paretolens_dashboard.workspace import is_example

PACE = 15.0  # seconds for a run of a formula model, which would otherwise end before it is seen
_MOST_RELATED = 50  # studies that are opened to see whether they are related
_BUDGET = NumberField("The budget", "evaluations", whole=True, least=1)
WORKERS = NumberField("The number of workers", whole=True, least=1)
TIME_LIMIT = NumberField("The time limit", "s", least=0)
SETTINGS = {
    "budget": current("budget"),
    "full_speed": current("full-speed", "checked"),
    "workers": current("workers"),
    "time_limit": current("time-limit"),
}

_CHOSEN = {
    "method": current("method"),
    "until_settled": current("until-settled", "checked"),
    "settings": SETTINGS,
}

in_browser(
    "showActivity",
    Output("activity-text", "children"),
    Output("activity-bar", "value"),
    Output("run-text", "children"),
    Output("run", "display"),
    Output("pause", "display"),
    Output("stop", "display"),
    Input("activity", "data"),
)


def layout(key: str, study: Session, moment: Moment) -> Any:
    last = moment.last_search
    # The page presses this once its plot is on screen.
    at_once = (
        {"data-at-once": "true"} if is_example(study) and study.can_run and last is None else {}
    )
    start = does(run, **_CHOSEN) | at_once
    options = [
        _method(key, moment),
        dmc.Checkbox(
            id="until-settled",
            label="Until settled",
            description="End as soon as the front stops changing.",
            checked=False,
            size="xs",
            **remembered(key),
        ),
        html.Div(_model_options(key, moment), className="fields", hidden=study.has_formulas),
        *_related_start(key, moment),
    ]
    opener = dmc.Button("Options", variant="subtle", size="xs", px=8)
    controls = [
        number_box(
            _BUDGET,
            last.budget if last else _usual_budget(study, moment),
            id="budget",
            rightSection=quiet("evaluations"),
            rightSectionWidth=78,
            rightSectionPointerEvents="none",
            w=144,
            **labelled("Budget, in evaluations"),
            **remembered(key),
        ),
        button(html.Span("Run", id="run-text"), start, "filled", **_sized("run", "play")),
        button("Pause", does(pause), display="none", **_sized("pause", "pause")),
        button("Stop", does(stop), display="none", **_sized("stop", "stop")),
        popover(opener, options, width=360, id="run-options"),
    ]
    return html.Div(controls, className="controls", hidden=not study.can_run)


def pace_switch(key: str, study: Session) -> Any:
    display = None if study.has_formulas else "none"
    return switch("full-speed", "Full speed", display=display, **remembered(key))


def _method(key: str, moment: Moment) -> Any:
    last, is_noisy = moment.last_search, moment.problem.noisy
    offered = {n: m.title for n, m in METHODS.items() if not (is_noisy and m.needs_exact_results)}
    return select(
        "method",
        offered,
        last.method if last and last.method in offered else "auto",
        label="Method",
        renderOption={
            "function": "methodOption",
            "options": {name: method.summary for name, method in METHODS.items()},
        },
        comboboxProps=INSIDE_POPOVER,
        **remembered(key),
    )


def _model_options(key: str, moment: Moment) -> list[Any]:
    last = moment.last_search
    return [
        number_box(
            WORKERS,
            min(last.workers, os.cpu_count() or 1) if last else 1,
            id="workers",
            label="Workers",
            description=f"Designs evaluated at once. This computer has {os.cpu_count()} cores.",
            **remembered(key),
        ),
        number_box(
            TIME_LIMIT,
            last.time_limit if last else None,
            id="time-limit",
            label="Time limit, in seconds",
            description="A design that takes longer is marked failed.",
            placeholder="none",
            **remembered(key),
        ),
    ]


def _related_start(key: str, moment: Moment) -> list[Any]:
    """Offer the latest studies that share a variable with this one, if there are any."""
    related = {
        other_key: f"{other.name} ({other_key})"
        for other_key, other in itertools.islice(workspace().readable(), _MOST_RELATED)
        if other_key != key and other.shares_variables_with(moment.problem)
    }
    if not related:
        return []
    return [
        dmc.Divider(),
        select(
            "related", related, label="Start from a related study", comboboxProps=INSIDE_POPOVER
        ),
        hint(
            "Its best designs are tried first, and trusted as far as they prove right here. They "
            "count against the budget. That study is only read."
        ),
        button("Run from there", does(run_from, other=current("related"), **_CHOSEN), "light"),
    ]


@callback(Input("full-speed", "checked"), State("key", "data"), prevent_initial_call=True)
def change_pace(full_speed: bool, key: str) -> None:
    workspace().get(key).set_pace(0.0 if full_speed else PACE)


@action
def run(scene: Scene, method: str, until_settled: bool, settings: dict[str, Any]) -> None:
    """Start a run, or let a paused one go on."""
    if scene.study.is_running:
        scene.study.resume()
    else:
        launch(scene, settings, method=method, until_settled=until_settled)


@action
def run_from(scene: Scene, other: str, settings: dict[str, Any], **chosen: Any) -> None:
    related = workspace().get(other)
    if warning := related.check_as_start(scene.moment.problem):
        tell(warning)
    launch(scene, settings, start_from=str(related.path), **chosen)
    set_props("run-options", {"opened": False})


def launch(scene: Scene, settings: dict[str, Any], **arguments: Any) -> None:
    """Start a run with the values of `SETTINGS`."""
    if (budget := _BUDGET.read(settings["budget"])) is None:
        raise ParetolensError("Type a budget: the most evaluations that the run may spend.")
    scene.study.start(
        budget=budget,
        pace=PACE if scene.study.has_formulas and not settings["full_speed"] else 0.0,
        workers=WORKERS.read(settings["workers"]) or 1,
        time_limit=TIME_LIMIT.read(settings["time_limit"]) or None,
        **arguments,
    )


@action
def pause(scene: Scene) -> None:
    scene.study.pause()


@action
def stop(scene: Scene) -> None:
    scene.study.stop()


def _sized(name: str, picture: str) -> dict[str, Any]:
    return {"id": name, "size": "xs", "leftSection": icon(picture)}


def _usual_budget(study: Session, moment: Moment) -> int:
    """Formulas cost nothing, so allow what NSGA-II needs; another model's cost is unknown."""
    return (
        min(25_000, 1000 * max(6, len(moment.problem.variables) + 1)) if study.has_formulas else 500
    )
