"""One steady queue, or several that might be pooled, as the calculator takes them."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import Frozen, OneOrMore
from wardplan.model.units import Minutes, PositiveMinutes, Share, parse_duration, parse_share


class Case(Frozen):
    """A kind of case. Written `15 min`, or `80%: 10 min` as part of a mix."""

    mean: PositiveMinutes
    share: Share | None = None

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, Mapping | Case):
            return value
        share, colon, mean = value.rpartition(":") if isinstance(value, str) else ("", "", value)
        if colon and re.fullmatch(r"[0-9]+(:[0-9]+)+", value.strip()):
            raise InputError(f"{quoted(value)} could be hours or minutes", "Write '1 h 30 min' or '90 s'.")
        parse_duration(mean)
        return {"mean": mean, "share": parse_share(share) if colon else None}


class Queue(Frozen):
    """A queue for `wardplan.queue`. Build one with `Queue.from_data`."""

    per_hour: OneOrMore[Annotated[float, Field(ge=0, le=1e9)]] = Field(min_length=1, max_length=limits.WARDS)
    """Arrivals an hour. Several values are separate queues, to be compared with one shared queue."""
    time: OneOrMore[Case] = Field(min_length=1, max_length=limits.URGENCY_LEVELS)
    """The mean time with staff, such as `15 min`, or a mix such as `80%: 10 min` and `20%: 50 min`."""
    sd: Minutes | None = None
    """The standard deviation of that time. Without it, times are exponential."""
    staff: OneOrMore[Annotated[int, Field(ge=0, le=limits.SERVERS)]] = ()
    """People on duty, for each queue. Without it, the fewest who meet the target are found."""
    waiting_room: int | None = Field(None, ge=0, le=limits.SERVERS)
    """The most who can wait. Others are turned away; 0 means that nobody waits."""
    patience: PositiveMinutes | None = None
    """The mean time for which a patient waits before leaving unseen."""
    priorities: bool = False
    """Whether the cases of a mix are seen in the order given, the most urgent first."""
    within: Minutes | None = None
    """Report the share who are seen after a wait no longer than this."""
    share: Share | None = None
    """Target: the least share seen `within` the time."""
    mean_wait: PositiveMinutes | None = None
    """Target: the longest mean wait."""
    delayed: Share | None = None
    """Target: the highest chance of finding everyone busy."""
    lost: Share | None = None
    """Target: the highest share who are turned away or leave unseen."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_cases()
        self._check_targets()
        if self.staff and len(self.staff) != len(self.per_hour):
            raise InputError(
                f"the numbers of staff ({len(self.staff)}) and of queues ({len(self.per_hour)}) differ",
                "Give staff for each queue, or none.",
                path=("staff",),
            )
        if (load := sum(self.per_hour) / 60 * self.mean_time) > 0.9 * limits.SERVERS:
            raise InputError(
                f"this work would keep {load:,.0f} people busy",
                f"The limit is {0.9 * limits.SERVERS:,.0f}; check the figures and their units.",
                path=("per_hour",),
            )
        return self

    def _check_cases(self) -> None:
        if len(self.time) > 1 and any(case.share is None for case in self.time):
            raise InputError("each time of a mix needs a share", "Write it as '80%: 10 min'.", path=("time",))
        total = sum(1.0 if case.share is None else case.share for case in self.time)
        if abs(total - 1) > 0.0011:
            raise InputError(f"the shares make {total * 100:g}%", "They must make 100%.", path=("time",))
        if self.sd is not None and len(self.time) > 1:
            raise InputError("a mix has a spread of its own", "Give a mix or an sd, not both.", path=("sd",))
        if self.sd and self.sd > 20 * self.mean_time:
            raise InputError("this is over 20 times the mean", "Check the units of both.", path=("sd",))
        if self.priorities and len(self.time) == 1:
            raise InputError(
                "priorities need two kinds of case or more",
                "Give a time for each, the most urgent first: '20%: 15 min', '80%: 15 min'.",
                path=("priorities",),
            )
        if self.priorities and self.loses_patients:
            raise InputError(
                "no formula joins priorities with patience or a waiting room",
                "Describe the queue in a department file, and run 'wardplan simulate'.",
                path=("priorities",),
            )

    def _check_targets(self) -> None:
        if self.share is not None and self.within is None:
            raise InputError(
                "a share needs a time to be within", "Add one, such as 20 min.", path=("within",)
            )
        for key in ("share", "delayed", "lost"):
            if getattr(self, key) in (0, 1):
                raise InputError(
                    "with arrivals by chance, a target of 0% or 100% is either always or never met",
                    "Use a share between them.",
                    path=(key,),
                )
        if self.mean_wait is not None and self.waiting_room == 0:
            raise InputError(
                "with no waiting room nobody waits, however few the staff",
                "Set a target for the share who are lost.",
                path=("mean_wait",),
            )
        if self.lost is not None and not self.loses_patients:
            raise InputError(
                "nobody is lost from this queue", "Give a waiting room or a patience.", path=("lost",)
            )

    @property
    def loses_patients(self) -> bool:
        return self.waiting_room is not None or self.patience is not None

    @property
    def has_target(self) -> bool:
        return any(value is not None for value in (self.share, self.mean_wait, self.delayed, self.lost))

    @property
    def mix(self) -> tuple[tuple[float, float], ...]:
        """Each case's share and mean time, with shares that make exactly 1."""
        shares = [1.0 if case.share is None else case.share for case in self.time]
        return tuple((share / sum(shares), case.mean) for share, case in zip(shares, self.time, strict=True))

    @property
    def mean_time(self) -> float:
        return sum(share * mean for share, mean in self.mix)
