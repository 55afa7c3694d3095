"""Turn cuts into terms, with the roundest thresholds that cover the same designs."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from paretolens.arrays import Floats
from paretolens.problem.variables import Choice, Integer, Real, Variable
from paretolens.rules.contrast import HUGE, Contrast, Cut, Cuts, Kind, covered
from paretolens.rules.term import Term

_ROUNDS = 6  # rounding one threshold can make room for another
_SLACK = 0.0005  # of the rest, which a threshold may let in to be rounder
_SLACK_OF_COVERED = 0.01  # and at most this share of those that the rule lets in anyway


def terms_of(contrast: Contrast, cuts: Cuts, variables: Sequence[Variable]) -> tuple[Term, ...]:
    """Return terms that cover what the cuts do, and among thousands of designs a few more.

    There the gaps between designs are so narrow that a threshold would need six digits.
    """
    standing, terms = list(cuts), list[Term]()
    slack = int(min(_SLACK * contrast.others, _SLACK_OF_COVERED * contrast.count(cuts)[1]))
    for _ in range(_ROUNDS):
        before, terms = terms, []
        for position, cut in enumerate(standing):
            variable = variables[cut.column]
            if cut.sign and not isinstance(variable, Choice):
                others = covered(standing[:position] + standing[position + 1 :], contrast.columns)
                values = cut.sign * contrast.columns[cut.column, others]
                term, standing[position] = _rounded(variable, cut, values, slack)
            else:
                term = _unrounded(variable, cut)
            terms.append(term)
        if terms == before:
            break
        slack = 0
    return tuple(terms)


def roundest(low: float, high: float) -> float:
    """Return the number from `low` to `high` that is a multiple of the largest 1 or 5 × 10ⁿ.

    Of several, it is the one nearest the middle, or else the lower.
    """
    if low <= 0 <= high:
        return 0.0
    start, end = Fraction(repr(float(low))), Fraction(repr(float(high)))
    power = Fraction(10) ** (math.floor(math.log10(max(abs(low), abs(high)))) + 1)
    while True:
        for step in (power, power / 2):
            nearest = math.ceil((start + end) / 2 / step - Fraction(1, 2)) * step
            if start <= nearest <= end:
                return float(nearest)
        power /= 10


def _rounded(variable: Real | Integer, cut: Cut, values: Floats, slack: int) -> tuple[Term, Cut]:
    """Place an upper threshold on `values` that keeps all inside it, and at most `slack` more."""
    limit = cut.sign * cut.code
    inside = float(values[values <= limit].max())
    beyond = values[values > limit]
    slack = min(slack, len(beyond) // 2)
    outside = float(np.partition(beyond, slack)[slack]) if len(beyond) else HUGE
    # Next to an infinite value, or to none, any number would do: stay near the finite one.
    low = inside if inside > -HUGE else min(0.0, outside) - 1
    high = outside if outside < HUGE else min(HUGE / 2, max(0.0, 2 * low)) + 1
    value = roundest(low, max(low, high))
    if isinstance(variable, Integer):
        is_strict, shown = value == outside, float(cut.sign * int(value))
        code = shown - cut.sign * is_strict
        if code == (variable.lower if cut.sign > 0 else variable.upper):
            return _term(variable, "=", int(code)), cut._replace(code=code)
        return _term(variable, _symbol(cut, is_strict), int(shown)), cut._replace(code=code)
    is_strict, shown = value > inside, cut.sign * value + 0.0
    code = math.nextafter(shown, -cut.sign * math.inf) if is_strict else shown
    return _term(variable, _symbol(cut, is_strict), shown), cut._replace(code=code)


def _unrounded(variable: Variable, cut: Cut) -> Term:
    """Name a level. Of a choice, the only numbers worth naming are its own."""
    symbol, code = ("≤", "≥", "=", "≠")[cut.kind], cut.code
    if isinstance(variable, Real):
        return _term(variable, symbol, code)
    if cut.kind == Kind.IS_NOT and variable.upper - variable.lower == 1:
        symbol, code = "=", variable.upper + variable.lower - code
    if cut.sign and code == (variable.lower if cut.sign > 0 else variable.upper):
        symbol = "="
    value = variable.choices[int(code)] if isinstance(variable, Choice) else int(code)
    return _term(variable, symbol, value)


def _symbol(cut: Cut, is_strict: bool) -> str:
    return ("≤<", "≥>")[cut.kind][is_strict]


def _term(variable: Variable, symbol: str, value: float | str) -> Term:
    return Term(variable.name, symbol, value, variable.label, variable.unit)
