"""A `Flow` as SVG: boxes from left to right, in rows that wrap."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from wardplan.reports import words
from wardplan.reports.document import Flow, Stage
from wardplan.reports.render.shapes import ACCENT, INK, SOFT, WARM, image, text

_PAGE, _BOX, _LINE, _PAD, _ARROW, _GAP = 890, 124, 15, 7, 22, 8
_LETTERS = 18  # on a line of a box
_LETTER = 6.4
_LONG_WAIT = 0.5  # of the longest in the diagram


class _Drawn(NamedTuple):
    """Markup whose top left corner is the origin."""

    width: float
    height: float
    markup: str

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:g} {y:g})">{self.markup}</g>'


def _frame(width: float, height: float, look: str) -> str:
    return f'<rect width="{width:g}" height="{height:g}" rx="6" {look}/>'


def _arrow(x: float, y: float) -> str:
    return f'<path d="M{x + 3:g} {y:g}h{_ARROW - 7}m-5 -4l5 4l-5 4" fill="none" stroke="{SOFT}"/>'


def _wait_text(stage: Stage) -> str:
    if stage.wait is None:
        return ""
    return "wait under 1 min" if stage.wait < 1 else f"wait {words.minutes(round(stage.wait))}"


class _Painter:
    def __init__(self, flow: Flow) -> None:
        waits = [stage.wait or 0 for route in flow.routes for stage in route.every_stage()]
        self._long = max(_LONG_WAIT * max(waits, default=0), 1)

    def _task(self, stage: Stage) -> _Drawn:
        long = (stage.wait or 0) >= self._long
        parts = [(stage.title, INK, True), *((line, SOFT, False) for line in stage.lines)]
        parts.append((_wait_text(stage), WARM if long else ACCENT, True))
        lines = [
            (line, colour, bold)
            for part, colour, bold in parts
            for line in textwrap.wrap(part, _LETTERS - 2 * bold, max_lines=3, placeholder="…")
        ]
        height = len(lines) * _LINE + 2 * _PAD
        fill, edge = ("#fdf1ea", WARM) if long else ("#eaf3f9", ACCENT)
        look = (
            f'fill="{fill}" stroke="{edge}"' if stage.staffed or long else 'fill="#f2f4f6" stroke="#aab4be"'
        )
        texts = (
            text(line, _PAD, _PAD + 11 + at * _LINE, colour, bold=bold)
            for at, (line, colour, bold) in enumerate(lines)
        )
        return _Drawn(_BOX, height, _frame(_BOX, height, look) + "".join(texts))

    def _holder(self, stage: Stage, room: float) -> _Drawn:
        room = max(room - 2 * _PAD, _BOX)
        inner = self._stack(stage.inner, room) if stage.side_by_side else self.rows(stage.inner, room)
        label = ", ".join(filter(None, [stage.title, _wait_text(stage)]))
        lines = textwrap.wrap(label, int(inner.width / _LETTER), max_lines=3, placeholder="…")
        top = _PAD + len(lines) * _LINE
        width, height = inner.width + 2 * _PAD, top + inner.height + _PAD
        texts = (text(line, _PAD, _LINE * at) for at, line in enumerate(lines, 1))
        frame = _frame(width, height, 'fill="none" stroke="#8793a0" stroke-dasharray="4 3"')
        return _Drawn(width, height, frame + "".join(texts) + inner.at(_PAD, top))

    def _stage(self, stage: Stage, room: float) -> _Drawn:
        return self._holder(stage, room) if stage.inner else self._task(stage)

    def _stack(self, stages: Sequence[Stage], room: float) -> _Drawn:
        return _stacked([self._stage(stage, room) for stage in stages])

    def rows(self, stages: Sequence[Stage], room: float) -> _Drawn:
        """One after another. A row that goes on from the last starts with an arrow."""
        rows: list[list[_Drawn]] = [[]]
        for stage in stages:
            drawn = self._stage(stage, room - _ARROW)
            if rows[-1] and sum(one.width + _ARROW for one in (*rows[-1], drawn)) > room:
                rows.append([])
            rows[-1].append(drawn)
        return _stacked([_row(row, goes_on=at > 0) for at, row in enumerate(rows)])


def _row(parts: Sequence[_Drawn], *, goes_on: bool) -> _Drawn:
    height, x, markup = max(part.height for part in parts), 0.0, ""
    for at, part in enumerate(parts):
        if at or goes_on:
            markup, x = markup + _arrow(x, height / 2), x + _ARROW
        markup, x = markup + part.at(x, (height - part.height) / 2), x + part.width
    return _Drawn(x, height, markup)


def _stacked(parts: Sequence[_Drawn]) -> _Drawn:
    y, markup = 0.0, ""
    for part in parts:
        markup, y = markup + part.at(0, y), y + part.height + _GAP
    return _Drawn(max(part.width for part in parts), y - _GAP, markup)


def flow_svg(flow: Flow) -> str:
    painter, parts = _Painter(flow), []
    for route in flow.routes:
        name = textwrap.shorten(route.name, 120, placeholder="…")
        parts.append(_Drawn(len(name) * 7, 20, text(name, 0, 18, INK, bold=True)))
        parts.append(painter.rows(route.stages, _PAGE))
    whole = _stacked(parts)
    return image(whole.width + 2, whole.height + 2, whole.at(1, 1))
