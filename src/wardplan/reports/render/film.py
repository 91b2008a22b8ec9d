"""A `Film` as SVG that moves by CSS alone, since a report has no scripts.

Where motion is not wanted, and on paper, it stands still at the frame with the most waiting.
"""

import math
import textwrap
import zlib
from collections.abc import Sequence

from wardplan.model.clock import clock_text
from wardplan.reports.document import Film, Lane, Panel
from wardplan.reports.render.shapes import ACCENT, INK, SOFT, WARM, image, text

_PAGE, _GUTTER, _LABEL, _DOT, _ROW, _LANE, _CURVE = 890, 30, 104, 12, 14, 50, 70
_SECONDS = 24


class _Projector:
    """Gathers the rules that move the parts. Several films may share a page, so each has its own names."""

    def __init__(self, film: Film) -> None:
        self.name = f"film{zlib.crc32(repr(film).encode('utf-8', 'replace')):x}"
        self.frames = len(film.minutes)
        waiting = [
            sum(lane.waiting[at] for one in film.panels for lane in one.lanes) for at in range(self.frames)
        ]
        self._still = waiting.index(max(waiting))
        self._keyframes: list[str] = []

    def moving(self, markup: str, positions: Sequence[float], axis: str = "X") -> str:
        """`markup`, shifted to a position in each frame."""
        moves = [f"transform:translate{axis}({position:.4g}px)" for position in positions]
        changes = [
            f"{100 * at / self.frames:.4g}%{{{move}}}"
            for at, move in enumerate(moves)
            if not at or move != moves[at - 1]
        ]
        name = f"{self.name}-{len(self._keyframes)}"
        self._keyframes.append(f"@keyframes {name}{{{''.join(changes)}}}")
        return f'<g class="{self.name}" style="{moves[self._still]};--moves:{name}">{markup}</g>'

    def changing(self, texts: Sequence[str], x: float, y: float, width: float, colour: str) -> str:
        """A window on a strip of the distinct texts, which slides behind it."""
        rows = {one: 20 * at for at, one in enumerate(dict.fromkeys(texts))}
        strip = "".join(text(one, 0, top + 12, colour, bold=True) for one, top in rows.items())
        return _window(x, y, width, 16, self.moving(strip, [-rows[one] for one in texts], "Y"))

    def style(self) -> str:
        return (
            f"<style>{''.join(self._keyframes)}@media screen and (prefers-reduced-motion: no-preference)"
            f"{{.{self.name}{{animation:var(--moves) {_SECONDS}s step-end infinite}}}}</style>"
        )


def _window(x: float, y: float, width: float, height: float, markup: str) -> str:
    return f'<svg x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}">{markup}</svg>'


def _people(projector: _Projector, counts: Sequence[int], each: int, width: float, look: str) -> str:
    """A row of marks, which slides in from the left by one for `each` people."""
    most = int(width // _DOT)
    marks = (
        f'<path d="M{-most * _DOT + _DOT / 2:g} 7H0" stroke-dasharray="0 {_DOT}" stroke-width="9" {look}/>'
    )
    return projector.moving(marks, [_DOT * min(math.ceil(count / each), most) for count in counts])


def _lane(projector: _Projector, lane: Lane, top: float, width: float, each: int) -> str:
    markup = text(textwrap.shorten(lane.name, 50, placeholder="…"), 0, top + 10, INK)
    rows = (("on duty", lane.on_duty, ACCENT, "square"), ("waiting", lane.waiting, WARM, "round"))
    for at, (what, counts, colour, cap) in enumerate(rows, 1):
        y, look = top + at * _ROW - 1, f'stroke="{colour}" stroke-linecap="{cap}"'
        markup += projector.changing([f"{count:,} {what}" for count in counts], 12, y, _LABEL - 12, colour)
        marks = _people(projector, counts, each, width - _LABEL, look)
        markup += _window(_LABEL, y, width - _LABEL, _ROW, marks)
    return markup


def _waiting(panel: Panel) -> list[int]:
    return [sum(frame) for frame in zip(*(lane.waiting for lane in panel.lanes), strict=True)]


def _curve(projector: _Projector, film: Film, panel: Panel, top: float, width: float) -> str:
    """All who wait, through the day, with a line that marks the frame."""
    tallest = max(1, *(max(_waiting(one)) for one in film.panels))
    step, floor, waiting = width / projector.frames, top + 16 + _CURVE, _waiting(panel)
    edge = "".join(f"V{floor - _CURVE * count / tallest:.1f}h{step:.2f}" for count in waiting)
    markup = text(f"All waiting: {max(waiting):,} at most", 0, top + 10)
    markup += f'<path d="M0 {floor:g}{edge}V{floor:g}z" fill="#f0c7ad" stroke="{WARM}" stroke-width=".6"/>'
    for at in range(0, projector.frames, math.ceil(projector.frames / 6)):
        markup += text(clock_text(film.minutes[at]), at * step, floor + 14)
    line = f'<path d="M{step / 2:.1f} {top + 14:g}V{floor:g}" stroke="{INK}" stroke-width="1.5"/>'
    return markup + projector.moving(line, [at * step for at in range(projector.frames)])


def film_svg(film: Film) -> str:
    projector, count = _Projector(film), len(film.panels)
    width = (_PAGE - _GUTTER * (count - 1)) / count
    most = max(max(*lane.waiting, *lane.on_duty) for panel in film.panels for lane in panel.lanes)
    each = max(math.ceil(most / ((width - _LABEL) // _DOT)), 1)
    below = 30 + _LANE * max(len(panel.lanes) for panel in film.panels)
    markup = ""
    for at, panel in enumerate(film.panels):
        parts = text(panel.name, 0, 14, INK, bold=True)
        parts += projector.changing(list(map(clock_text, film.minutes)), width - 36, 2, 36, INK)
        parts += f'<path d="M0 21H{width:g}" stroke="#aab4be"/>'
        for row, lane in enumerate(panel.lanes):
            parts += _lane(projector, lane, 27 + row * _LANE, width, each)
        parts += _curve(projector, film, panel, below, width)
        markup += f'<g transform="translate({at * (width + _GUTTER):g})">{parts}</g>'
    height = below + _CURVE + 36
    if each > 1:
        markup, height = (
            markup + text(f"Each mark is up to {each} people.", 0, height + 12, SOFT),
            height + 16,
        )
    return image(_PAGE, height, projector.style() + markup)
