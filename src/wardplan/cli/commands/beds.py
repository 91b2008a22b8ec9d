from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from wardplan.cli import options
from wardplan.cli.session import Session
from wardplan.errors import InputError, quoted


def command(
    file: Annotated[Path, Argument(metavar="WARD", help="A file of one ward or several, in YAML.")],
    beds: Annotated[int | None, Option(metavar="N", help="The beds, in place of the file's.")] = None,
    reserve: Annotated[
        str | None,
        Option(metavar="M", help="Judge this reserve. With three levels of urgency, give two, as in 2,6."),
    ] = None,
    method: Annotated[
        Literal["exact", "formula"],
        Option(metavar="NAME", help="exact (a Markov chain) or formula (as published)."),
    ] = "exact",
    simulated: Annotated[
        int | None, Option(metavar="N", help="How many patients to simulate as the check; 0 for none.")
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """How many beds, and how many kept for urgent patients?"""
    from wardplan.model.ward import Ward
    from wardplan.planners.beds import beds as plan_beds

    session = Session(as_json, report, xlsx)
    reserves = None if reserve is None else _counts(reserve)
    ward = session.load(file, Ward)
    with session.working(seed, threads) as settings:
        result = plan_beds(
            ward, beds=beds, reserve=reserves, method=method, simulated=simulated, settings=settings
        )
    session.deliver(result)


def _counts(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"{quoted(text)} is not a reserve", "Give whole beds, as in 12 or 2,6.", place="--reserve"
        ) from None
