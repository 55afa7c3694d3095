"""Numbers as people read them."""

import math
from typing import Any

from paretolens.problem.goals import Constraint, Objective
from paretolens.problem.quantity import Quantity, as_number
from paretolens.problem.variables import Choice, Variable


def number(value: float, span: float = 0.0, digits: int = 4) -> str:
    """Show `digits` significant digits, and more if needed to tell values apart within `span`."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else f"{'−' if value < 0 else ''}∞"
    if value == 0:
        return "0"
    size = math.floor(math.log10(abs(value)))
    if 0 < span < math.inf:
        digits = min(12, max(digits, size - math.floor(math.log10(span)) + 3))
    if not -6 < size < 12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{_trimmed(mantissa)}e{int(exponent)}".replace("-", "−")
    value = round(value, digits - 1 - size) if digits < 3 else value  # a rough figure: 1,300
    return _trimmed(f"{value:,.{max(0, digits - 1 - size)}f}").replace("-", "−")


def in_full(value: float) -> str:
    """Show a number so that no one can misread it: a thin space groups digits, from five on."""
    return number(value, digits=15).replace(",", "\u202f" if abs(value) >= 1e4 else "")


def cell(value: Any, span: float = 0.0) -> str:
    """Show any value of a design: a number, a label, or a dash for none."""
    amount = as_number(value)
    return str(value) if amount is None else number(amount, span)


def value(of: Any, quantity: Quantity, span: float = 0.0, digits: int = 4) -> str:
    """Show a column's value without its unit: the word, if the column has a scale."""
    amount = as_number(of)
    if amount is None:
        return "picture" if str(of).startswith("data:image/") else str(of)
    return quantity.scale.word(amount) if quantity.scale else number(amount, span, digits)


def difference(size: float, quantity: Quantity, digits: int = 3) -> str:
    """Show how far two values lie apart, with the unit. Words without values lie steps apart."""
    text = number(abs(size), digits=digits)
    if quantity.scale and not quantity.scale.values:
        return f"{text} step{'s' * (text != '1')}"
    return with_unit(text, quantity)


def interval(low: float, high: float, quantity: Quantity) -> str:
    """Show two ends with the digits that their distance bears out: "48 to 75 %"."""
    return with_unit(" to ".join(dict.fromkeys(rough([low, high], high - low))), quantity)


def estimate(value: float, low: float, high: float, quantity: Quantity) -> str:
    """Show a value with its range, "62 % (48 to 75)", or alone if it has none to speak of."""
    if not has_range(value, low, high):
        return with_unit(number(value), quantity)
    middle, *ends = rough([value, low, high], high - low)
    return f"{with_unit(middle, quantity)} ({' to '.join(ends)})"


def has_range(value: float, low: float, high: float) -> bool:
    return bool(high - low > 1e-4 * abs(value))


def preferred(objective: Objective) -> str:
    """Say which way is better: "lower is better", "yes is better" or "excellent is best"."""
    if objective.scale is None:
        return f"{objective.better} is better"
    words = objective.scale.words
    return f"{words[0 if objective.sign > 0 else -1]} is {'best' if len(words) > 2 else 'better'}"


def wanted(objective: Objective) -> str:
    """Say it as after "you want": lower cost, or warranty “yes”."""
    if objective.scale and len(objective.scale.words) == 2:
        return f"{in_sentence(objective)} “{objective.scale.words[objective.sign < 0]}”"
    return f"{objective.better} {in_sentence(objective)}"


def with_unit(text: str, quantity: Quantity) -> str:
    return f"{text} {quantity.unit}" if quantity.unit and text != "–" else text


def heading(quantity: Quantity) -> str:
    return f"{quantity.title} ({quantity.unit})" if quantity.unit else quantity.title


def in_sentence(quantity: Quantity) -> str:
    """Return a title without the capital that only marks the start of a label."""
    title = quantity.title
    return title[0].lower() + title[1:] if quantity.label and title[1:2].islower() else title


def allowed(quantity: Variable | Constraint, digits: int = 10, unit: str | None = None) -> str:
    """Say which values a variable or a constraint allows, such as "1 to 3 mm"."""
    unit = quantity.unit if unit is None else unit
    if isinstance(quantity, Choice):
        return f"{', '.join(map(cell, quantity.choices))} {unit}".rstrip()
    bounds = (quantity.lower, quantity.upper)
    span = 0.0 if isinstance(quantity, Constraint) else float(quantity.upper - quantity.lower)
    lower, upper = (None if end is None else value(end, quantity, span, digits) for end in bounds)
    if lower and upper:
        words = f"fixed at {lower}" if quantity.lower == quantity.upper else f"{lower} to {upper}"
    else:
        words = f"at least {lower}" if lower else f"at most {upper}"
    return f"{words} {unit}".rstrip()


def change(size: float, quantity: Quantity | None = None) -> str:
    """Show a difference with its sign."""
    if size and quantity and quantity.scale and not quantity.scale.values:
        return f"{'+' if size > 0 else '−'}{difference(size, quantity)}"
    return "same" if size == 0 else "+" * (size > 0) + number(size, digits=3)


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def listing(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def few(items: list[str], most: int, rest: str = "{:,} more") -> list[str]:
    """Cut a long list down to `most` entries, of which the last counts those left out."""
    return items if len(items) <= most else [*items[: most - 1], rest.format(len(items) - most + 1)]


def rough(values: list[float], width: float) -> list[str]:
    """Round to two digits of `width`, but keep two of a value that is far smaller than that."""
    if not 0 < width < math.inf:
        return [number(each) for each in values]
    places = 1 - math.floor(math.log10(width))
    is_tiny = [0 < abs(each) < 10.0**-places for each in values]
    return [
        number(each, digits=2) if tiny else number(round(each, places), digits=12)
        for each, tiny in zip(values, is_tiny, strict=True)
    ]


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text
