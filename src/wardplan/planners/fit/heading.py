"""The start of a fitted file of any kind: where it came from, and what is assumed."""

import re

from wardplan.files import yaml_text
from wardplan.files.records.demand import Demand
from wardplan.files.yaml_text import comment, inline


def heading(demand: Demand, command: str, assumed: list[str]) -> list[str]:
    reading = demand.reading
    chosen = [
        *reading.where,
        *(f"{key} {day}" for key, day in reading.to_data().items() if key in ("from", "to")),
    ]
    chosen += [f"arrivals scaled by {reading.growth:+.1%}"] if reading.growth else []
    stem = re.sub(r"(\.[a-z]\w{1,6})+$", "", demand.records.short_name, flags=re.IGNORECASE)
    name = ", ".join([stem, *reading.where])
    note = "Every report repeats these. Remove each one when you have put your own figures in its place."
    return [
        *comment(f"Fitted to records, for: wardplan {command} FILE"),
        *comment(f"From {'; '.join([demand.source(), *chosen])}."),
        "format: 1",
        f"name: {inline(name[:150].strip() or 'Fitted to records')}   # the title of reports",
        "",
        *([*comment(note), *yaml_text.listed("assumed", assumed), ""] if assumed else []),
    ]
