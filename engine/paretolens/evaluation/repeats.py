"""The single measurements of a design that has several, or one by hand, and what they come to."""

import math
import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

CANCELLED = "it was cancelled"
_SAME = 1e-13  # a spreadsheet saves 15 digits


@dataclass(frozen=True)
class Measurement:
    """`number` counts a design's measurements from 1. `values` leaves out what is blank.

    One with an `error` has failed or is cancelled, and does not count. `query` says why a value
    looks wrong. `replaced` holds its earlier versions.
    """

    number: int
    values: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""
    query: str = ""
    is_by_hand: bool = False
    replaced: tuple["Measurement", ...] = ()

    def says(self, values: Mapping[str, Any], error: str) -> bool:
        """Whether it has this error and all these values."""
        held = self.values
        return self.error == error and all(is_same(held.get(n), v) for n, v in values.items())


def entered(held: Sequence[Measurement], new: Measurement) -> tuple[Measurement, ...]:
    """Add a measurement, or put it in the place of the one that has its number."""
    for at, old in enumerate(held):
        if old.number == new.number:
            new = replace(new, replaced=(*old.replaced, replace(old, replaced=())))
            return (*held[:at], new, *held[at + 1 :])
    return (*held, new)


def pooled(
    measurements: Sequence[Measurement], *, averages: bool, worded: Collection[str] = ()
) -> tuple[dict[str, Any], str]:
    """Return a design's outputs, and its error if no measurement counts.

    Numbers are averaged, or else the first one stands. Those that stand for the words of a scale
    take their median, and of texts the latest counts.
    """
    sound = [each for each in measurements if not each.error]
    if not sound:
        last = max(reversed(measurements), key=lambda each: each.error != CANCELLED)
        return dict(last.values), last.error
    averages = averages or any(each.is_by_hand for each in sound)
    found: dict[str, Any] = {}
    for name in {name: None for each in sound for name in each.values}:
        values = [each.values[name] for each in sound if name in each.values]
        if not averages or all(value == values[0] for value in values):
            found[name] = values[0]
        elif any(isinstance(value, str | bool) for value in values):
            found[name] = values[-1]
        else:
            found[name] = (
                statistics.median_low(values) if name in worded else sum(values) / len(values)
            )
    return found, ""


def is_blank(value: Any) -> bool:
    return value is None or value == "" or value != value


def is_same(first: Any, second: Any) -> bool:
    if isinstance(first, float | int) and isinstance(second, float | int):
        return math.isclose(first, second, rel_tol=_SAME)
    return first == second
