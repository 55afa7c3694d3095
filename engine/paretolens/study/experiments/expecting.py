"""What the results so far lead one to expect of any design."""

from typing import TYPE_CHECKING, Any

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.errors import ParetolensError
from paretolens.problem.quantity import as_number
from paretolens.study.noise.learning import Estimate
from paretolens.study.revising.translation import leeway
from paretolens.study.snapshot import Snapshot
from paretolens.surrogates.posterior import FEWEST

if TYPE_CHECKING:
    import pandas as pd


def expected(snapshot: Snapshot, X: Floats) -> dict[str, Estimate]:
    """Return an estimate for each output that has enough results, and holds no mere words."""
    learning, scales = snapshot.learning, snapshot.problem.scales
    found = {n: learning.predict(n, X) for n in learning.names if n not in scales}
    return {name: estimate for name, estimate in found.items() if estimate is not None}


def expected_of(snapshot: Snapshot, ids: Ints) -> dict[str, Estimate]:
    X = snapshot.X[ids]
    return expected(snapshot, np.where(np.isfinite(X), X, snapshot.problem.space.lower))


def predictions(snapshot: Snapshot, designs: Any) -> "pd.DataFrame":
    """Do `Study.predict`. Columns that are no variables are passed over."""
    import pandas as pd

    problem, table = snapshot.problem, _as_frame(designs)
    names = [variable.name for variable in problem.variables]
    for variable in (each for each in problem.variables if each.name not in table):
        raise ParetolensError(f"The designs need a value for {variable.title}.")
    X = np.array([_codes(snapshot, row) for row in table[names].to_dict("records")])
    found = expected(snapshot, X.reshape(len(table), len(names))) if names else {}
    if not found.keys() - problem.known:
        raise ParetolensError(
            f"To predict, the study needs results for at least {FEWEST} different designs."
        )
    blank, columns = np.full(len(table), np.nan), dict[str, Floats]()
    for name in (name for name in snapshot.learning.names if name not in problem.scales):
        each = found.get(name, Estimate(blank, blank, blank))
        columns |= {name: each.value, f"{name}_low": each.low, f"{name}_high": each.high}
    return pd.DataFrame(columns, index=table.index)


def _codes(snapshot: Snapshot, design: dict[Any, Any]) -> Floats:
    """A setting may pass its bound by as much as one that was made by hand, and no more."""
    problem, inside = snapshot.problem, dict(design)
    for v in problem.variables:
        if leeway(v) and (number := as_number(design[v.name])) is not None:
            is_near = v.lower - leeway(v) <= number <= v.upper + leeway(v)
            inside[v.name] = min(max(number, v.lower), v.upper) if is_near else number
    codes = problem.encode(inside)
    return np.array(
        [
            design[v.name] if leeway(v) else code
            for v, code in zip(problem.variables, codes, strict=True)
        ],
        dtype=float,
    )


def _as_frame(designs: Any) -> "pd.DataFrame":
    import pandas as pd

    if isinstance(designs, pd.DataFrame):
        return designs
    if isinstance(designs, pd.Series):
        return pd.DataFrame([designs])
    try:
        is_one = hasattr(designs, "values") and not any(map(np.ndim, designs.values()))
        return pd.DataFrame([designs] if is_one else designs)
    except (TypeError, ValueError):
        raise ParetolensError(
            f"Give the designs as a DataFrame with a column for each variable, not {designs!r}."
        ) from None
