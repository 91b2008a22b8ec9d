"""How long patients stayed, and the beds that they took."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.ward import Ward
from wardplan.planners.fit.result import Fit, Stays
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Series, Table
from wardplan.reports.questions.fit.arrivals import type_label
from wardplan.reports.questions.fit.tasks import fit_chart

_MEAN_OFF, _SPREAD_OFF, _PEAKS_CUT = 0.1, 0.2, 0.6


def columns(result: Fit) -> list[Column]:
    stays = [Column("Mean stay", "minutes"), Column("Median stay", "minutes")]
    return (
        stays
        if isinstance(result.problem, Ward)
        else [*stays, Column(f"Within {words.minutes(result.within)}", "share")]
    )


def cells(result: Fit, stay: Stays | None) -> list[Any]:
    found: list[Cell] = [stay.mean, stay.median, stay.within_target] if stay else [None] * 3
    return found[: len(columns(result))]


def blocks(result: Fit) -> list[Block]:
    if result.stay is None:
        return []
    stay = result.stay
    table = Table(
        "Observed stays",
        [
            Column("Stays", "count"),
            *columns(result),
            Column("90% are within", "minutes"),
            Column("95% are within", "minutes"),
        ],
        [[stay.count, *cells(result, stay), stay.percentile_90, stay.percentile_95]],
    )
    if isinstance(result.problem, Ward):
        return [
            table,
            *(
                fit_chart(type_label(name) if result.types else "Stays", fit)
                for name, fit in result.stay_fits.items()
            ),
        ]
    if not result.stay_by_hour:
        return [table]
    hours, limit = Axis("Hour of arrival", "hour"), words.minutes(result.within)

    def series(name: str, key: str) -> Series:
        return Series(name, range(DAY), [getattr(hour, key, None) for hour in result.stay_by_hour], "step")

    return [
        table,
        Chart(
            "Stay by hour of arrival",
            hours,
            Axis("Minutes"),
            [series("Mean", "mean"), series("Median", "median")],
            small=True,
        ),
        Chart(
            f"Leaving within {limit}",
            hours,
            Axis("Share", "share"),
            [series(f"Within {limit}", "within_target")],
            small=True,
        ),
    ]


def _summary(shares: Sequence[float]) -> dict[str, float]:
    taken, total = np.arange(len(shares)), np.cumsum(shares)
    mean = float(taken @ shares)
    return {
        "mean": mean,
        "sd": float(np.sqrt((taken - mean) ** 2 @ shares)),
        "percentile_5": int(np.searchsorted(total, 0.05)),
        "percentile_95": int(np.searchsorted(total, 0.95)),
    }


def occupancy_data(result: Fit) -> dict[str, dict[str, Any]] | None:
    if result.occupancy is None:
        return None
    return {name: _summary(shares) | {"shares": shares} for name, shares in vars(result.occupancy).items()}


def beds_in_use(result: Fit) -> str:
    """The end of the headline."""
    if (found := occupancy_data(result)) is None:
        return ""
    observed, predicted = (words.number(found[name]["mean"]) for name in ("observed", "predicted"))
    return f", with {observed} beds in use on average; the fitted ward predicts {predicted}"


def occupancy_table(result: Fit) -> list[Block]:
    if (found := occupancy_data(result)) is None:
        return []
    labels = {
        "mean": "Mean",
        "sd": "Standard deviation",
        "percentile_5": "In the quietest 5% of the time, at most",
        "percentile_95": "In the busiest 5% of the time, at least",
    }
    rows = [[label, found["observed"][key], found["predicted"][key]] for key, label in labels.items()]
    return [
        Table(
            "Beds in use", [Column("Beds"), Column("Observed", "number"), Column("Predicted", "number")], rows
        )
    ]


def occupancy(result: Fit) -> list[Block]:
    if result.occupancy is None:
        return []
    observed, predicted = result.occupancy.observed, result.occupancy.predicted
    common = [
        taken
        for shares in (observed, predicted)
        for taken, share in enumerate(shares)
        if share > max(shares) / 500
    ]
    taken = range(min(common), max(common) + 1)
    heights = [[shares[at] if at < len(shares) else 0.0 for at in taken] for shares in (observed, predicted)]
    return [
        Chart(
            "Predicted beside observed occupancy",
            Axis("Beds in use", "count", zero=False),
            Axis("Share of the time", "share"),
            [Series("Observed", taken, heights[0], "bars"), Series("Predicted", taken, heights[1])],
            note="Predicted from the fitted admissions and stays, with nobody refused. The start of the "
            "records is left out, as the patients who were already there are not in them.",
        )
    ]


def _headroom(shares: Sequence[float]) -> int:
    """From the median occupancy to that of the busiest hundredth of the time."""
    middle, top = np.searchsorted(np.cumsum(shares), [0.5, 0.99]).tolist()
    return top - middle


def occupancy_warnings(result: Fit) -> list[str]:
    if (found := occupancy_data(result)) is None:
        return []
    observed, predicted = found["observed"], found["predicted"]
    if abs(observed["mean"] - predicted["mean"]) > _MEAN_OFF * predicted["mean"]:
        return [
            "The fitted ward misses the observed occupancy by over a tenth. Check for a trend, and for "
            "open stays."
        ]
    cut_off = _headroom(observed["shares"]) < _PEAKS_CUT * _headroom(predicted["shares"])
    if cut_off or observed["sd"] < (1 - _SPREAD_OFF) * predicted["sd"]:
        return [
            "Occupancy had lower peaks than the model predicts. That happens when a full ward refuses, "
            "delays or discharges patients, so true demand may be higher than the records show."
        ]
    if observed["sd"] > (1 + _SPREAD_OFF) * predicted["sd"]:
        return [
            "Occupancy varied more than the model predicts, as it does with seasons or a trend. To plan "
            "for the busy months, choose them with --from and --to."
        ]
    return []
