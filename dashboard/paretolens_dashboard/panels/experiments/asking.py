"""Ask for the next experiments: in the header, or for a table under Search."""

from typing import Any

from dash import Input, dcc, html, set_props

from paretolens import ParetolensError
from paretolens.frontend import NumberField, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.wiring import action, current, does, in_browser, tell
from paretolens_dashboard.panels.number_box import number_box
from paretolens_dashboard.panels.parts import button, heading, hint, labelled, remembered
from paretolens_dashboard.view.scene import Scene

_COUNT = NumberField("The number of experiments", whole=True, least=1)

in_browser("reload", Input("now-by-hand", "data"), prevent_initial_call=True)


def controls(key: str, variant: str = "filled") -> list[Any]:
    count = number_box(
        _COUNT, 4, id="how-many", w=52, **labelled("How many experiments"), **remembered(key)
    )
    asking = does(suggest, count=current("how-many"))
    return [count, button("Suggest experiments", asking, variant, size="xs", id="suggest")]


def invitation(key: str) -> Any:
    """A table's rows may be the experiments so far."""
    about = hint(
        "If these rows are experiments, you can be told which to make next. They stay within the "
        "ranges of the table; widen those under Edit problem."
    )
    parts = [
        heading("More experiments"),
        about,
        html.Div(controls(key, "light"), className="buttons"),
    ]
    return html.Div([*parts, dcc.Store("now-by-hand")])


@action
def suggest(scene: Scene, count: str) -> None:
    if (wanted := _COUNT.read(count)) is None:
        raise ParetolensError("Type how many experiments you want.")
    if (found := len(scene.study.make_due(int(wanted)))) < wanted:
        tell(f"Only {wording.count(found, 'untried design')} could be found.")
    actions.show_tab(scene, "search")
    if scene.moment.is_table:  # the whole page is laid out for that
        set_props("now-by-hand", {"data": True})
