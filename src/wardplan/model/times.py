"""How long something takes, and how much that varies."""

import math
import statistics
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.base import Frozen
from wardplan.model.units import Minutes, PositiveMinutes, parse_duration

Kind = Literal["fixed", "exponential", "lognormal", "gamma", "normal", "triangular", "sample"]
_FORMS = ({"mean"}, {"mean", "sd"}, {"fixed"}, {"low", "mode", "high"}, {"sample"})
_WIDEST_SPREAD = 20
_MOST_CUT_OFF = 1e-4  # of the mean: less than any run's interval shows


class Time(Frozen):
    """A time that varies. Written `10 min`, it is exponential with that mean."""

    mean: Minutes | None = None
    sd: Minutes | None = None
    """The standard deviation of the time itself, not of its logarithm."""
    shape: Literal["lognormal", "gamma", "normal", "exponential"] | None = None
    """Lognormal unless given. A normal time below zero is drawn again."""
    fixed: Minutes | None = None
    low: Minutes | None = None
    mode: Minutes | None = None
    high: Minutes | None = None
    sample: tuple[Minutes, ...] | None = Field(None, min_length=1, max_length=limits.SAMPLE_VALUES)
    """Observed times, each as likely as any other."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, Mapping | Time):
            return value
        parse_duration(value)
        return {"mean": value}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key for form in _FORMS for key in form if getattr(self, key) is not None}
        if given not in _FORMS:
            raise InputError(
                f"a time cannot be made from {', '.join(sorted(given)) or 'nothing'}",
                "Write '10 min', {mean, sd}, {fixed}, {low, mode, high} or {sample: [...]}.",
            )
        if self.shape and given != ({"mean"} if self.shape == "exponential" else {"mean", "sd"}):
            needs = "a mean alone" if self.shape == "exponential" else "a mean and an sd"
            raise InputError(f"the {self.shape} shape takes {needs}", "Give that, or remove 'shape'.")
        if self.sd and self.sd > _WIDEST_SPREAD * (self.mean or 0):
            raise InputError(f"the sd is over {_WIDEST_SPREAD} times the mean", "Check the units of both.")
        if "low" in given and sorted(self.parameters) != list(self.parameters):
            raise InputError("low, mode and high are out of order", "Make low <= mode <= high.")
        return self

    @property
    def kind(self) -> Kind:
        if self.sample is not None:
            return "sample"
        if self.fixed is not None or any(it is not None and it**2 == 0 for it in (self.mean, self.sd)):
            return "fixed"  # a square can be zero where a tiny time is not
        if self.low is not None:
            return "fixed" if self.low == self.high else "triangular"
        return "exponential" if self.sd is None else self.shape or "lognormal"

    @property
    def parameters(self) -> tuple[float, ...]:
        """Minutes: (value), (mean), (mean, sd), (low, mode, high) or the sample, according to `kind`."""
        given = (self.fixed, self.mean, self.sd, self.low, self.mode, self.high)
        return self.sample or tuple(value for value in given if value is not None)

    @property
    def average(self) -> float:
        """The mean in minutes, whatever the form."""
        return self._moments()[0]

    @property
    def variance(self) -> float:
        return self._moments()[1]

    def scaled(self, factor: float) -> "Time":
        """The same shape, `factor` times as long."""
        changes: dict[str, Any] = {key: value * factor for key, value in self if isinstance(value, float)}
        if self.sample:
            changes["sample"] = tuple(value * factor for value in self.sample)
        return self.model_copy(update=changes)

    def mean_beyond(self, minutes: float) -> float:
        """The part of the mean that lies past a time. It is 0 for shapes with a short tail or none."""
        if self.kind not in ("exponential", "lognormal", "gamma"):
            return 0.0
        mean, variance = self._moments()
        if self.kind == "lognormal":
            spread = math.sqrt(math.log1p(variance / mean**2)) or 1e-300
            z, unit = math.log(mean / minutes) / spread + spread / 2, statistics.NormalDist()
            return mean * unit.cdf(z) - minutes * unit.cdf(z - spread)
        scale = variance / mean
        if minutes > 2 * mean + 50 * scale:
            return 0.0
        from scipy.special import gammaincc  # slow to import, and seldom needed

        shape, end = mean / max(scale, 1e-300), minutes / max(scale, 1e-300)
        return float(mean * gammaincc(shape + 1, end) - minutes * gammaincc(shape, end))

    def _moments(self) -> tuple[float, float]:
        values = self.parameters
        match self.kind:
            case "fixed":
                return values[0], 0.0
            case "exponential":
                return values[0], values[0] ** 2
            case "sample":
                mean = statistics.fmean(values)
                return mean, statistics.fmean((value - mean) ** 2 for value in values)
            case "triangular":
                low, mode, high = values
                return sum(values) / 3, ((high - low) ** 2 - (mode - low) * (high - mode)) / 18
            case "normal":
                mean, sd = values
                z, unit = mean / sd, statistics.NormalDist()
                lift = unit.pdf(z) / unit.cdf(z)  # from cutting off the part below zero
                return mean + sd * lift, sd**2 * (1 - z * lift - lift**2)
            case _:
                return values[0], values[1] ** 2


def within_reach(time: Time) -> Time:
    """Refuse a time that the simulator, which cuts off the longest draws, would get wrong."""
    longest, mean = limits.LONGEST_TASK, time.average
    if mean + 5 * time.variance**0.5 > longest:
        raise InputError(
            "this time could run to years",
            f"Check its unit. The mean and five sds may come to {longest // 1440} days.",
        )
    if (lost := time.mean_beyond(longest)) > _MOST_CUT_OFF * mean:
        raise InputError(
            f"the simulator cuts times off at {longest // 1440} days, which would take {lost / mean:.2%} "
            "off this one's mean",
            "Check its unit, or give a smaller sd, or 'shape: gamma', which has a shorter tail.",
        )
    return time


TaskTime = Annotated[Time, AfterValidator(within_reach)]


class Interruptions(Frozen):
    """Calls and questions that stop a task, which then resumes."""

    every: PositiveMinutes
    """The mean working time between interruptions."""
    time: Time
    nested: bool = False
    """Whether an interruption can itself be interrupted."""

    @property
    def load(self) -> float:
        return self.time.average / self.every

    @property
    def stretch(self) -> float:
        """How many times longer a task takes, on average."""
        return 1 / (1 - self.load) if self.nested else 1 + self.load

    @model_validator(mode="after")
    def _let_up(self) -> Self:
        if self.nested and (self.load > 1 or math.isclose(self.load, 1)):
            raise InputError(
                f"these interruptions never let up: their load is {self.load:.0%} of the time",
                "Make 'time' shorter than 'every', or set 'nested: false'.",
            )
        return self
