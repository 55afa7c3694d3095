"""Evaluate designs that a person chose: one by its variables, or some again by their ids."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError
from paretolens.evaluation.ledger import AWAITING, WITH_RESULT, Status
from paretolens.search.given import Given
from paretolens.study.running import planning
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.runs import BusyError, Plan, Runs

_LOOK_EVERY = 0.1  # seconds


def try_design(
    codes: Floats,
    runs: Runs,
    snapshot: Callable[[], Snapshot],
    run: Callable[[Plan], object],
    time_limit: float | None,
) -> int:
    """Return the design's id once the study holds it. A known design is not paid for again.

    Only one run may write, so a live one is asked to do the evaluation, under its own time limit.
    """
    asked, plan = None, planning.plan(Given([codes.tolist()]), 1, 0, 1, time_limit=time_limit)
    while (design := evaluated(snapshot(), codes)) is None:
        live = runs.live()
        if live is None:
            try:
                run(plan)
                continue
            except BusyError:
                pass
        elif live.id != asked:
            runs.request(codes.tolist())
            asked = live.id
        time.sleep(_LOOK_EVERY)
    return design


def evaluated(snapshot: Snapshot, codes: Floats) -> int | None:
    """Return the id of the design with exactly these variables, if it has a result or a failure."""
    found = snapshot.find(codes)
    return next((int(design) for design in found if snapshot.status[design] not in AWAITING), None)


def to_retry(snapshot: Snapshot, ids: Any) -> list[int]:
    """Check that designs have no result, and can get one. None stands for all that failed."""
    if ids is None:
        return np.intersect1d(snapshot.having(Status.FAILED), snapshot.whole).tolist()
    designs = sorted(snapshot.all_checked(ids))
    for design in designs:
        if snapshot.status[design] in WITH_RESULT:
            raise ParetolensError(
                f"Design {design} has a result, so there is nothing to try again."
            )
    for design in np.setdiff1d(designs, snapshot.whole).tolist():
        raise ParetolensError(
            f"Design {design} cannot be tried again: its variables are out of range, or not kept."
        )
    return designs
