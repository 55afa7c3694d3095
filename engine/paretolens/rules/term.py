"""One condition on one variable, in the user's own terms."""

import contextlib
import math
import operator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretolens import wording
from paretolens.arrays import Floats, Mask
from paretolens.errors import ParetolensError, suggestion
from paretolens.problem.quantity import Quantity, as_number
from paretolens.problem.variables import Choice, Variable

WORDS = {"<": "under", "≤": "at most", ">": "over", "≥": "at least", "=": "is", "≠": "is not"}
_TYPED = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_ORDER = {"<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge}


@dataclass(frozen=True)
class Term:
    """`operator` is one of < ≤ > ≥ = ≠. A missing number meets no term, not even one with ≠.

    `label` and `unit` are those of the variable, so that a term can be read without its study.
    """

    variable: str
    operator: str
    value: float | str
    label: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        quantity, symbol = self.quantity, _TYPED.get(str(self.operator), str(self.operator))
        if symbol not in WORDS:
            raise ParetolensError(f"There is no operator {symbol!r}{suggestion(symbol, WORDS)}")
        value = self.value.item() if isinstance(self.value, np.generic) else self.value
        number = as_number(value)
        is_label = isinstance(value, str | bool) and symbol not in _ORDER
        if not is_label and (number is None or not math.isfinite(number)):
            raise ParetolensError(
                f"{quantity.title} must be compared with a finite number, not {value!r}."
            )
        object.__setattr__(self, "operator", symbol)
        object.__setattr__(self, "value", value)

    def __str__(self) -> str:
        return f"{self.quantity.title} {self.condition}"

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.variable, unit=self.unit, label=self.label)

    @property
    def condition(self) -> str:
        """The words after the variable's title, such as "under 1.03 mm"."""
        if isinstance(self.value, str | bool):
            shown = str(self.value).strip() or "empty"
        else:
            shown = wording.with_unit(_exactly(self.value), self.quantity)
        return f"{WORDS[self.operator]} {shown}"

    def holds(self, values: NDArray[Any]) -> Mask:
        """Mark the values, as the user sees them, that meet the term."""
        if isinstance(self.value, str):
            same = np.where(_is_missing(values), "", values.astype(str)) == self.value
            return same if self.operator == "=" else ~same
        numbers = _numbers(values)
        if self.operator in _ORDER:
            return _ORDER[self.operator](numbers, self.value)
        same = numbers == self.value
        return same if self.operator == "=" else ~same & ~_is_missing(values)

    def holds_for(self, variable: Variable, codes: Floats) -> Mask:
        """Mark the codes of `variable` that meet the term."""
        if isinstance(variable, Choice):
            return self.holds(np.array(variable.choices, dtype=object))[codes.astype(np.int64)]
        return self.holds(codes)

    def fitted(self, variable: Variable) -> "Term":
        """Return the term for a variable of the same name, or say why it means nothing there."""
        value, fault = self.value, ""
        if isinstance(variable, Choice) and not variable.ordered:
            # One table's reader may take the alloy 6061 for a number, and another's for text.
            value = value if value in variable.choices else str(value)
            if self.operator in _ORDER:
                fault = "it holds text, which has no order"
            elif self.operator == "=" and value not in variable.choices:
                fault = f"{value!r} is not among its choices"
        elif isinstance(value, str):
            value = _number(value)
            fault = "" if math.isfinite(value) else "it holds numbers"
        if self.unit and variable.unit and self.unit != variable.unit:
            fault = f"it is in {variable.unit}"
        if fault:
            raise ParetolensError(
                f"The rule does not fit this study: it says “{self}”, but here {fault}."
            )
        return replace(self, value=value, label=variable.label, unit=variable.unit or self.unit)


def _exactly(value: float) -> str:
    """Show a number with the fewest digits that read back as that very number."""
    texts = (wording.number(value, digits=digits) for digits in range(1, 20))
    return next(
        text for text in texts if float(text.replace(",", "").replace("−", "-")) == float(value)
    )


def _numbers(values: NDArray[Any]) -> Floats:
    if values.dtype.kind in "fiub":
        return values.astype(float, copy=False)
    return np.array([_number(value) for value in values.tolist()], dtype=float)


def _number(value: Any) -> float:
    with contextlib.suppress(TypeError, ValueError):
        return float(value)
    return math.nan


def _is_missing(values: NDArray[Any]) -> Mask:
    if values.dtype.kind in "fiub":
        return np.isnan(values)
    import pandas as pd

    return pd.isna(values)
