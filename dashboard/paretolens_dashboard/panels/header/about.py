"""The study's name, which opens what the study is about: its goals, variables and limits."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from paretolens import Problem
from paretolens.frontend import Session, wording
from paretolens_dashboard.callbacks.wiring import action, current, does, tell, workspace
from paretolens_dashboard.panels.parts import button, heading, icon, labelled, popover
from paretolens_dashboard.studies import shelf
from paretolens_dashboard.view.scene import Scene

_MOST_LINES = 30  # in one section; the report has them all


def layout(study: Session, problem: Problem) -> Any:
    name = html.Button([html.Span(study.name, id="study-name"), icon("down")], className="opener")
    renaming = [
        dmc.TextInput(id="new-name", value=study.name, size="xs", flex=1, **labelled("Name")),
        button("Rename", does(rename, name=current("new-name")), size="xs"),
    ]
    content = [
        html.Div(_statement(study, problem), className="statement", tabIndex=0),
        dmc.Divider(),
        dmc.Group(renaming, gap=6),
        html.A("All your studies", href="/start", className="link"),
    ]
    return html.H1(popover(name, content, width=440, position="bottom-start"))


def in_brief(problem: Problem) -> str:
    """Return what a problem says about itself, or else its goals."""
    goals = [wording.wanted(goal) for goal in problem.objectives]
    return problem.description or f"You want {wording.listing(goals)}."


@action
def rename(scene: Scene, name: str) -> None:
    tell(shelf.rename(workspace(), scene.key, name).sentence)


def _statement(study: Session, problem: Problem) -> list[Any]:
    digits = 4 if study.moment().is_table else 10  # nobody chose the ranges of a table
    sections = {
        "Goals": [(wording.heading(o), wording.preferred(o)) for o in problem.objectives],
        "Variables": [(v.title, wording.allowed(v, digits)) for v in problem.variables],
        "Limits": [(c.title, wording.allowed(c)) for c in problem.constraints],
    }
    parts: list[Any] = [html.P(problem.description)] if problem.description else []
    for title, lines in sections.items():
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [(f"and {len(lines) - _MOST_LINES:,} more", "")]
        rows = [html.Tr([html.Th(name), html.Td(text)]) for name, text in lines]
        if rows:
            parts += [heading(title), html.Table(html.Tbody(rows), className="figures-table")]
    return parts
