"""The shortlist side by side, with differences from the baseline, for the page and the report."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from paretolens import wording
from paretolens.arrays import Ints
from paretolens.front.outliers import fences
from paretolens.problem.goals import Objective
from paretolens.problem.quantity import Quantity, as_number
from paretolens.study.noise.telling import Noise
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.shortlist import Shortlist
from paretolens.study.views.frames import reasons
from paretolens.study.views.standings import STANDINGS, standings


@dataclass(frozen=True)
class Cell:
    """`range` is where the true value of a noisy output lies, nine times in ten."""

    text: str
    change: str = ""
    verdict: Literal["better", "worse", "unclear", ""] = ""
    range: str = ""


@dataclass(frozen=True)
class Comparison:
    """A column per design; `sections` maps a title to (heading, cells) rows."""

    titles: list[str]
    standings: list[str]
    sections: dict[str, list[tuple[str, list[Cell]]]]


def compare(snapshot: Snapshot, shortlist: Shortlist, recommended: int | None = None) -> Comparison:
    """The shortlist keeps its order. An unstarred recommendation or baseline follows."""
    baseline, names = shortlist.baseline, shortlist.names(snapshot.names)
    ids = [d for d in dict.fromkeys([*shortlist.ids, recommended, baseline]) if d is not None]
    titles = [
        f"{number}. " * (number <= len(shortlist.ids))
        + names.of(design)
        + " (recommended)" * (design == recommended)
        + " (baseline)" * (design == baseline)
        for number, design in enumerate(ids, 1)
    ]
    in_titles = None if set(ids) & set(names.given) else names.column
    rows = {
        title: [(wording.heading(q), cells(snapshot, q, ids, baseline)) for q in shown]
        for title, quantities in sections(snapshot).items()
        if (shown := [q for q in quantities if q.name != in_titles])
    }
    return Comparison(titles, _standings(snapshot, np.array(ids, dtype=np.int64)), rows)


def sections(snapshot: Snapshot) -> dict[str, list[Quantity]]:
    """Return every column once, in the order in which people read a design."""
    problem, left = snapshot.problem, dict(snapshot.quantities)
    parts = {
        "Objectives": [left.pop(q.name) for q in problem.objectives],
        "Variables": [left.pop(q.name) for q in problem.variables],
        "Limits": [left.pop(q.name) for q in problem.constraints if q.name in left],
        "Other outputs": list(left.values()),
    }
    return {title: quantities for title, quantities in parts.items() if quantities}


def cells(
    snapshot: Snapshot, quantity: Quantity, ids: list[int], baseline: int | None
) -> list[Cell]:
    span = front_span(snapshot, quantity.name)
    asked = np.array(ids if baseline is None else [*ids, baseline], dtype=np.int64)
    values = snapshot.values(quantity.name, asked).tolist()
    base = None if baseline is None else as_number(values[-1])
    found = []
    for design, value in zip(ids, values, strict=False):
        text, amount = wording.value(value, quantity, span), as_number(value)
        if design == baseline or base is None or amount is None or not np.isfinite(amount - base):
            found.append(Cell(text))
        elif isinstance(quantity, Objective) and amount != base:
            change = wording.change(amount - base, quantity)
            is_better = (amount - base) * quantity.sign < 0
            found.append(Cell(text, change, "better" if is_better else "worse"))
        else:
            found.append(Cell(text, wording.change(amount - base, quantity)))
    return (
        _with_noise(snapshot, quantity, asked, found)
        if quantity.name in snapshot.estimates and ids
        else found
    )


def _with_noise(
    snapshot: Snapshot, quantity: Quantity, asked: Ints, found: list[Cell]
) -> list[Cell]:
    """Show the digits that each range bears out. Any baseline is the last of `asked`."""
    each = snapshot.estimates[quantity.name][asked]
    is_unclear = Noise(snapshot, snapshot.names).is_within(quantity.name, asked[-1], asked)
    for row, cell in enumerate(found):
        value, low, high = each.value[row], each.low[row], each.high[row]
        if wording.has_range(value, low, high):
            text, *ends = wording.rough([value, low, high], high - low)
            verdict = "unclear" if cell.verdict and is_unclear[row] else cell.verdict
            found[row] = Cell(text, cell.change, verdict, " to ".join(ends))
    return found


def front_span(snapshot: Snapshot, name: str) -> float:
    """How much a column varies along the front, which decides how many digits to show."""
    values = snapshot.values(name, snapshot.front)
    if values.dtype.kind not in "fi" or not np.isfinite(values).any():
        return 0.0
    low, high = fences(values[np.isfinite(values)].astype(float))
    return high - low


def _standings(snapshot: Snapshot, ids: Ints) -> list[str]:
    """Say in a few words where each design stands."""
    titles = [look.title for look in STANDINGS.values()]
    found = zip(standings(snapshot)[ids], reasons(snapshot, ids), strict=True)
    return [f"{titles[place]}: {why}" if why else titles[place] for place, why in found]
