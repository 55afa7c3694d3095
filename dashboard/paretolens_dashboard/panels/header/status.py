"""The verdict in the header, and the strip below: what this is about, and how the run is going."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Output, html

from paretolens.frontend import Moment, Session
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import does
from paretolens_dashboard.panels.header import about, consent, controls
from paretolens_dashboard.panels.parts import icon, labelled
from paretolens_dashboard.panels.table import overview
from paretolens_dashboard.view.scene import Scene


def verdict() -> Any:
    return html.Div(id="verdict", className="verdict")


def strip(key: str, study: Session, moment: Moment) -> Any:
    is_searched = bool(moment.runs) or study.can_run
    spent = labelled("Share of the budget spent")
    activity = [
        html.Span(id="activity-text"),
        dmc.Progress(id="activity-bar", value=0, w=90, **spent),
        controls.pace_switch(key, study),
    ]
    about_it = about.in_brief(moment.problem)
    return html.Section(
        [
            html.P(about_it, id="about", title=about_it),
            *consent.layout(study),
            html.Span(id="failed-count"),
            html.Div(activity, className="activity", hidden=not is_searched),
        ],
        className="strip",
        **labelled("About this study and its run"),
    )


@draws(
    Output("verdict", "children"),
    Output("failed-count", "children"),
    follows=("designs", "replay", "phase", "marks"),
)
def show_verdict(scene: Scene) -> tuple[Any, Any]:
    to_search = does(actions.show_tab, tab="search")
    to_details = does(actions.show_tab, tab="check") if scene.moment.is_table else to_search
    if len(scene.moment) == 0:
        return "", ""
    verdict, failed = scene.moment.verdict, scene.moment.having("failed")
    headline = html.Button(
        [icon("check") if verdict.settled else None, html.Span(verdict.headline)],
        className="settled" if verdict.settled else "",
        title=str(verdict),
        **to_details,
    )
    others = len(np.setdiff1d(failed, scene.moment.lacking))
    count = html.Button(f"{others:,} failed", className="link", **to_search)
    return headline, overview.lacking_link(scene) + ([count] if others else [])
