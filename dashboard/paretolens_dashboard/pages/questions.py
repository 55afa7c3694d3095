"""The side of the workspace, arranged by the person's question.

A feature is one line under one of the five, and never gets a tab of its own. It returns None where
it cannot apply, and a question without features is left out.
"""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import html

from paretolens.frontend import Moment, Session
from paretolens_dashboard.panels import shortlist
from paretolens_dashboard.panels.choose import prefer, recommended, suggestions
from paretolens_dashboard.panels.experiments import due, repeats
from paretolens_dashboard.panels.parts import labelled, remembered
from paretolens_dashboard.panels.search import progress, trial
from paretolens_dashboard.panels.table import overview
from paretolens_dashboard.panels.understand import explain

Feature = Callable[[str, Session, Moment], Any]

QUESTIONS: dict[str, list[Feature]] = {
    "choose": [
        lambda key, study, moment: recommended.layout(),
        lambda key, study, moment: prefer.layout(key, moment, study.can_run or moment.is_by_hand),
        lambda key, study, moment: suggestions.layout(),
    ],
    "understand": [
        lambda key, study, moment: explain.layout(key, study.can_run),
    ],
    "check": [
        lambda key, study, moment: overview.layout(moment) if moment.is_table else None,
        lambda key, study, moment: trial.layout(moment.problem) if study.can_run else None,
        lambda key, study, moment: repeats.layout(study, moment),
    ],
    "search": [
        due.layout,
        lambda key, study, moment: progress.layout(key, moment),
    ],
    "shortlist": [
        lambda key, study, moment: shortlist.layout(),
    ],
}


def layout(key: str, study: Session, moment: Moment) -> Any:
    titles, panels = [], []
    for name, features in QUESTIONS.items():
        parts = [feature(key, study, moment) for feature in features]
        if present := [part for part in parts if part is not None]:
            titles.append(dmc.TabsTab(html.Span(name.capitalize(), id=f"{name}-tab"), value=name))
            title = html.H2(name.capitalize(), className="unseen")
            panels.append(dmc.TabsPanel([title, *present], value=name, className="scroll"))
    return dmc.Tabs(
        [dmc.TabsList(titles, grow=True, **labelled("Your question")), *panels],
        id="side",
        value="search" if moment.is_by_hand and (moment.due or not len(moment)) else "choose",
        keepMountedMode="display-none",
        className="card side",
        **remembered(key),
    )
