"""The grid into which results are typed or pasted (`assets/grid.js`), and what came of them."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from paretolens import Choice, ParetolensError
from paretolens.frontend import Experiment, NumberField, Quantity, Recorded, spelled, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.wiring import action, current, does, tell
from paretolens_dashboard.panels import dialog
from paretolens_dashboard.panels.number_box import number_box
from paretolens_dashboard.panels.parts import hint, labelled
from paretolens_dashboard.view.scene import Scene

_MOST_ROWS = 24
_MOST_TOLD = 30
_FAILED = Quantity("\tfailed", label="If it failed, why")  # the tab keeps it apart from columns
_HOW = (
    "Type, or paste cells from a spreadsheet; below a box is what to expect. Change a setting that "
    "was not met exactly. Rows left blank stay due."
)
_TO_CORRECT = (
    "The old values stay in the study's record. To strike a measurement out, write “cancelled” "
    "in the last column."
)


@action
def open_grid(scene: Scene, design: int | None = None) -> None:
    """Show what is due and a row for one's own, or else the measurements of a design."""
    moment, bench = scene.moment, scene.moment.bench
    rows: list[Experiment | None] = (
        [*bench.due(_MOST_ROWS), None] if design is None else [*bench.made(design)]
    )
    columns = [*moment.problem.variables, *bench.columns, _FAILED]
    lines, typed = zip(*(_row(scene, each, columns) for each in rows), strict=True)
    head = html.Tr([html.Th("Design"), *(html.Th(wording.heading(column)) for column in columns)])
    table = html.Table(
        [html.Thead(head), html.Tbody(list(lines))],
        className="entry-grid" + " drafted" * (design is None),
    )
    body = [
        hint(_HOW if design is None else _TO_CORRECT),
        html.Div(table, className="sideways"),
        html.P(id="grid-paste", className="warning", role="status"),
    ]
    if design is None and len(moment.due) > _MOST_ROWS:
        body.append(hint(f"These are the first {_MOST_ROWS}; the lab sheet has them all."))
    title = (
        "Enter results"
        if design is None
        else f"The measurements of {moment.names.in_sentence(design)}"
    )
    dialog.ask(
        title, body, "Save", does(save_grid, typed=list(typed)), width=190 + 112 * len(columns)
    )


@action
def save_grid(scene: Scene, typed: list[list[Any]]) -> None:
    """Each of `typed` is a design, a number, and by column the text at first and the text now."""
    quantities = {q.name: q for q in (*scene.moment.problem.variables, *scene.moment.bench.columns)}
    rows = []
    for design, number, cells in typed:
        changed = {
            name: (now or "").strip()
            for name, (before, now) in cells.items()
            if (now or "") != before
        }
        failed = (cells[_FAILED.name][1] or "").strip()
        try:
            values = {
                n: _read(quantities[n], text) for n, text in changed.items() if n in quantities
            }
        except ParetolensError as error:
            raise ParetolensError(f"{_row_name(scene, design)}: {error}") from None
        rows += [(design, number, values, failed)] if changed else []
    report(scene, scene.study.enter(rows))


def report(scene: Scene, recorded: Recorded) -> None:
    """What needs reading stays until it is closed."""
    if not recorded.warnings:
        dialog.close_dialog(scene)
        tell(recorded.sentence)
        return
    doubts = [*recorded.refusals, *recorded.queries]
    lines = [
        html.Li(text, className="warning" * (text in doubts))
        for text in wording.few(recorded.warnings, _MOST_TOLD)
    ]
    dialog.show(recorded.sentence, [html.Ul(lines, className="changes")])
    actions.show_tab(scene, "search")


def _row(
    scene: Scene, experiment: Experiment | None, columns: list[Quantity]
) -> tuple[Any, list[Any]]:
    design, number = (experiment.design, experiment.number) if experiment else (None, None)
    given = {**experiment.cells, _FAILED.name: experiment.failed} if experiment else {}
    expected = {q.name: text for q, text in experiment.expected} if experiment else {}
    name, variables = _row_name(scene, design), len(scene.moment.problem.variables)
    place = f"{design}-{number}" if experiment else f"own-{scene.moment.bench.measurements_made}"
    boxes, typed = [], {}
    for at, column in enumerate(columns):
        text = spelled(given.get(column.name))
        props: dict[str, Any] = {
            "id": f"entry-{place}-{at}",
            **labelled(f"{column.title} of {name}"),
        }
        if at < variables and experiment:
            props["variant"] = "filled"
        if at == variables and experiment:
            props["data-autofocus"] = True
        if at >= variables and _is_number(column):
            box = number_box(NumberField.of(column.title, column), text, **props)
        else:
            box = dmc.TextInput(value=text, size="xs", autoComplete="off", **props)
        boxes.append(
            html.Td([box, html.Small(expected[column.name]) if column.name in expected else None])
        )
        typed[column.name] = [text, current(props["id"])]
    again = html.Small(f"measurement {number}") if number and number > 1 else None
    return html.Tr([html.Th([name, again], scope="row"), *boxes]), [design, number, typed]


def _row_name(scene: Scene, design: int | None) -> str:
    return "Your own" if design is None else scene.moment.name_of(design)


def _is_number(column: Quantity) -> bool:
    if isinstance(column, Choice):
        return column.ordered and not isinstance(column.choices[0], bool)
    return column.scale is None and (type(column) is not Quantity or bool(column.unit))


def _read(column: Quantity, text: str) -> Any:
    """An output that is neither a goal nor a limit, and has no unit, may be text."""
    if not text or _is_number(column):
        return NumberField(column.title, column.unit).read(text)
    try:
        is_free = type(column) is Quantity and column.name != "notes" and column.scale is None
        return NumberField(column.title).read(text) if is_free else text
    except ParetolensError:
        return text
