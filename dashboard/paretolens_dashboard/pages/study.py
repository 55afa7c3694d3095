"""The workspace of one study: where its panels go."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from paretolens.frontend import Session
from paretolens_dashboard.callbacks import actions, shown
from paretolens_dashboard.callbacks.wiring import workspace
from paretolens_dashboard.pages import questions
from paretolens_dashboard.panels import dialog, focus
from paretolens_dashboard.panels.experiments import asking
from paretolens_dashboard.panels.front import details, plot
from paretolens_dashboard.panels.header import about, controls, export, revision, status
from paretolens_dashboard.panels.parts import home_link, theme_toggle
from paretolens_dashboard.panels.search import refine, trial
from paretolens_dashboard.server import pulse
from paretolens_dashboard.view import scene


def layout(key: str) -> Any:
    study = workspace().get(key)
    moment = study.moment()
    problem = moment.problem
    header = [
        home_link(),
        about.layout(study, problem),
        revision.layout(key),
        controls.layout(key, study, moment),
        html.Div(asking.controls(key), className="controls") if moment.is_by_hand else None,
        status.verdict(),
        *export.layout(),
        theme_toggle(),
    ]
    is_table = not study.can_run and not moment.runs
    left = [
        *_notices(study),
        plot.layout(key, study, moment, is_table),
        details.layout(key, moment),
    ]
    right = [questions.layout(key, study, moment), focus.layout()]
    return html.Div(
        [
            html.Header(header, className="header"),
            status.strip(key, study, moment),
            html.Div(id="trouble", className="trouble", role="alert"),
            html.Main([html.Div(left, className="left"), html.Div(right, className="right")]),
            dialog.layout(),
            *scene.stores(key),
            *pulse.stores(study),
            *actions.stores(),
            *shown.stores(),
            *refine.stores(),
            *trial.stores(),
        ],
        className="workspace",
    )


def _notices(study: Session) -> list[Any]:
    if not (texts := study.remarks):
        return []
    lines = html.Div([html.Div(text) for text in texts], className="notices", tabIndex=0)
    return [dmc.Alert(lines, color="yellow", withCloseButton=True, closeButtonLabel="Close", py=6)]
