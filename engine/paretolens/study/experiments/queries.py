"""Notice a result that lies far outside what was expected, as a slip of the hand would."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError
from paretolens.problem.quantity import Quantity
from paretolens.study.experiments.matching import Change
from paretolens.study.snapshot import Snapshot

_FEWEST_TO_PREDICT, _FEWEST_TO_COMPARE = 6, 3  # other results
_SIGMAS = 4.0
# And it must be this far from what is expected, in ranges of the results so far: a posterior from
# few of them is too sure of itself for a query to rest on it alone.
_FAR, _FAR_FROM_A_REPEAT, _FAR_FROM_ALL = 0.6, 0.25, 5.0


def query(snapshot: Snapshot, change: Change, changes: Sequence[Change]) -> str:
    """Return a sentence on each value that looks wrong. One that corrects another is trusted."""
    new, said = change.measurement, []
    for quantity in snapshot.problem.measured if not new.error else ():
        name, value = quantity.name, new.values.get(quantity.name)
        if name not in snapshot.problem.required or not isinstance(value, float):
            continue
        if change.old is not None and name in change.old.values:
            continue
        along = [
            c.measurement.values.get(name)
            for c in changes
            if c is not change and not c.measurement.error
        ]
        if why := _doubt(
            snapshot, quantity, change, value, [v for v in along if isinstance(v, float)]
        ):
            shown = wording.with_unit(wording.number(value, digits=6), quantity)
            said.append(f"{quantity.title} is {shown}, {why}.")
    return " ".join(said)


def _doubt(
    snapshot: Snapshot, quantity: Quantity, change: Change, value: float, along: list[float]
) -> str:
    earlier = snapshot.learning.measured(quantity.name).y
    X = _codes(snapshot, change.settings)
    if (
        len(earlier) >= _FEWEST_TO_PREDICT
        and X is not None
        and (posterior := snapshot.learning.posterior(quantity.name))
    ):
        mean, std = posterior.belief(X)
        axis, spread = posterior.axis, np.sqrt(std**2 + posterior.noise(mean))
        far = (_FAR_FROM_A_REPEAT if change.kind == "repeat" else _FAR) * np.ptp(earlier)
        if (
            abs(axis(np.array(value)) - mean) > _SIGMAS * spread
            and abs(value - axis.back(mean)) > far
        ):
            low, high = (float(axis.back(mean + side * 2 * spread)[0]) for side in (-1, 1))
            return f"where {wording.interval(low, high, quantity)} was expected"
    others = np.append(earlier, along)
    if len(others) < _FEWEST_TO_COMPARE:
        return ""
    low, high = float(others.min()), float(others.max())
    if max(low - value, value - high) > _FAR_FROM_ALL * max(high - low, 0.1 * abs(high)) > 0:
        return f"where all others are {wording.interval(low, high, quantity)}"
    return ""


def _codes(snapshot: Snapshot, settings: Mapping[str, Any]) -> np.ndarray | None:
    """A setting beyond a bound is predicted at the bound."""
    variables = snapshot.problem.variables
    try:
        return np.array(
            [
                [
                    v.encode(
                        settings[v.name]
                        if hasattr(v, "choices")
                        else np.clip(settings[v.name], v.lower, v.upper)
                    )
                    for v in variables
                ]
            ]
        )
    except ParetolensError:
        return None
