"""A study: making and opening one, running it, and its results. The rest is in `faces/`."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from paretolens.errors import ParetolensError, whole_number
from paretolens.preference.advice import Advice
from paretolens.problem.loading.pymoo_problem import as_problem
from paretolens.problem.problem import Problem
from paretolens.rules.rule import RuleLike
from paretolens.search import within as confining
from paretolens.search.given import Retry
from paretolens.search.protocol import Method
from paretolens.search.registry import resolve
from paretolens.study.comparing.comparer import Comparer
from paretolens.study.comparing.fronts import FrontComparison
from paretolens.study.completeness import Completeness, completeness
from paretolens.study.faces.changing import Changing
from paretolens.study.faces.deciding import Deciding
from paretolens.study.faces.experimenting import Experimenting
from paretolens.study.faces.understanding import Understanding
from paretolens.study.report.record import Record
from paretolens.study.revising import matching
from paretolens.study.running import hints, planning
from paretolens.study.running.steering import in_force
from paretolens.study.running.trial import to_retry, try_design
from paretolens.study.store import model_record, revisions
from paretolens.study.store.database import BEHIND, Store
from paretolens.study.store.runs import Run
from paretolens.study.tabular.filling import fill
from paretolens.study.views import exporting
from paretolens.study.views.frames import frame
from paretolens.study.views.measurements import measurements

if TYPE_CHECKING:
    import pandas as pd

    from paretolens.tables.importing import Names
    from paretolens.tables.sheet import Limits, Role

FRONT_SIZE = 100
PathLike = str | os.PathLike[str]


class Study(Changing, Deciding, Experimenting, Understanding):
    """A problem, every design evaluated for it, and what has been decided.

    With a `path` it lives in that file, and carries on from it if the file holds the same problem.
    Without one it lives in memory. `front_size` is 100, unless the file says otherwise.
    """

    def __init__(
        self, problem: Problem, path: PathLike | None = None, front_size: int | None = None
    ) -> None:
        problem = as_problem(problem)
        size = FRONT_SIZE if front_size is None else whole_number("front_size", front_size, 1)
        file = None if path is None else _absolute(path)
        if file is not None and _holds_something(file):
            self._attach(Store.open(file), problem)
            if front_size is not None:
                self.front_size = size
        else:

            def begin(store: Store) -> None:
                revisions.add(store, matching.first(problem))
                store.put("front_size", size)
                model_record.adopt(store, problem)

            self._attach(Store.create(file, begin), problem)

    @classmethod
    def open(cls, path: PathLike, problem: Problem | None = None) -> Self:
        """Open a study file. To run a Python model again, pass its `problem`."""
        problem = None if problem is None else as_problem(problem)
        study = cls.__new__(cls)
        study._attach(Store.open(_absolute(path)), problem)
        return study

    @classmethod
    def from_table(
        cls,
        table: Any,
        minimize: "Names" = (),
        maximize: "Names" = (),
        *,
        path: PathLike | None = None,
        front_size: int | None = None,
        name: str | None = None,
        roles: "Mapping[Any, Role] | None" = None,
        units: Mapping[Any, str] | None = None,
        limits: "Mapping[Any, Limits] | None" = None,
        flip: "Names" = (),
        rename: Mapping[Any, str] | None = None,
        scales: Mapping[Any, Iterable[Any]] | None = None,
        sheet: str | int | None = None,
        encoding: str | None = None,
        separator: str | None = None,
        decimal: str | None = None,
        header: int | None = None,
    ) -> Self:
        """Make a study without a model from a table. Design ids are its row positions.

        `limits` are (lower, upper), and `flip` changes signs. `scales` lists the words of a column
        from low to high, or gives {word: value}. From `sheet` on, see `read_table`.
        Limits that the table states apply too. A warning tells of each, and of rows that failed.
        """
        from paretolens.tables.importing import import_table
        from paretolens.tables.sheet import Sheet

        imported = import_table(
            table, minimize, maximize,
            name=name, roles=roles, units=units, limits=limits, flip=flip, rename=rename,
            scales=scales,
            sheet=sheet, encoding=encoding, separator=separator, decimal=decimal, header=header,
        )  # fmt: skip
        if path is not None and _holds_something(_absolute(path)):
            raise ParetolensError(f"{path} exists already; choose another name for the study.")
        study = cls(imported.problem, path, front_size)
        fill(study._store, imported)
        if not isinstance(table, Sheet):  # whoever read the sheet shows the notices
            for notice in imported.notices:
                warnings.warn(notice, stacklevel=2)
        return study

    @property
    def stored_model_path(self) -> str | None:
        """The file of the Python or program model that the study was made or last run from.

        It is mere text from the study file: nothing runs it until it is given to `load_problem`.
        On another computer, which does not have the file beside the study, it is the name alone.
        """
        return model_record.stored_path(self._store)

    @property
    def front_size(self) -> int:
        """The most designs in `front()`. Changing it needs no new evaluations."""
        return self._store.get("front_size")

    @front_size.setter
    def front_size(self, size: int) -> None:
        self._store.put("front_size", whole_number("front_size", size, 1))

    def run(
        self,
        method: str | Method = "auto",
        budget: int = 5000,
        seed: int | None = None,
        workers: int | Any = 1,
        *,
        time_limit: float | None = None,
        overlap: bool = False,
        within: RuleLike | None = None,
        until_settled: bool = False,
        pace: float = 0.0,
        start_from: "Study | PathLike | None" = None,
    ) -> Run:
        """Search with at most `budget` more evaluations, carrying on from what the study holds.

        Without a `seed`, one is drawn and stored. `within` keeps the search inside a rule.
        `until_settled` ends the run early once `completeness()` is settled. `pace` stretches a
        quick run over that many seconds, for watching; it never changes the result.

        `start_from` is a related study, or its path. Its front is tried first, within the budget,
        and trusted as far as it proves right.

        `workers` is a number of processes or a Dask client. A design that takes over `time_limit`
        seconds fails. With `overlap`, NSGA-II breeds a design as soon as a worker is free, and
        the seed no longer repeats the run.
        """
        if within is not None and until_settled:
            raise ParetolensError(
                "A search inside a rule cannot settle the whole front; give it a budget instead."
            )
        options, (_, problem) = resolve(method), self._viewer.follow()
        options = options if within is None else confining.within(options, within, problem)
        plan = planning.plan(
            options, budget, seed, workers,
            time_limit=time_limit, overlap=overlap, until_settled=until_settled, pace=pace,
            source=self._source(start_from, options),
        )  # fmt: skip
        return self._carry_out(plan)

    def evaluate(
        self, design: Mapping[str, Any], *, time_limit: float | None = None
    ) -> "pd.Series[Any]":
        """Evaluate one design, given as {variable: value}, and return its row of `designs()`."""
        codes = self._snapshot().problem.encode(dict(design))
        found = try_design(codes, self._runs, self._snapshot, self._carry_out, time_limit)
        return frame(self._snapshot(), np.array([found])).iloc[0]

    def add_results(self, table: Any, **reading: Any) -> int:
        """Take in earlier results of this problem, and return how many designs were new.

        `table` is a file or a DataFrame, and `reading` takes the options of `read_table`. A
        warning tells of repeats, and of rows not taken: those outside the variables' ranges.
        """
        from paretolens.study.running import seeding

        _, problem = self._viewer.follow()
        return seeding.add(
            self._store, self._runs, problem, seeding.read(table, problem, **reading)
        )

    def retry(
        self, ids: Any = None, workers: int | Any = 1, *, time_limit: float | None = None
    ) -> Run | None:
        """Evaluate failed designs again; all of them by default. None means that there are none."""
        if not (designs := to_retry(self._snapshot(), ids)):
            return None
        plan = planning.plan(Retry(designs), len(designs), 0, workers, time_limit=time_limit)
        return self._carry_out(plan)

    def measurements(self) -> "pd.DataFrame":
        """Return every evaluation as it was stored, with its design's id in "design"."""
        return measurements(self._store, revisions.read(self._store))

    def designs(self) -> "pd.DataFrame":
        """Return every design by id: variables, outputs, status and reason.

        An output that was measured several times has the mean.
        """
        snapshot = self._snapshot()
        return frame(snapshot, snapshot.ids, as_measured=True)

    def nondominated(self) -> "pd.DataFrame":
        """Return every feasible design that no other beats, ties included."""
        snapshot = self._snapshot()
        return frame(snapshot, snapshot.nondominated)

    def front(self) -> "pd.DataFrame":
        """Return at most `front_size` non-dominated designs, evenly spread."""
        snapshot = self._snapshot()
        return frame(snapshot, snapshot.front)

    def completeness(self) -> Completeness:
        """Say whether the front has settled, and how large its gaps are in each objective."""
        runs = self.runs()  # first, so that a run never counts as ended without its designs
        snapshot = self._snapshot()
        wanted = Advice(snapshot, in_force(self._store)) if snapshot.is_by_hand else None
        return completeness(snapshot, runs, wanted)

    def compare(
        self,
        other: "Study | PathLike | None" = None,
        *,
        revision: int | tuple[int, int] | None = None,
        run: int | tuple[int, int] | None = None,
    ) -> FrontComparison:
        """Say what the present front gains and loses against another study's, or against that at
        the end of a revision or a run; by default, of the revision before. A pair is (from, to).
        """
        if isinstance(other, str | os.PathLike):
            other = Study.open(other)
        if not isinstance(other, Study | None):
            raise ParetolensError(
                f"Compare with a study or its path, or give revision= or run=; not {other!r}."
            )
        return self._comparer.compare(None if other is None else other._comparer, revision, run)

    def export(self, path: PathLike, designs: str | Iterable[int] = "front") -> None:
        """Write a .csv, .xlsx or .json table, or the .html report.

        `designs` is "front", "nondominated", "shortlist", "all" or a list of ids.
        """
        file = Path(path).expanduser()
        exporting.write(file, self._render(exporting.format_of(file), designs))

    def __repr__(self) -> str:
        return f"<Study {self.problem.name!r}: {len(self._snapshot()):,} designs>"

    def _attach(self, store: Store, given: Problem | None) -> None:
        if store.may_be_behind:
            warnings.warn(BEHIND, stacklevel=3)
        super()._attach(store, given)
        self._comparer = Comparer(store, self._runs, self._viewer)

    def _source(self, other: "Study | PathLike | None", method: Method) -> hints.Source | None:
        """A study starts from itself in any case, and so from any hints of its own."""
        if isinstance(other, str | os.PathLike):
            other = Study.open(other)
        if not isinstance(other, Study | None):
            raise ParetolensError(
                f"start_from takes a study or its path, not a {type(other).__name__}; to take in "
                "a table of this problem's results, use add_results."
            )
        if other is None or other is self or _is_same_file(other.path, self.path):
            return hints.own_source(self._viewer) if method.seeks_whole_front else None
        return hints.source_for(self.problem, other._snapshot())

    def _render(self, form: str, designs: str | Iterable[int]) -> bytes:
        record = Record.read(self._store, self._runs, self._snapshot)
        if form == "html" and record.snapshot.history.current.parent:
            record = replace(record, change=self.compare())
        return exporting.render(form, designs, record)


def _absolute(path: PathLike) -> Path:
    """Fix the path now, since a model may change the working directory."""
    return Path(path).expanduser().absolute()


def _holds_something(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _is_same_file(first: Path | None, second: Path | None) -> bool:
    return first is not None and second is not None and first.samefile(second)
