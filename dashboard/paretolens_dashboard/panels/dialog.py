"""The one dialog in which an action asks for what it needs."""

from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

from paretolens_dashboard.callbacks.wiring import action, does
from paretolens_dashboard.panels.parts import button, labelled
from paretolens_dashboard.view.scene import Scene

_WIDTH = 480  # pixels


def layout() -> Any:
    return dmc.Modal(id="dialog", size=_WIDTH, closeButtonProps=labelled("Close"))


def ask(
    title: str, body: list[Any], confirm: str, does_this: dict[str, Any], width: int = _WIDTH
) -> None:
    """Open it, from within an action. The action that it confirms closes it, once that is done."""
    buttons = [
        button("Cancel", does(close_dialog), size="xs"),
        button(confirm, does_this, "filled", size="xs"),
    ]
    _open(title, body, buttons, width)


def show(title: str, body: list[Any]) -> None:
    """Open it to tell something that must not pass unread."""
    _open(title, body, [button("OK", does(close_dialog), size="xs")], _WIDTH)


def _open(title: str, body: list[Any], buttons: list[Any], width: int) -> None:
    content = html.Div([*body, html.Div(buttons, className="buttons end")], className="dialog")
    set_props("dialog", {"title": title, "children": content, "size": width, "opened": True})


@action
def close_dialog(scene: Scene) -> None:
    set_props("dialog", {"opened": False, "children": None})
