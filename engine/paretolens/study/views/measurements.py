"""Every evaluation as it was stored, those that no longer count included."""

from typing import TYPE_CHECKING

import numpy as np

from paretolens.evaluation.repeats import CANCELLED
from paretolens.study.log import notebook
from paretolens.study.log.chunks import stretches
from paretolens.study.revising.history import History
from paretolens.study.revising.translation import Translation
from paretolens.study.store.database import Store
from paretolens.study.views.frames import own_name

if TYPE_CHECKING:
    import pandas as pd


def measurements(store: Store, history: History) -> "pd.DataFrame":
    """Return a row for each, oldest first, under the present names. Nothing is computed anew."""
    import pandas as pd

    facts, values = [], [pd.DataFrame(columns=list(history.current.problem.quantities))]
    with store.reading() as db:
        for part in stretches(db, history):
            if part.purpose in ("pending", "request", "probe", "withdrawal"):
                continue
            batch, _ = notebook.apart(part.whole(db, history)[0])
            if part.purpose == "measurement":  # what was cancelled before it began is none
                batch = batch[
                    ~np.isin(batch.ids, [d for d, why in batch.errors.items() if why == CANCELLED])
                ]
            by_value = part.is_by_value
            values.append(
                pd.DataFrame(Translation(history, part.revision, by_value=by_value).values(batch))
            )
            about = {"run": part.run, "purpose": part.purpose, "revision": part.revision}
            about |= {"model": history[part.revision].model}
            errors = [batch.errors.get(design, "") for design in batch.ids.tolist()]
            facts.append(pd.DataFrame({"design": batch.ids, **about, "reason": errors}))
    names = list(dict.fromkeys(name for part in values for name in part.columns))
    table = pd.concat(values[1:] or values, ignore_index=True).reindex(columns=names)
    columns = ["design", "run", "purpose", "revision", "model", "reason"]
    told = pd.concat(facts or [pd.DataFrame(columns=columns)], ignore_index=True)
    told.columns = pd.Index([own_name(name, names) for name in columns])
    return pd.concat([told.iloc[:, :1], table, told.iloc[:, 1:]], axis=1)
