"""Hand out the lab sheet, and take it back in."""

from typing import Any

from dash import Input, State, dcc, html, set_props
from dash.dcc.express import send_bytes

from paretolens.frontend import AmbiguousNumbers, Source, wording
from paretolens_dashboard.callbacks.shown import draws
from paretolens_dashboard.callbacks.wiring import action, does
from paretolens_dashboard.panels import dialog
from paretolens_dashboard.panels.experiments import grid
from paretolens_dashboard.panels.parts import button, decoded, quiet
from paretolens_dashboard.view.scene import Scene

_MARKS = {".": "point", ",": "comma"}


def layout() -> Any:
    taking = dcc.Upload(button("Take in a lab sheet…", {}), id="lab-sheet", disable_click=False)
    return html.Div([taking, quiet("Or any table of experiments.")], className="buttons")


def downloads() -> list[Any]:
    return [
        button("Lab sheet", does(download_sheet, form="xlsx")),
        button("as CSV", does(download_sheet, form="csv"), "subtle"),
    ]


@action
def download_sheet(scene: Scene, form: str) -> None:
    name = f"{scene.key}-lab-sheet.{form}"
    set_props("download", {"data": send_bytes(scene.study.render_sheet(form), name)})


@draws(
    at_first=False,
    replayed=False,
    sent=Input("lab-sheet", "contents"),
    name=State("lab-sheet", "filename"),
)
def receive_sheet(scene: Scene, sent: str | None, name: str) -> None:
    if sent:
        set_props("lab-sheet", {"contents": None})  # so that the same file can be chosen again
        take_sheet(scene, name, sent)


@action
def take_sheet(scene: Scene, name: str, sent: str, decimal: str | None = None) -> None:
    source = Source(name, decoded(sent))
    try:
        grid.report(scene, scene.study.record_sheet(source, decimal=decimal))
    except AmbiguousNumbers as doubt:
        answers = [
            button(
                f"{wording.in_full(value)}, with a decimal {_MARKS[mark]}",
                does(take_sheet, name=name, sent=sent, decimal=mark),
                "light",
            )
            for mark, value in doubt.readings.items()
        ]
        question = html.P(f"Which number is {doubt.example} in {doubt.column}?")
        dialog.show("Nothing is recorded yet", [question, html.Div(answers, className="buttons")])
