"""A document's tables, and the figures behind its charts, as plain tables."""

from collections.abc import Iterable
from datetime import date

from wardplan.model.clock import clock_text
from wardplan.reports.document import (
    Axis,
    Bars,
    Block,
    Cell,
    Chart,
    Column,
    Figure,
    Film,
    Flow,
    Map,
    Series,
    Table,
    Timeline,
)
from wardplan.simulation.estimate import Estimate


def _column(axis: Axis, label: str = "") -> Column:
    if axis.format == "date":
        return Column(label or axis.label)
    return Column(label or axis.label, "number" if axis.format == "hour" else axis.format)


def _place(axis: Axis, x: float) -> Cell:
    return date.fromordinal(int(x)).isoformat() if axis.format == "date" else x


def _points(series: Series) -> dict[float, Cell]:
    blank = [None] * len(series.x)
    lows, highs = (blank if ends is None else ends for ends in (series.low, series.high))
    return {
        x: y if y is None or low is None or high is None else Estimate(y, low, high)
        for x, y, low, high in zip(series.x, series.y, lows, highs, strict=True)
    }


def _as_table(figure: Figure) -> Table:
    rows: list[list[Cell]]
    match figure:
        case Chart():
            columns = [_column(figure.x), *(_column(figure.y, series.name) for series in figure.series)]
            points = [_points(series) for series in figure.series]
            rows = [
                [_place(figure.x, x), *(found.get(x) for found in points)]
                for x in sorted(set().union(*points))
            ]
        case Bars():
            columns = [Column("Name"), Column("Part"), _column(figure.axis)]
            rows = [[bar.label, bar.part, bar.value] for bar in figure.bars]
        case Timeline():
            columns = [
                Column("Row"),
                Column("From hour", "number"),
                Column("To hour", "number"),
                Column("Label"),
            ]
            rows = [[span.row, span.start, span.end, span.text] for span in figure.spans]
        case Map():
            columns = [Column(figure.x), Column(figure.y), Column("Verdict")]
            rows = [[tile.x, tile.y, tile.value] for tile in figure.tiles]
        case Flow():
            columns = [Column("Patients"), Column("Step"), Column("Detail"), Column("Mean wait", "minutes")]
            rows = [
                [route.name, stage.title, "; ".join(stage.lines), stage.wait]
                for route in figure.routes
                for stage in route.every_stage()
            ]
        case Film():
            lanes = [(f"{panel.name}, {lane.name}", lane) for panel in figure.panels for lane in panel.lanes]
            columns = [Column("Time")]
            for name, _ in lanes:
                columns += [Column(f"{name}, on duty", "count"), Column(f"{name}, waiting", "count")]
            rows = [
                [clock_text(minute), *(n[at] for _, lane in lanes for n in (lane.on_duty, lane.waiting))]
                for at, minute in enumerate(figure.minutes)
            ]
    return Table(figure.title, columns, rows, figure.note)


def _spread(table: Table) -> Table:
    wide = [any(isinstance(row[at], Estimate) for row in table.rows) for at in range(len(table.columns))]
    columns = [
        Column(column.label + (" (min)" if column.format == "minutes" else "") + suffix, column.format)
        for column, has_ends in zip(table.columns, wide, strict=True)
        for suffix in (("", ", low", ", high") if has_ends else ("",))
    ]

    def parts(value: Cell, has_ends: bool) -> tuple[Cell, ...]:
        if isinstance(value, Estimate):
            return value.estimate, value.low, value.high
        return (value, None, None) if has_ends else (value,)

    rows = [[part for pair in zip(row, wide, strict=True) for part in parts(*pair)] for row in table.rows]
    return Table(table.title, columns, rows, table.note)


def flat_tables(blocks: Iterable[Block]) -> list[Table]:
    """Each table or figure, with the ends of every interval in columns of their own."""
    return [
        _spread(block if isinstance(block, Table) else _as_table(block))
        for block in blocks
        if not isinstance(block, str)
    ]
