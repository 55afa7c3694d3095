"""Noise: measuring a design again, what cannot be told apart, and the offer to heed it."""

from typing import Any

from dash import Output, State, html

from paretolens.frontend import Moment, Session, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, current, does, tell
from paretolens_dashboard.panels.experiments import grid
from paretolens_dashboard.panels.header.controls import TIME_LIMIT
from paretolens_dashboard.panels.parts import button, design_row, heading, hint, link_row
from paretolens_dashboard.view.scene import Scene

_MOST_ADVISED, _MOST_LISTED = 3, 12
_EXACT = "Every result is taken as exact. To test that, press “Measure this one again” on a design."
_NO_RANGES = "Ranges need results for at least three designs with variables."
_ESTIMATES = (
    "Each value shown is an estimate from all the measurements. The true value lies in its range "
    "nine times in ten."
)
_MEASURED = ("front", "unbeaten", "ruled_out", "beaten", "infeasible")


def layout(study: Session, moment: Moment) -> Any:
    """Formulas give the same answer every time, and a table's rows are not measured again."""
    is_exact = study.has_formulas or (moment.is_table and not moment.noise.scatter)
    return html.Div(id="repeats") if moment.problem.noisy or not is_exact else None


@draws(
    Output("repeats", "children"),
    follows=("designs", "phase"),
    where={"side": "check"},
    seldom=True,
    replayed=False,
    _here=State("repeats", "id"),
)
def show(scene: Scene, _here: str) -> list[Any]:
    noise, parts = scene.moment.noise, [heading("Would it come out the same again?")]
    if noise.is_undeclared:
        return [*parts, *_offer(scene.moment)]
    if not scene.moment.problem.noisy:
        return [*parts, hint(_EXACT)]
    parts += [html.P(noise.scatter_in_words), hint(_ESTIMATES if noise.has_ranges else _NO_RANGES)]
    if _can_repeat(scene) and (ids := noise.worth_repeating(_MOST_ADVISED).tolist()):
        again = button("Measure these again", _again(ids), "light")
        parts += [
            heading("Where a repeat could change the front"),
            *(design_row(scene, "", design) for design in ids),
            html.Div(again, className="buttons"),
        ]
    return parts


def _offer(moment: Moment) -> list[Any]:
    said = f"Repeats differ by {moment.noise.scatter}, yet every result is taken as exact."
    accept = button("Treat the results as noisy", does(treat_as_noisy), "filled")
    return [html.P(said, className="warning"), html.Div(accept, className="buttons")]


def buttons(scene: Scene, design: int) -> list[Any]:
    """For the design in focus."""
    moment, found = scene.moment, []
    if any(each.design == design for each in moment.due):
        return [button("Enter its result…", does(grid.open_grid), "light")]
    standing = moment.standing(design)
    if _can_repeat(scene) and (
        standing in _MEASURED or (standing == "failed" and moment.is_by_hand)
    ):
        found.append(button("Measure this one again", _again([design])))
    if moment.bench.is_by_hand(design):
        text = "Fill in…" if standing == "incomplete" else "Correct…"
        found.append(button(text, does(grid.open_grid, design=design)))
    return found


def doubts(scene: Scene, design: int) -> list[Any]:
    """Say what the noise leaves open about the design in focus."""
    moment, noise = scene.moment, scene.moment.noise
    marked = scene.present([*moment.marks.ids, moment.marks.baseline]).tolist()
    lines = [
        link_row(sentence, "Select", select_alike, ids=[design, *others.tolist()])
        for sentence, others in noise.alike(design, marked)
    ]
    return [*lines, *(html.P(text, className="warning") for text in noise.unsure_limits(design))]


def measurements(scene: Scene, design: int) -> list[Any]:
    held = scene.moment.noise.measurements(design)
    lines = [hint(text) for text in wording.few(held, _MOST_LISTED, "and {:,} more")]
    return (
        [heading("Measured once" if len(held) == 1 else f"Measured {len(held):,} times"), *lines]
        if held
        else []
    )


@action
def measure_again(scene: Scene, ids: list[int], limit: str | None) -> None:
    scene.study.start_repeats(ids, TIME_LIMIT.read(limit) or None)
    if len(ids) == 1:
        scene.keep("focus", ids[0])
    if not scene.study.can_run:
        tell(
            "It is among the experiments that are due."
            if len(ids) == 1
            else "They are among the experiments that are due."
        )
        actions.show_tab(scene, "search")


@action
def select_alike(scene: Scene, ids: list[int]) -> None:
    actions.select(scene, scene.present([*ids]))


@action
def treat_as_noisy(scene: Scene) -> None:
    scene.study.treat_as_noisy()


def _again(ids: list[int]) -> dict[str, Any]:
    return does(measure_again, ids=ids, limit=current("time-limit"))


def _can_repeat(scene: Scene) -> bool:
    return scene.moment.is_by_hand or (scene.study.can_run and not scene.study.has_formulas)
