"""A study's commands for changing one's mind: about the problem, or about a table's cells."""

import contextlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from paretolens.problem.loading.pymoo_problem import as_problem
from paretolens.problem.problem import Problem
from paretolens.study.experiments import asking, recording
from paretolens.study.faces.held import Held
from paretolens.study.revising import changes, correcting, matching
from paretolens.study.revising.consequences import Consequences
from paretolens.study.revising.reviser import Reviser
from paretolens.study.store import revisions
from paretolens.study.store.database import Store
from paretolens.study.tabular.telling import TableChanges

if TYPE_CHECKING:
    import pandas as pd


class Changing(Held):
    def revise(
        self,
        problem: Problem,
        earlier: Mapping[str, Any] | None = None,
        model_changed: bool = False,
        *,
        renamed: Mapping[str, str] | None = None,
        preview: bool = False,
    ) -> Consequences:
        """Change the problem, keep every design, and tell what follows. A `preview` only tells.

        `earlier` gives the value that each new variable had in the designs so far. With
        `model_changed`, their results become hints. `renamed` is {old name: new name}.
        """
        change = matching.Change(as_problem(problem), earlier or {}, renamed or {}, model_changed)
        return self._reviser.revise(change, preview=preview)

    def undo_revision(self, *, preview: bool = False) -> Consequences:
        """Go back to the problem as it was before its last change."""
        return self._reviser.undo(preview=preview)

    def revisions(self) -> "pd.DataFrame":
        """Return each revision of the problem by number: when, and what changed in words."""
        return changes.table(revisions.read(self._store))

    def correct(self, design: int, values: Mapping[str, Any]) -> None:
        """Change cells of a table's row, or of a design's last measurement by hand.

        `measurements()` keeps the old ones.
        """
        with self._runs.exclusive():
            snapshot = self._snapshot()
            if entry := asking.amendment(snapshot, design, values):
                recording.record(self._store, snapshot, [entry], from_sheet=False)
            else:
                correcting.correct(self._store, snapshot, design, values)

    def update_table(
        self,
        table: Any,
        *,
        key: Any = None,
        rename: Mapping[Any, str] | None = None,
        preview: bool = False,
        **reading: Any,
    ) -> TableChanges:
        """Take in a newer file of the study's table, and tell what changes. A `preview` only tells.

        Rows are matched by their names, or by the column `key`. Those that are gone are set aside.
        `rename` is {new header: the study's column}; `reading` takes the options of `read_table`.
        """
        from paretolens.study.tabular import updating

        request = updating.Request(table, key, rename or {}, reading)
        with contextlib.nullcontext() if preview else self._runs.exclusive():
            return updating.update(self._store, self._snapshot(), request, preview=preview)

    def _attach(self, store: Store, given: Problem | None) -> None:
        super()._attach(store, given)
        self._reviser = Reviser(store, self._runs, self._viewer)
