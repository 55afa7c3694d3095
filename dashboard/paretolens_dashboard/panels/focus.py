"""The design in focus: each value within its range, its limits, and what its neighbours trade."""

from typing import Any

import numpy as np
from dash import Output, html

from paretolens import Constraint
from paretolens.frontend import Column, Quantity, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, does
from paretolens_dashboard.figures.style import LOOKS
from paretolens_dashboard.panels.choose import recommended
from paretolens_dashboard.panels.experiments import repeats
from paretolens_dashboard.panels.header import revision
from paretolens_dashboard.panels.parts import button, heading, hint, labelled, link_row
from paretolens_dashboard.panels.search import refine, retry, trial
from paretolens_dashboard.panels.table import card, correct
from paretolens_dashboard.view.scene import Scene

_MOST_VALUES = 100  # in one section; an export has them all
_AT_LIMIT = 0.005  # of the limit, or if that is zero, of the range on the front


def layout() -> Any:
    return html.Section(id="focus-panel", className="card focus", **labelled("The design in focus"))


@draws(Output("focus-panel", "children"), follows=("designs", "marks", "focus", "replay"))
def show(scene: Scene) -> Any:
    if scene.focus is None:
        return hint("A design's values appear here, once there is one to look at.")
    design, moment = scene.focus, scene.moment
    told = card.said_elsewhere(scene, design)
    parts = {
        title: [_value(scene, design, q) for q in quantities[:_MOST_VALUES] if q.name not in told]
        for title, quantities in moment.sections.items()
    }
    parts["Limits"] = [_limit(scene, design, c) for c in moment.problem.constraints]
    first = {title: parts.pop(title, []) for title in ("Objectives", "Variables")}
    first["Objectives"] += repeats.measurements(scene, design)
    parts = first | {"Nearby on the front": _trades(scene, design)} | parts
    body = [item for title, lines in parts.items() if lines for item in (heading(title), *lines)]
    standing = card.standing(scene, design) or _beaten_by(scene, design)
    standing += [*repeats.doubts(scene, design), *recommended.rivals(scene, design)]
    body = [*standing, *card.media(scene, design), *body, *correct.history(scene, design)]
    return [_head(scene, design), html.Div(body, className="scroll")]


@action
def select_better(scene: Scene, design: int) -> None:
    actions.select(scene, scene.moment.better_than(design))


def _head(scene: Scene, design: int) -> Any:
    is_starred, is_baseline = (
        design in scene.moment.marks.ids,
        design == scene.moment.marks.baseline,
    )
    star, pin = does(actions.star, design=design), does(actions.pin, design=design)
    buttons = [
        button("★ Starred", star, "light") if is_starred else button("☆ Star", star),
        button("Unpin baseline", pin, "light") if is_baseline else button("Pin as baseline", pin),
    ]
    if scene.study.can_run:
        buttons.append(button("Adjust", does(trial.copy_design, design=design)))
        buttons += refine.improve_button(scene, design)
    buttons += [*retry.for_one(scene, design), *correct.opener(scene, design)]
    buttons += repeats.buttons(scene, design)
    tag = LOOKS[scene.moment.standing(design)].title
    if (suggested := scene.moment.suggested) and suggested.design == design:
        tag = suggested.title
    title = [html.H2(scene.moment.title(design)), html.Span(tag, className="tag")]
    parts = [html.Div(title, className="title"), html.Div(buttons, className="buttons")]
    return html.Div(parts, className="focus-head")


def _beaten_by(scene: Scene, design: int) -> list[Any]:
    if apart := revision.explained(scene, design):
        return apart
    moment, lines = scene.moment, []
    standing, [why] = moment.standing(design), moment.reasons(np.array([design]))
    if standing == "pending":
        return [hint("It has not been measured yet.")]
    if why:
        is_sound = standing not in ("failed", "infeasible")
        lines.append(html.P(f"Ruled out. {why}." if is_sound else why, className="warning"))
    if standing != "failed" and (count := len(moment.better_than(design))):
        text = (
            f"{wording.count(count, 'design')} {'beats' if count == 1 else 'beat'} it in everything"
        )
        lines.append(link_row(text, "Select", select_better, design=design))
    return lines


def _trades(scene: Scene, design: int) -> list[Any]:
    return [
        link_row(
            [_named(scene, trade.design), trade.sentence],
            "Go",
            actions.look_at,
            design=trade.design,
        )
        for trade in scene.moment.trades(design)
    ]


def _named(scene: Scene, design: int) -> Any:
    name = scene.moment.names.own(design)
    return html.Strong(f"{name}: ") if name else None


def _value(scene: Scene, design: int, quantity: Quantity) -> Any:
    """A goal gets a bar, long where it is good; another number a mark within its range."""
    column, cell = scene.column(quantity.name), scene.moment.cell(design, quantity)
    text: list[Any] = [wording.with_unit(cell.text, quantity)]
    if cell.range:
        text.append(html.Small(cell.range, className="range", title="Nine times in ten"))
    if cell.change:
        text.append(
            html.Small(
                f"{cell.change} {cell.verdict}",
                className=cell.verdict,
                title="Against the baseline",
            )
        )
    value, gauge = column.number(design), html.Span()
    if (ends := column.ends) and np.isfinite(value):
        gauge = _gauge(column, value, *ends)
    return _line(quantity, gauge, text)


def _gauge(column: Column, value: float, low: float, high: float) -> Any:
    share, ends = (value - low) / (high - low), [column.worded(low), column.worded(high)]
    if column.better == "lower":
        share, ends = 1 - share, ends[::-1]
    place = f"{100 * min(1, max(0, share)):.1f}%"
    bar: Any
    if column.better:
        bar = html.B(style={"width": place})
        meaning = f"On the front, the worst is {ends[0]} and the best {ends[1]}."
    else:  # the mark is hollow, at the end, for a value beyond the range
        bar = html.I(style={"left": place}, className="" if 0 <= share <= 1 else "beyond")
        meaning = f"The line runs from {ends[0]} to {ends[1]}."
    return html.Span(bar, className="gauge", title=meaning, role="img", **labelled(meaning))


def _limit(scene: Scene, design: int, constraint: Constraint) -> Any:
    """Say whether the nearest bound is kept, reached or broken."""
    column = scene.column(constraint.name)
    value, text = column.number(design), wording.with_unit(column.text(design), constraint)
    if not np.isfinite(value):
        return _line(constraint, html.Span(), [text])
    limit = max(constraint.limits, key=lambda limit: limit.sign * (value - limit.bound))
    room, bound = -float(limit.beyond(value)), column.worded(limit.bound, digits=8)
    good, bad = ("below", "above")[:: 1 if limit.sign > 0 else -1]
    if room < 0:
        words, kind = f"✕ {bad} its limit, {bound}", "worse"
    elif room <= _AT_LIMIT * (abs(limit.bound) or column.span):
        words, kind = f"at its limit, {bound}", "tight"
    else:
        words, kind = f"{good} its limit, {bound}", "quiet"
    return _line(constraint, html.Span(words, className=f"room {kind}"), [text])


def _line(quantity: Quantity, middle: Any, text: list[Any]) -> Any:
    name = html.Span(quantity.title, className="name", title=quantity.title)
    return html.Div([name, middle, html.Span(text, className="value")], className="line")
