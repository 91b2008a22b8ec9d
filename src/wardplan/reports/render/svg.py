"""Figures as SVG, by way of Vega-Lite.

Users' text enters a specification only as data or as a title, never inside an expression. Series differ
by dash or shape as well as by colour.
"""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import vl_convert

from wardplan.files.spreadsheets import xml_safe
from wardplan.reports.document import Axis, Bars, Chart, Figure, Film, Flow, Map, Rule, Series, Timeline
from wardplan.reports.render.film import film_svg
from wardplan.reports.render.flow import flow_svg
from wardplan.reports.render.plain import plain
from wardplan.reports.render.shapes import INK
from wardplan.simulation.estimate import Estimate

Spec = dict[str, Any]

# Okabe and Ito's colours, which people with the common kinds of colour blindness can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#8b5fa8", "#b58300", "#3aa0d8", "#555555")
_DASHES = ([1, 0], [7, 3], [2, 2], [9, 3, 2, 3], [4, 4], [12, 4], [1, 4])
_SHAPES = ("circle", "diamond", "square", "triangle-up", "cross", "triangle-down", "triangle-right")
_SHADE, _WIDE, _NARROW = "#b9c7d3", 760, 360
_CONFIG = {
    "font": "Arial, Helvetica, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 12,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "labelColor": "#44515e",
        "titleColor": "#44515e",
        "gridColor": "#e9edf1",
        "domainColor": "#aab4be",
        "tickColor": "#aab4be",
        "labelLimit": 280,
    },
    "legend": {"orient": "top", "labelFontSize": 12, "labelLimit": 260, "title": None, "offset": 6},
}


def svg(figure: Figure) -> str:
    match figure:
        case Chart():
            spec = _chart(figure)
        case Bars():
            spec = _bars(figure)
        case Timeline():
            spec = _timeline(figure)
        case Map():
            spec = _map(figure)
        case Flow():
            return flow_svg(figure)
        case Film():
            return film_svg(figure)
    return vl_convert.vegalite_to_svg(_printable(plain(spec | {"config": _CONFIG})), allowed_base_urls=[])


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_printable(item) for item in value]
    return xml_safe(value) if isinstance(value, str) else value


def _cycled(choices: Sequence[Any], length: int) -> list[Any]:
    return [choices[index % len(choices)] for index in range(length)]


def _layer(rows: Iterable[Spec], mark: Spec, encoding: Spec) -> Spec:
    # Vega-Lite would copy field values into an expression to describe each mark; the page has a caption.
    return {"data": {"values": list(rows)}, "mark": mark | {"aria": False}, "encoding": encoding}


def _position(field: str, axis: Axis, values: Sequence[float] = (), ticks: int = 6) -> Spec:
    scale: Spec = {"type": "log"} if axis.log else {"zero": axis.zero}
    guide: Spec = {"title": axis.label, "tickCount": ticks}
    if axis.format == "hour" and values:
        start, end = math.floor(min(values)), math.ceil(max(values))
        scale = {"domain": [start, end], "nice": False, "zero": False}
        if end - start > 48:
            days = "['Mon','Tue','Wed','Thu','Fri','Sat','Sun']"
            guide |= {"values": list(range(0, end, 24)), "labelExpr": f"{days}[floor(datum.value / 24) % 7]"}
            guide |= {"labelAlign": "left", "labelFlush": False}
        else:
            step = next((n for n in (1, 2, 3, 4) if (end - start) / n <= ticks), 6)
            hours = [hour for hour in range(start, end + 1) if hour % step == 0]
            guide |= {"values": hours, "labelExpr": "format(datum.value % 24, '02d') + ':00'"}
    elif axis.format == "date" and values:
        scale = {"domain": [min(values) - 7, max(values) + 7], "nice": False, "zero": False}
        label = f"utcFormat((datum.value - {date(1970, 1, 1).toordinal()}) * 864e5, '%b %Y')"
        guide |= {"values": _month_starts(min(values) - 7, max(values) + 7, ticks), "labelExpr": label}
    elif axis.format == "chance":
        guide |= {"values": [10.0**-power for power in range(31)]} if axis.log else {}
        guide["labelExpr"] = (
            "datum.value >= 1e-6 ? format(datum.value, '~%') : datum.value ? format(datum.value, '~e') : '0'"
        )
    elif axis.format == "share":
        guide["format"] = ".4~%"
    elif axis.format == "count":
        whole = {"expr": "datum.value % 1 ? 0 : 1"}  # Vega still puts halves on a short scale
        guide |= {"tickMinStep": 1, "gridOpacity": whole, "tickOpacity": whole}
        guide["labelExpr"] = "datum.value % 1 ? '' : format(datum.value, ',d')"
    return {"field": field, "type": "quantitative", "scale": scale, "axis": guide}


def _month_starts(first: float, last: float, ticks: int) -> list[int]:
    days = [day for day in map(date.fromordinal, range(math.ceil(first), int(last) + 1)) if day.day == 1]
    step = next((months for months in (1, 2, 3, 6) if len(days) <= months * ticks), 12)
    return [day.toordinal() for day in days if (day.month - 1) % step == 0]


def _held(series: Series) -> list[Spec]:
    """A series' points, with one more to close each run of steps, and the edges of each bar."""
    gap = min((b - a for a, b in zip(series.x, series.x[1:], strict=False) if b > a), default=1)
    rows: list[Spec] = [
        {"name": series.name, "x": x, "y": y, "left": x - 0.45 * gap, "right": x + 0.45 * gap}
        | (
            {}
            if series.low is None or series.high is None
            else {"low": series.low[at], "high": series.high[at]}
        )
        for at, (x, y) in enumerate(zip(series.x, series.y, strict=True))
    ]
    if series.style not in ("step", "area"):
        return rows
    held: list[Spec] = []
    for row, following in zip(rows, [*rows[1:], None], strict=False):
        held.append(row)
        if following is None or (following["y"] is None and row["y"] is not None):
            held.append(row | {"x": following["x"] if following else row["x"] + gap})
    return held


def _chart(chart: Chart) -> Spec:
    drawn = [(series, _held(series)) for series in chart.series]
    if chart.y.log:  # zero has no place on a log scale
        for row in (row for _, rows in drawn for row in rows):
            row.update({key: None for key in ("y", "low", "high") if not (row.get(key) or 0) > 0})
    spread = [
        row[edge]
        for s, rows in drawn
        for row in rows
        for edge in (("left", "right") if s.style == "bars" else ("x",))
    ]
    x, y = _position("x", chart.x, spread, 6 if chart.small else 12), _position("y", chart.y)
    looks = _looks(chart.series)
    behind_first = sorted(drawn, key=lambda pair: pair[0].style not in ("area", "bars"))
    layers = [
        layer for series, rows in behind_first for layer in _marks(series, rows, x, y, looks[series.name])
    ]
    layers += [layer for rule in chart.rules for layer in _rule(rule, x if rule.axis == "x" else y)]
    if len(looks) > 1:
        layers.append(_legend(looks, 2 if chart.small else 4))
    width, height = (_NARROW, 160) if chart.small else (_WIDE, 240)
    return {"width": width, "height": height, "layer": layers or [_layer([], {"type": "point"}, {})]}


def _looks(all_series: Sequence[Series]) -> dict[str, Spec]:
    looks: dict[str, Spec] = {}
    lines = points = 0
    for series in all_series:
        if series.name in looks:
            continue
        shaded = series.style in ("area", "bars") and len(all_series) > 1
        if shaded and all(look["colour"] != _SHADE for look in looks.values()):
            looks[series.name] = {"colour": _SHADE, "dash": [1, 0], "shape": "square"}
            continue
        look = {"colour": _COLOURS[(lines + points) % len(_COLOURS)], "dash": [1, 0]}
        if series.style in ("line", "step"):
            look |= {"dash": _DASHES[lines % len(_DASHES)], "shape": "M-1.8,0H1.8"}
            lines += 1
        else:
            look["shape"] = _SHAPES[points % len(_SHAPES)] if series.style == "points" else "square"
            points += 1
        looks[series.name] = look
    return looks


def _legend(looks: dict[str, Spec], columns: int) -> Spec:
    def channel(key: str) -> Spec:
        scale = {"domain": list(looks), "range": [look[key] for look in looks.values()]}
        guide = {"columns": columns, "symbolOpacity": 1, "symbolStrokeWidth": 2, "symbolSize": 130}
        return {"field": "name", "type": "nominal", "scale": scale, "legend": guide}

    channels = {"fill": "colour", "stroke": "colour", "shape": "shape", "strokeDash": "dash"}
    return _layer([], {"type": "point"}, {name: channel(key) for name, key in channels.items()})


def _marks(series: Series, rows: list[Spec], x: Spec, y: Spec, look: Spec) -> list[Spec]:
    paint = {"color": look["colour"]}
    curve = {"interpolate": "linear" if series.style == "line" else "step-after"}
    layers = []
    match series.style:
        case "area":
            layers.append(_layer(rows, {"type": "area", "opacity": 0.75} | paint | curve, {"x": x, "y": y}))
        case "bars":
            edges = {"x": x | {"field": "left"}, "x2": {"field": "right"}, "y": y, "y2": {"datum": 0}}
            layers.append(_layer(rows, {"type": "rect"} | paint, edges))
        case "points":
            mark = {"type": "point", "filled": True, "opacity": 1, "size": 90 if len(rows) < 12 else 36}
            layers.append(_layer(rows, mark | paint | {"shape": look["shape"]}, {"x": x, "y": y}))
        case _:
            mark = {"type": "line", "strokeWidth": 2, "strokeDash": look["dash"]}
            layers.append(_layer(rows, mark | paint | curve, {"x": x, "y": y}))
    if series.low is not None:
        whisker = series.style in ("bars", "points")
        band = {"type": "rule"} if whisker else {"type": "area", "opacity": 0.18} | curve
        ink = {"color": INK} if series.style == "bars" else paint
        layers.append(_layer(rows, band | ink, {"x": x, "y": y | {"field": "low"}, "y2": {"field": "high"}}))
    return layers


def _rule(rule: Rule, position: Spec) -> list[Spec]:
    rows = [{"at": rule.value, "text": rule.label}]
    at: Spec = {rule.axis: position | {"field": "at"}}
    place = (
        {"x": "width", "align": "right", "dy": -7}
        if rule.axis == "y"
        else {"y": 0, "align": "left", "dx": 4, "dy": -5}
    )
    label, words = {"type": "text", "fontSize": 11} | place, at | {"text": {"field": "text"}}
    halo = {"stroke": "white", "strokeWidth": 4, "strokeJoin": "round", "opacity": 0.85}
    return [
        _layer(rows, {"type": "rule", "color": INK, "strokeDash": [4, 3]}, at),
        _layer(rows, label | halo, words),
        _layer(rows, label | {"color": INK}, words),
    ]


def _rows_axis(field: str, names: Iterable[Any], title: str | None = None) -> Spec:
    scale = {"domain": list(dict.fromkeys(names))}
    return {
        "field": field,
        "type": "ordinal",
        "scale": scale,
        "axis": {"title": title, "ticks": False, "labelPadding": 6},
    }


def _classes(field: str, names: Iterable[Any], choices: Sequence[str], *, legend: bool = True) -> Spec:
    domain = list(dict.fromkeys(names))
    scale = {"domain": domain, "range": _cycled(choices, len(domain))}
    return {"field": field, "type": "nominal", "scale": scale, "legend": {"columns": 4} if legend else None}


def _bars(bars: Bars) -> Spec:
    rows: list[Spec] = []
    reached: dict[str, float] = {}
    for bar in bars.bars:
        start = reached.get(bar.label, 0.0)
        value = bar.value.estimate if isinstance(bar.value, Estimate) else bar.value
        ends = (
            {"low": start + bar.value.low, "high": start + bar.value.high}
            if isinstance(bar.value, Estimate)
            else {}
        )
        reached[bar.label] = start + value
        rows.append({"label": bar.label, "part": bar.part, "from": start, "to": start + value} | ends)
    x, y = _position("from", bars.axis, ticks=8), _rows_axis("label", reached)
    parts = [bar.part for bar in bars.bars]
    fill = _classes("part", parts, _COLOURS, legend=len(set(parts)) > 1)
    block = {"type": "bar", "stroke": "white", "height": {"band": 0.75}}
    layers = [
        _layer(rows, block, {"x": x, "x2": {"field": "to"}, "y": y, "fill": fill}),
        _layer(
            (row for row in rows if "low" in row),
            {"type": "rule", "color": INK, "strokeWidth": 1.5},
            {"x": x | {"field": "low"}, "x2": {"field": "high"}, "y": y},
        ),
        *(layer for rule in bars.rules for layer in _rule(Rule(rule.label, rule.value, "x"), x)),
    ]
    return {
        "width": _WIDE - 160,
        "height": max(len(reached), 1) * (26 if len(reached) < 20 else 16),
        "layer": layers,
    }


def _timeline(timeline: Timeline) -> Spec:
    rows = [vars(span) | {"middle": (span.start + span.end) / 2} for span in timeline.spans]
    x = _position("start", Axis("", "hour"), [0, timeline.end], 12)
    y = _rows_axis("row", (span.row for span in timeline.spans))
    fill = _classes("group", (span.group for span in timeline.spans), _COLOURS, legend=False)
    block = {"type": "bar", "cornerRadius": 3, "stroke": "white", "height": {"band": 0.85}}
    label = {"type": "text", "color": "white", "fontWeight": "bold", "fontSize": 11}
    layers = [
        _layer(rows, block, {"x": x, "x2": {"field": "end"}, "y": y, "fill": fill}),
        _layer(rows, label, {"x": x | {"field": "middle"}, "y": y, "text": {"field": "text"}}),
    ]
    return {"width": _WIDE - 160, "height": max(len(y["scale"]["domain"]), 1) * 20, "layer": layers}


def _map(grid: Map) -> Spec:
    rows = [vars(tile) for tile in grid.tiles]
    x = _rows_axis("x", (tile.x for tile in grid.tiles), grid.x)
    y = _rows_axis("y", (tile.y for tile in grid.tiles), grid.y)
    for position in (x, y):
        position["axis"] |= {"labelAngle": 0, "labelOverlap": True}
    across, down = (max(len(position["scale"]["domain"]), 1) for position in (x, y))
    width, height = min(_WIDE - 80, across * 40), min(420, down * 22)
    size = (0.7 * min(width / across, height / down)) ** 2
    mark: Spec = {"type": "point", "filled": True, "opacity": 1, "size": size}
    colours = ("#009e73", "#e3a878", "#9fb4c7", "#b9a3c9")
    shapes = ("square", "triangle-left", "triangle-right", "cross")
    looks = {
        "color": _classes("value", grid.classes, colours),
        "shape": _classes("value", grid.classes, shapes),
    }
    return {"width": width, "height": height} | _layer(rows, mark, {"x": x, "y": y} | looks)
