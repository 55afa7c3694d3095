"""The front over the other designs: in 2D, in 3D, or for all pairs of some columns."""

import json
from dataclasses import dataclass, field, replace

import numpy as np

from paretolens.frontend import Column, Floats, FrontComparison, Ints, Look
from paretolens_dashboard.figures import cones, labels
from paretolens_dashboard.figures.axes import Axes, axis_id, colour_axis, flat_layout, solid_layout
from paretolens_dashboard.figures.layers import Layer, layers
from paretolens_dashboard.figures.other_front import other_front
from paretolens_dashboard.figures.preferences import Sketch, sketch_traces
from paretolens_dashboard.figures.style import (
    LOOKS,
    RUN_LOOKS,
    Record,
    Theme,
    drawable,
    legend_on_top,
    plain,
    wrapped,
)
from paretolens_dashboard.view.scene import Scene

MOST_PAIRED = 6
_POINTS = 2000
_COLOUR_BAR = 140  # pixels, with the tools beside it
_FEW = 150  # designs in a layer, up to which each deserves a larger mark
# Plotly draws no 3D axes without a point, and would then set up WebGL only once the run is going.
_NOTHING_YET = {
    "type": "scatter3d",
    **{axis: [0] for axis in "xyz"},
    "mode": "markers",
    "marker": {"size": 0.01},
    "hoverinfo": "skip",
    "showlegend": False,
}
_UNLISTED = ("unbeaten", "focus")  # a paler front and a ring explain themselves
_TINTED = ("beaten", "unbeaten", "front")


@dataclass(frozen=True, eq=False)
class _Series:
    name: str
    kind: str
    ids: Ints
    look: Look
    in_legend: bool = True
    reasons: list[str] = field(default_factory=list)


def front_figure(
    scene: Scene, axes: Axes, theme: Theme, sketch: Sketch, other: FrontComparison | None = None
) -> Record:
    """The user's zoom and camera last as long as the axes stay the same."""
    columns = [scene.column(name) for name in axes.names]
    is_solid = axes.kind == "3d"
    points = _POINTS if is_solid else 2 * _POINTS // (1 + len(axes.panels))
    series = [part for layer in layers(scene, points) for part in _series(scene, layer, axes)]
    tint = scene.column(axes.colour) if axes.colour and not axes.by_run else None
    is_free = sketch.target or sketch.route or not sketch.follow
    frame = {} if is_free else cones.frame(scene, axes.names, sketch.question)
    axes = replace(axes, frame=frame)
    layout = theme.layout(
        uirevision=json.dumps([axes.kind, axes.names, axes.logs]),
        hovermode="closest",
        showlegend=True,
        legend=legend_on_top(
            11,
            xref="container",
            traceorder="grouped",  # else, once it wraps, each entry is as wide as the widest
            tracegroupgap=0,
            itemsizing="constant",
            itemclick=False,
            itemdoubleclick=False,
        ),
    )
    layout["modebar"]["orientation"] = "v"
    if tint:
        layout["coloraxis"] = colour_axis(tint)
    if is_solid:
        layout |= solid_layout(columns, axes, theme)
        layout["margin"]["r"] = _COLOUR_BAR if tint else 0
        data = [_trace(scene, part, columns, tint, theme, 0.6) for part in series]
        data += other_front(other, columns, theme, 0.6)
        data = _with_preferences(data, scene, sketch, axes.names, axes, theme)
        return {"data": data if len(scene.shown) else [_NOTHING_YET, *data], "layout": layout}
    size = 1.0 if len(axes.panels) == 1 else 0.75 if len(axes.panels) <= 3 else 0.6
    data = []
    for x, y in axes.panels:
        pair = [columns[x], columns[y]]
        panel = [_trace(scene, part, pair, tint, theme, size) for part in series]
        panel[:0] = other_front(other, pair, theme, size)
        panel = _with_preferences(panel, scene, sketch, [c.name for c in pair], axes, theme)
        place = {"xaxis": axis_id("x", x), "yaxis": axis_id("y", y - 1)}
        data += [trace | place | {"showlegend": trace["showlegend"] and y == 1} for trace in panel]
    layout |= flat_layout(columns, axes, theme)
    if tint:
        layout["margin"]["r"] = _COLOUR_BAR
    return {"data": data, "layout": layout}


def _with_preferences(
    designs: list[Record], scene: Scene, sketch: Sketch, names: list[str], axes: Axes, theme: Theme
) -> list[Record]:
    is_small = axes.kind == "3d" or len(axes.panels) > 1
    sketched = sketch_traces(scene, sketch, names, theme, 0.7 if is_small else 1)
    if not sketch.cones:
        return [*designs, *sketched]
    is_whole = names == axes.names
    behind = cones.shading(scene, names, axes.frame, theme) if is_whole else []
    return [*behind, *designs, *cones.pair(scene, names, theme, is_small=not is_whole), *sketched]


def _series(scene: Scene, layer: Layer, axes: Axes) -> list[_Series]:
    look = LOOKS[layer.kind]
    if not axes.by_run or layer.kind not in _TINTED:
        is_sample = len(layer.ids) < layer.total and layer.kind != "covered"
        name = f"{look.title} (a sample)" if is_sample else look.title
        is_listed = layer.kind not in _UNLISTED and (layer.kind != "selected" or layer.total > 1)
        reasons = scene.moment.reasons(layer.ids) if layer.kind == "ruled_out" else []
        return [_Series(name, layer.kind, layer.ids, look, is_listed, reasons)]
    moment, found = scene.moment, []
    for position, (name, runs) in enumerate(moment.origins().items()):
        colours, symbol = RUN_LOOKS[position % len(RUN_LOOKS)]
        ids = layer.ids[np.isin(moment.run_of(layer.ids), runs)]
        is_first = layer.kind == "front" or not np.isin(moment.run_of(moment.front), runs).any()
        own = replace(look, colours=colours, symbol=symbol, solid_symbol=symbol)
        found.append(_Series(name, layer.kind, ids, own, is_first and layer.kind != "unbeaten"))
    return found


def _trace(
    scene: Scene,
    series: _Series,
    columns: list[Column],
    tint: Column | None,
    theme: Theme,
    size: float,
) -> Record:
    look, ids, is_solid = series.look, series.ids, len(columns) == 3
    tints = scene.places(tint.name, ids) if tint else None
    # A design's place is not its value if that is text, or off the scale.
    is_named = labels.has_names(scene, ids)
    needs_text = is_named or any(c.ticks or len(scene.off_scale(c.name, ids)) for c in columns)
    trace: Record = {
        "type": "scatter3d" if is_solid else "scatter",
        "mode": "markers",
        "name": series.name,
        "meta": series.kind,
        "showlegend": series.in_legend and bool(len(ids)),
        "legendgroup": series.name,
        "legendrank": 1 if series.kind == "front" else 1000,
        "marker": _marker(series, tints, theme, size, is_solid=is_solid),
        "customdata": ids.tolist(),  # a plain list: click events lose a typed array
        "hovertemplate": _hover(columns, look, needs_text=needs_text),
        **{
            axis: drawable(scene.places(column.name, ids))
            for axis, column in zip("xyz", columns, strict=False)
        },
    }
    if series.kind == "front" and not is_solid:
        trace |= _ranges(scene, columns, ids, theme.pick(look.colours))
    if needs_text:
        told = labels.in_hover(scene, columns)
        texts = zip(*(column.texts(ids) for column in told), strict=True)
        trace["text"] = ["<br>".join(map(_hover_line, told, map(plain, row))) for row in texts]
    if is_named:
        heads = labels.hover_heads(scene, ids, look.title)
        trace["text"] = list(map("<br>".join, zip(heads, trace["text"], strict=True)))
        trace["hovertemplate"] = "%{text}<extra></extra>"
    if series.reasons:
        words = {reason: wrapped(reason, 44, 3) for reason in set(series.reasons)}
        trace["hovertext"] = [words[reason] for reason in series.reasons]
        trace["hovertemplate"] = trace["hovertemplate"].replace(
            "<extra>", "<br>%{hovertext}<extra>"
        )
    if (look.symbol.endswith("open") or series.kind == "covered") and not is_solid:
        trace["hovertemplate"], trace["hoverinfo"] = None, "skip"
    return trace


def _ranges(scene: Scene, columns: list[Column], ids: Ints, colour: str) -> Record:
    """Draw through each estimate the range in which its true value lies."""
    bars = {}
    for axis, column in zip("xy", columns, strict=True):
        if (each := scene.moment.noise.estimate(column.name, ids)) is not None:
            ends = {
                "array": drawable(each.high - each.value),
                "arrayminus": drawable(each.value - each.low),
            }
            bars[f"error_{axis}"] = {
                "symmetric": False,
                "thickness": 1,
                "width": 0,
                "color": colour,
                **ends,
            }
    return bars


def _marker(
    series: _Series, tints: Floats | None, theme: Theme, size: float, *, is_solid: bool
) -> Record:
    look, is_ring = series.look, series.look.symbol.endswith("open")
    marker: Record = {
        "color": theme.pick(look.colours),
        "size": look.size * _scale(series, size, is_solid=is_solid),
        "symbol": look.solid_symbol if is_solid else look.symbol,
        "line": {"width": 2 if is_ring else 0},
    }
    if series.kind == "covered":  # a halo around the design's own mark
        marker["opacity"] = 0.45 if is_solid else 0.6
    elif look.size >= 8 and not is_ring and not is_solid:
        marker["line"] = {"width": 0.8, "color": theme.paper}
    if tints is not None and series.kind in _TINTED:
        marker |= {"color": drawable(tints), "coloraxis": "coloraxis"}
    if series.kind == "beaten" and look.colours != LOOKS["beaten"].colours:  # coloured by run
        marker["opacity"] = 0.4
    return marker


def _scale(series: _Series, size: float, *, is_solid: bool) -> float:
    """Adjust the view's own scale of marks, `size`, to how crowded a series is."""
    look, is_few = series.look, len(series.ids) <= _FEW
    if is_solid and series.kind in ("beaten", "unbeaten"):
        size *= 0.75  # in depth they lie among the front, and would hide it
    if series.kind in ("beaten", "unbeaten", "infeasible") and is_few:
        size *= 1.6
    if series.kind == "selected" and not is_few:
        size *= 0.65
    must_stand_out = look.size > 10 and (look.symbol.endswith("open") or not is_solid)
    return max(size, 0.75) if must_stand_out else size


def _hover(columns: list[Column], look: Look, *, needs_text: bool) -> str:
    lines = [_hover_line(c, f"%{{{axis}:,.5~r}}") for axis, c in zip("xyz", columns, strict=False)]
    values = "%{text}" if needs_text else "<br>".join(lines)
    return f"<b>Design %{{customdata}}</b> · {look.title.lower()}<br>{values}<extra></extra>"


def _hover_line(column: Column, value: str) -> str:
    return f"{plain(column.quantity.title)}: {value} {plain(column.quantity.unit)}"
