"""Small pieces that several panels are built from."""

import base64
import zlib
from collections.abc import Callable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

from paretolens.frontend import Moment, wording
from paretolens_dashboard.callbacks import actions
from paretolens_dashboard.callbacks.wiring import does
from paretolens_dashboard.view.scene import Scene

_MOST_VALUES = 12


def button(text: Any, does_this: dict[str, Any], variant: str = "default", **more: Any) -> Any:
    return dmc.Button(text, variant=variant, **{"size": "compact-sm", **does_this, **more})


def row_button(children: Any, action: Callable[..., None], **arguments: Any) -> Any:
    """A whole line of a list that can be pressed."""
    return html.Button(children, className="row-button", **does(action, **arguments))


def link_row(text: Any, verb: str, action: Callable[..., None], **arguments: Any) -> Any:
    """A `row_button` that ends in a word for what pressing it does."""
    return row_button([html.Span(text), html.Span(verb, className="link")], action, **arguments)


def design_row(
    scene: Scene, title: str, design: int, does_this: dict[str, Any] | None = None
) -> Any:
    """A design's name and objectives. Unless told otherwise, pressing it puts it in focus."""
    columns = [scene.column(objective.name) for objective in scene.moment.problem.objectives]
    values = [
        f"{c.quantity.title} {wording.with_unit(c.text(design), c.quantity)}" for c in columns
    ]
    # One text that breaks only between values: a component for each would slow a live page down.
    told = " · ".join(value.replace(" ", "\u00a0") for value in wording.few(values, _MOST_VALUES))
    name = scene.moment.names.in_sentence(design) if title else scene.moment.name_of(design)
    content: list[Any] = [html.Strong(title), f" {name}", html.Small(told)]
    pressed = does_this or does(actions.look_at, design=design)
    return html.Button(content, className="row-button design", **pressed)


def column_options(moment: Moment) -> list[Any]:
    """Return the columns as the grouped options of a picker."""
    return [
        {"group": title, "items": [{"value": q.name, "label": q.title} for q in quantities]}
        for title, quantities in moment.sections.items()
    ]


def icon(name: str) -> Any:
    unspoken: dict[str, Any] = {"aria-hidden": "true"}
    return html.Span(className=f"glyph glyph-{name}", **unspoken)


def options(titles: Mapping[str, str]) -> list[Any]:
    return [{"value": value, "label": title} for value, title in titles.items()]


def select(name: Any, titles: Mapping[str, str] | list[Any], value: Any = "", **more: Any) -> Any:
    """A drop-down list, of titles by value or of grouped options. It starts at the first title."""
    data = titles if isinstance(titles, list) else options(titles)
    chosen = data[0]["value"] if value == "" else value
    return dmc.Select(id=name, data=data, value=chosen, allowDeselect=False, size="xs", **more)


def segments(name: Any, label: str, titles: Mapping[str, str], value: str = "", **more: Any) -> Any:
    """A row of options, of which one is chosen: at first `value`, or else the first."""
    chosen = value or next(iter(titles))
    return dmc.SegmentedControl(
        id=name, data=options(titles), value=chosen, size="xs", **labelled(label), **more
    )


def switch(name: str, label: str, *, checked: bool = False, **more: Any) -> Any:
    return dmc.Switch(id=name, label=label, checked=checked, size="xs", **more)


def remove_button(label: str, does_this: dict[str, Any]) -> Any:
    return button("✕", does_this | labelled(label), "subtle", color="gray")


def card(title: str, beside: list[Any], body: list[Any], kind: str) -> Any:
    """A section with a heading, and something `beside` that."""
    top = html.Div([html.H2(title), *beside], className="top")
    return html.Section([top, *body], className=f"card {kind}".strip())


def quiet(text: str, **more: Any) -> Any:
    return html.Span(text, className="quiet", **more)


def home_link() -> Any:
    logo = html.Img(src="/assets/icons/logo.svg", alt="")
    return html.A(logo, href="/start", title="Start page", **labelled("Start page"))


def uploaded(contents: str, upload: str) -> bytes:
    """Return the file in a `dcc.Upload`, and empty that, so the same file can be chosen again."""
    set_props(upload, {"contents": None})
    return decoded(contents)


def decoded(contents: str) -> bytes:
    """Return the file in the data address that a `dcc.Upload` sends."""
    return base64.b64decode(contents.partition(",")[2])


def labelled(text: str) -> dict[str, Any]:
    """Name a control that shows no label of its own."""
    return {"aria-label": text}


def remembered(key: str) -> dict[str, Any]:
    """Keep a control's value through a reload, for this tab and this study."""
    return {"persistence": key, "persistence_type": "session"}


def remembered_columns(key: str, moment: Moment) -> dict[str, Any]:
    """Keep a choice of columns until a revision changes which there are."""
    names = zlib.crc32(repr(sorted(moment.problem.quantities)).encode())
    return remembered(f"{key} {names}")


def hint(text: str) -> Any:
    return html.P(text, className="hint")


def heading(text: str) -> Any:
    return html.H3(text, className="heading")


def popover(target: Any, children: list[Any], width: int = 320, **more: Any) -> Any:
    """The keyboard lands on the content as a whole, since a list would open if it got it."""
    landing: dict[str, Any] = {"data-autofocus": "true"}
    content = html.Div(children, className="popped", tabIndex=-1, **landing)
    return dmc.Popover(
        [dmc.PopoverTarget(target), dmc.PopoverDropdown(content)],
        width=width,
        shadow="md",
        trapFocus=True,
        returnFocus=True,
        **more,
    )


def theme_toggle() -> Any:
    return dmc.ColorSchemeToggle(
        id="theme",
        lightIcon=icon("moon"),
        darkIcon=icon("sun"),
        variant="default",
        size=30,
        **labelled("Switch between light and dark"),
    )


INSIDE_POPOVER = {"withinPortal": False}  # else choosing an option counts as a click outside
