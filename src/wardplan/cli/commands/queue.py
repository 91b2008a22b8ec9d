from typing import Annotated, Any

from typer import Option

from wardplan.cli import options
from wardplan.cli.session import Session, flag_for
from wardplan.errors import InputError


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, show_default=False)


def command(
    per_hour: Annotated[
        list[str], _option("N", "Arrivals an hour. Repeat it to see what pooling queues would save.")
    ],
    time: Annotated[
        list[str], _option("TIME", 'The mean time, as "15 min". For a mix, repeat it: "80%: 10 min".')
    ],
    staff: Annotated[
        list[str] | None, _option("N", "People on duty, for each queue. Without it, the fewest are found.")
    ] = None,
    sd: Annotated[
        str | None, _option("TIME", "The time's standard deviation, if it is not exponential.")
    ] = None,
    waiting_room: Annotated[
        str | None, _option("N", "The most who can wait; 0 if those who find nobody free are lost.")
    ] = None,
    patience: Annotated[
        str | None, _option("TIME", "The mean wait after which a patient leaves unseen.")
    ] = None,
    priorities: Annotated[bool, Option("--priorities", help="See a mix's cases in the order given.")] = False,
    within: Annotated[str | None, _option("TIME", "Give the share seen within this wait.")] = None,
    share: Annotated[str | None, _option("SHARE", "The least share to see within that wait.")] = None,
    mean_wait: Annotated[str | None, _option("TIME", "The longest mean wait.")] = None,
    delayed: Annotated[str | None, _option("SHARE", "The highest chance of finding nobody free.")] = None,
    lost: Annotated[str | None, _option("SHARE", "The highest share turned away or leaving.")] = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """A calculator for one queue."""
    from wardplan.model.queue import Queue
    from wardplan.planners.queue import queue

    session = Session(as_json, report, xlsx)
    described = {"per_hour": per_hour, "time": time, "staff": staff or (), "sd": sd, "priorities": priorities}
    losses = {"waiting_room": waiting_room, "patience": patience}
    targets = {"within": within, "share": share, "mean_wait": mean_wait, "delayed": delayed, "lost": lost}
    try:
        result = queue(Queue.from_data(described | losses | targets))
    except InputError as error:
        flag = flag_for(str(error.path[0])) if error.path else ""
        raise InputError(error.cause, error.remedy, place=flag) from None
    session.deliver(result)
