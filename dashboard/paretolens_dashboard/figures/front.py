"""The front over the other designs: in 2D, in 3D, or for all pairs of some columns."""

import json
from dataclasses import dataclass, replace

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.search.given import Given
from paretolens_dashboard.columns import Column
from paretolens_dashboard.figures.layers import Layer, layers
from paretolens_dashboard.figures.style import (
    LOOKS,
    RUN_LOOKS,
    Look,
    Record,
    Theme,
    drawable,
    level_ticks,
    plain,
    wrapped,
)
from paretolens_dashboard.scene import Scene

MOST_PAIRED = 6
_POINTS = 2000
# Plotly draws no 3D axes without a point, and would then set up WebGL only once the run is going.
_NOTHING_YET = {
    "type": "scatter3d",
    **{axis: [0] for axis in "xyz"},
    "mode": "markers",
    "marker": {"size": 0.01},
    "hoverinfo": "skip",
    "showlegend": False,
}
_TINTED = ("beaten", "unbeaten", "front")


@dataclass(frozen=True)
class Axes:
    """`kind` is "2d", "3d" or "pairs". `colour` is a column's name; `by_run` overrides it."""

    kind: str
    names: list[str]
    logs: list[str]
    colour: str | None = None
    by_run: bool = False

    @property
    def panels(self) -> list[tuple[int, int]]:
        """The flat plots, as positions in `names` of their x and y."""
        return [(x, y) for y in range(1, len(self.names)) for x in range(y)]


@dataclass(frozen=True, eq=False)
class _Series:
    name: str
    kind: str
    ids: Ints
    look: Look
    in_legend: bool = True


def front_figure(scene: Scene, axes: Axes, theme: Theme) -> Record:
    """The user's zoom and camera last as long as the axes stay the same."""
    columns = [scene.column(name) for name in axes.names]
    is_solid = axes.kind == "3d"
    points = _POINTS if is_solid else 2 * _POINTS // (1 + len(axes.panels))
    series = [part for layer in layers(scene, points) for part in _series(scene, layer, axes)]
    tint = scene.column(axes.colour) if axes.colour and not axes.by_run else None
    layout = theme.layout(
        uirevision=json.dumps([axes.kind, axes.names, axes.logs]),
        hovermode="closest",
        showlegend=True,
        legend={
            "orientation": "h",
            "x": 0,
            "xref": "container",
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "font": {"size": 11},
            "itemsizing": "constant",
            "itemclick": False,
            "itemdoubleclick": False,
        },
    )
    if tint:
        layout["coloraxis"] = _colour_axis(tint, scene)
    if is_solid:
        layout |= _solid_layout(columns, axes, theme)
        data = [_trace(part, columns, tint, theme, 0.6) | {"type": "scatter3d"} for part in series]
        return {"data": data if len(scene.shown) else [_NOTHING_YET, *data], "layout": layout}
    size = 1.0 if len(axes.panels) == 1 else 0.75 if len(axes.panels) <= 3 else 0.6
    data = [
        _trace(
            replace(part, in_legend=part.in_legend and y == 1),
            [columns[x], columns[y]],
            tint,
            theme,
            size,
        )
        | {"type": "scatter", "xaxis": _axis_id("x", x), "yaxis": _axis_id("y", y - 1)}
        for x, y in axes.panels
        for part in series
    ]
    return {"data": data, "layout": layout | _flat_layout(columns, axes, theme)}


def _series(scene: Scene, layer: Layer, axes: Axes) -> list[_Series]:
    look = LOOKS[layer.kind]
    if not axes.by_run or layer.kind not in _TINTED:
        count = f"{layer.total:,}"
        if len(layer.ids) < layer.total:
            count = f"{len(layer.ids):,} of {count} drawn"
        name = look.title if layer.kind in ("baseline", "focus") else f"{look.title} ({count})"
        return [_Series(name, layer.kind, layer.ids, look)]
    by_hand = [run.id for run in scene.study.runs() if run.method == Given.name]
    searches = {f"Run {run.id}": [run.id] for run in scene.study.runs() if run.id not in by_hand}
    found = []
    for position, (name, runs) in enumerate(
        {**searches, Given.title: by_hand, "Table": [0]}.items()
    ):
        colours, symbol = RUN_LOOKS[position % len(RUN_LOOKS)]
        ids = layer.ids[np.isin(scene.snapshot.run[layer.ids], runs)]
        is_first = (
            layer.kind == "front"
            or not np.isin(scene.snapshot.run[scene.snapshot.front], runs).any()
        )
        own = replace(look, colours=colours, symbol=symbol, solid_symbol=symbol)
        found.append(_Series(name, layer.kind, ids, own, is_first and layer.kind != "unbeaten"))
    return found


def _trace(
    series: _Series, columns: list[Column], tint: Column | None, theme: Theme, size: float
) -> Record:
    look, ids = series.look, series.ids
    is_solid, is_ring = len(columns) == 3, look.symbol.endswith("open")
    if is_solid and series.kind in ("beaten", "unbeaten"):
        size *= 0.75  # in depth they lie among the front, and would hide it
    if series.kind == "selected" and len(ids) > 150:
        size *= 0.65
    marker: Record = {
        "color": theme.pick(look.colours),
        "size": look.size * (max(size, 0.75) if look.size > 10 else size),
        "symbol": look.solid_symbol if is_solid else look.symbol,
        "line": {"width": 2 if is_ring else 0},
    }
    if look.size >= 8 and not is_ring and not is_solid:
        marker["line"] = {"width": 0.8, "color": theme.paper}
    if tint and series.kind in _TINTED:
        marker |= {"color": drawable(tint.numbers(ids)), "coloraxis": "coloraxis"}
    if series.kind == "beaten" and look.colours != LOOKS["beaten"].colours:
        marker["opacity"] = 0.4
    trace: Record = {
        "mode": "markers",
        "name": series.name,
        "meta": series.kind,
        "showlegend": series.in_legend and bool(len(ids)),
        "legendrank": 1 if series.kind == "front" else 1000,
        "marker": marker,
        "customdata": ids.tolist(),  # a plain list: click events lose a typed array
        "hovertemplate": _hover(columns, look),
        **{
            axis: drawable(column.numbers(ids))
            for axis, column in zip("xyz", columns, strict=False)
        },
    }
    if any(column.levels for column in columns):
        texts = zip(*(column.texts(ids) for column in columns), strict=True)
        trace["text"] = ["<br>".join(map(_hover_line, columns, map(plain, row))) for row in texts]
    if is_ring and not is_solid:
        trace["hovertemplate"], trace["hoverinfo"] = None, "skip"
    return trace


def _hover(columns: list[Column], look: Look) -> str:
    lines = [_hover_line(c, f"%{{{axis}:,.5~r}}") for axis, c in zip("xyz", columns, strict=False)]
    values = "%{text}" if any(column.levels for column in columns) else "<br>".join(lines)
    return f"<b>Design %{{customdata}}</b> · {look.title.lower()}<br>{values}<extra></extra>"


def _hover_line(column: Column, value: str) -> str:
    return f"{plain(column.quantity.title)}: {value} {plain(column.quantity.unit)}"


def _axis(column: Column, title: str, axes: Axes, theme: Theme) -> Record:
    is_log = column.name in axes.logs and column.levels is None
    return theme.axis(
        title={"text": title, "font": {"size": 12}},
        showticklabels=len(column.snapshot) > 0,
        type="log" if is_log else "linear",
        **level_ticks(column),
    )


def _solid_layout(columns: list[Column], axes: Axes, theme: Theme) -> Record:
    scene: Record = {
        "aspectmode": "manual",
        "aspectratio": {"x": 1.45, "y": 1.15, "z": 0.8},
        "camera": {
            "eye": {"x": -0.95, "y": -1.6, "z": 1.0},
            "center": {"x": 0, "y": 0, "z": -0.28},
            "projection": {"type": "perspective"},
        },
    }
    for name, column in zip("xyz", columns, strict=True):
        title = plain(column.heading, 26) + (
            f", {column.better} is better" if column.better else ""
        )
        scene[f"{name}axis"] = _axis(column, title, axes, theme) | {
            "gridcolor": theme.pick(("#d5dbe2", "#434a55")),
            "showspikes": False,
            "nticks": 5,
        }
    return {"scene": scene, "margin": {"l": 0, "r": 0, "t": 24, "b": 0}}


def _flat_layout(columns: list[Column], axes: Axes, theme: Theme) -> Record:
    """Plots in one column share their x axis, and those in one row their y axis."""
    cells = len(columns) - 1
    layout: Record = {"dragmode": "select", "margin": {"l": 56, "r": 16, "t": 34, "b": 40}}
    for cell in range(cells):
        start, end = cell / cells, (cell + 1) / cells
        pad = 0.025 * (cells > 1)
        across, up = columns[cell], columns[cell + 1]
        x_title = plain(across.heading, 90 // cells) + _arrow(across, cells)
        y_title = wrapped(up.heading, 48 // cells) + _arrow(up, cells)
        shared = {"automargin": True, "nticks": 9 if cells == 1 else 4, "showline": True}
        layout[f"xaxis{_axis_id('', cell)}"] = (
            _axis(across, x_title, axes, theme)
            | shared
            | {
                "domain": [start, end - pad],
                "anchor": _axis_id("y", cells - 1),
            }
        )
        layout[f"yaxis{_axis_id('', cell)}"] = (
            _axis(up, y_title, axes, theme)
            | shared
            | {
                "domain": [1 - end, 1 - start - pad],
                "anchor": "x",
            }
        )
    return layout


def _arrow(column: Column, cells: int) -> str:
    if not column.better:
        return ""
    if cells == 1:
        return f", {column.better} is better"
    return f'<br><span style="font-size:10px">{column.better} is better</span>'


def _axis_id(letter: str, position: int) -> str:
    return f"{letter}{position + 1 if position else ''}"


def _colour_axis(column: Column, scene: Scene) -> Record:
    """Viridis reads the same to colour-blind people; its range is that of the front."""
    bar = {"title": {"text": wrapped(column.heading, 14)}, "thickness": 12, "len": 0.85}
    axis: Record = {"colorscale": "Viridis", "colorbar": bar | level_ticks(column)}
    values: Floats = column.numbers(scene.snapshot.front)
    if column.levels is None and column.span > 0:
        finite = values[np.isfinite(values)]
        axis |= {"cmin": float(finite.min()), "cmax": float(finite.max())}
    return axis
