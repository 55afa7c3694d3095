"""The codes that a rule leaves to each of its variables."""

import math
from collections.abc import Sequence

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError
from paretolens.problem.variables import Choice, Integer, Real, Variable
from paretolens.rules.rule import Rule
from paretolens.rules.term import Term

Range = tuple[float, float, list[float]]
"""The lowest and the highest code, both allowed, and the codes between them that are not."""


def region(rule: Rule, variables: Sequence[Variable]) -> dict[int, Range]:
    """Return the range of each variable that the rule names, by column, or refuse an empty one."""
    fitted, ranges = rule.fitted(variables), {}
    for column, variable in enumerate(variables):
        terms = [term for term in fitted.terms if term.variable == variable.name]
        if not terms:
            continue
        found = _chosen(variable, terms) if isinstance(variable, Choice) else _cut(variable, terms)
        if found[0] > found[1]:
            asked = wording.listing([f"“{term}”" for term in terms])
            raise ParetolensError(
                f"There is nothing to search inside this rule: no allowed value meets {asked}."
            )
        ranges[column] = found
    return ranges


def _chosen(variable: Choice, terms: list[Term]) -> Range:
    codes = np.arange(len(variable.choices), dtype=float)
    allowed = np.all([term.holds_for(variable, codes) for term in terms], axis=0)
    lower, upper = codes[allowed].min(initial=np.inf), codes[allowed].max(initial=-np.inf)
    return float(lower), float(upper), codes[~allowed & (lower < codes) & (codes < upper)].tolist()


def _cut(variable: Real | Integer, terms: list[Term]) -> Range:
    def beyond(value: float, sign: int) -> float:
        if isinstance(variable, Integer):
            return float(sign * (math.floor(sign * value) + 1))
        return math.nextafter(value, sign * math.inf)

    lower, upper, holes = float(variable.lower), float(variable.upper), set[float]()
    for term in terms:
        value = float(term.value)
        is_code = isinstance(variable, Real) or value.is_integer()
        if term.operator == "≠":
            holes |= {value} if is_code else set()
            continue
        is_included = is_code and term.operator not in "<>"
        if term.operator in ">≥=":
            lower = max(lower, value if is_included else beyond(value, 1))
        if term.operator in "<≤=":
            upper = min(upper, value if is_included else beyond(value, -1))
    while lower in holes:
        lower = beyond(lower, 1)
    while upper in holes:
        upper = beyond(upper, -1)
    return lower, upper, sorted(hole for hole in holes if lower < hole < upper)
