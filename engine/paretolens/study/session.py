"""A study that is held open and watched: its moments, its runs in other processes, and consent."""

import functools
import threading
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError
from paretolens.problem.formulas.model import FormulaModel
from paretolens.problem.problem import Problem
from paretolens.study.experiments import asking, pretending
from paretolens.study.experiments.recording import Recorded
from paretolens.study.faces.entering import Entering
from paretolens.study.filing import moving, naming
from paretolens.study.revising.changes import summary
from paretolens.study.revising.correcting import ON_FAILED_ROWS
from paretolens.study.revising.editor import Editor
from paretolens.study.revising.matching import Change
from paretolens.study.running import hints
from paretolens.study.running.activity import Activity
from paretolens.study.running.process import RunProcess
from paretolens.study.running.time_left import TimeLeft
from paretolens.study.running.trial import to_retry
from paretolens.study.store import model_record, preferences, shortlist
from paretolens.study.store.database import Store
from paretolens.study.store.shortlist import Shortlist
from paretolens.study.study import Study
from paretolens.study.tabular.rows import Edit, read_edits
from paretolens.study.views.moment import Memo, Moment

if TYPE_CHECKING:
    from paretolens.study.running.seeding import Earlier

_START_SECONDS = 10


class Session(Study, Entering):
    """It has every command of a `Study`. Threads may share it.

    Opening a study runs no code: a model's file is run only after `allow_model`.
    """

    SUFFIX = ".study"
    UPLOADED = "upload"  # the origin of a study that came through the page
    LONGEST_TEXT = shortlist.LONGEST_TEXT
    LONGEST_NAME = naming.LONGEST
    checked_name = staticmethod(naming.checked_name)

    def _attach(self, store: Store, given: Problem | None) -> None:
        super()._attach(store, given)
        self._memo, self._time_left = Memo(), TimeLeft()
        self._edits = functools.lru_cache(1)(functools.partial(read_edits, store))
        self.editor = Editor(store, self._viewer, self._reviser)
        self._search: RunProcess | None = None
        self._trial: RunProcess | None = None
        self._runs_before = 0
        self._starting = threading.Lock()

    # What the study holds

    def moment(self, until: int | None = None) -> Moment:
        """Return the study as it is, or as it stood when it held only the ids below `until`."""
        runs, marks, said = self.runs(), Shortlist.read(self._store), preferences.read(self._store)
        snapshot = self._snapshot()  # last, so that it holds every design that the others name
        if until is not None:
            snapshot = self._memo.replayed(snapshot, until)
        return Moment(runs, marks, said, snapshot, self._memo)

    @property
    def origin(self) -> str:
        """What the study was made from, in the words of whoever made it."""
        return str(self._store.get("origin") or "")

    @origin.setter
    def origin(self, origin: str) -> None:
        self._store.put("origin", origin)

    @property
    def notices(self) -> list[str]:
        """What is to be said about the table that the study was made from."""
        return self._store.notices

    @property
    def remarks(self) -> list[str]:
        """The notices, less that on failed rows if all are blanks, which a `Moment` names."""
        moment = self.moment()
        are_named = np.isin(moment.having("failed"), moment.lacking).all()
        return [text for text in self.notices if not (are_named and ON_FAILED_ROWS in text)]

    @property
    def starred(self) -> int:
        """The length of the shortlist. Unlike a moment, it costs no reading of the designs."""
        return len(Shortlist.read(self._store).entries)

    def earlier_revisions(self) -> dict[int, str]:
        """Say by number what each revision before the present one changed."""
        history, _ = self._viewer.follow()
        return {number: summary(history, number) for number in range(1, history.current.id)}

    def edits(self) -> list[Edit]:
        """The cells of a table that a newer file changed, or that stand corrected by hand."""
        return self._edits(self._snapshot())

    def edited_files(self, problem: Problem) -> list[str]:
        """Name the files of this problem's model that have changed since the last run."""
        return model_record.edited_files(self._store, problem)

    def shares_variables_with(self, problem: Problem) -> bool:
        """Whether a run of `problem` might start from here. It costs no reading of the designs."""
        return hints.shares_variables(problem, self.problem)

    def check_as_start(self, problem: Problem) -> str:
        """Refuse now if a run of `problem` cannot start from this study; return any warning."""
        return hints.check(problem, self._snapshot())

    def take_in(self, earlier: "Earlier") -> int:
        """Do the second half of `add_results`, with a table that has been read already."""
        from paretolens.study.running import seeding

        return seeding.add(self._store, self._runs, self.problem, earlier)

    def render(self, form: str, designs: str | Iterable[int]) -> bytes:
        """Return what `export` would write to a file that ends in `form`."""
        return self._render(form, designs)

    # Experiments by hand

    @property
    def can_pretend(self) -> bool:
        return pretending.lab_of(self.origin) is not None

    def pretend(self) -> Recorded:
        """Make up the results that are due in an example."""
        if (lab := pretending.lab_of(self.origin)) is None:
            raise ParetolensError("Only an example can pretend to measure.")
        with self._runs.exclusive():
            return self._record(pretending.pretended(self._snapshot(), lab), from_sheet=False)

    def start_repeats(self, ids: list[int], time_limit: float | None) -> None:
        """Do `measure_again`: in a process of its own, if there is a model to run."""
        if self.can_run:
            self._launch(
                "measure_again", ids=asking.repeatable(self._snapshot(), ids), time_limit=time_limit
            )
        else:
            self.measure_again(ids)

    def treat_as_noisy(self) -> None:
        self.editor.revise(
            Change(replace(self.editor.problem, noisy=True), is_edit=True), preview=False
        )

    # The study as a file

    @property
    def name(self) -> str:
        """What the person has called the study, or else the name of its problem."""
        return naming.name_of(self._store, self.problem)

    @name.setter
    def name(self, name: str) -> None:
        naming.rename(self._store, name)

    def copy(self, path: Path, name: str) -> "Session":
        with moving.copying(self._store, path) as copy:
            naming.rename(copy, name)
        return Session.open(path)

    # Consent

    @property
    def has_formulas(self) -> bool:
        return isinstance(self.problem.model, FormulaModel)

    @property
    def can_run(self) -> bool:
        return self.has_formulas or (self.editor.file is not None and self.editor.has_model)

    @property
    def offered_model(self) -> Path | None:
        """The file that the study names as its model, to ask about. An upload's is never one."""
        stored = self.stored_model_path
        if not stored or self.origin == self.UPLOADED:
            return None
        return Path(stored) if Path(stored).is_absolute() and Path(stored).is_file() else None

    def allow_model(self, file: Path) -> None:
        """Let runs load this file. It must be one that the person has named, or agreed to."""
        self.editor.file = file

    # The search

    def start(self, **arguments: Any) -> None:
        """Start `run` in a process of its own."""
        self._launch("run", **arguments)

    def start_retry(self, ids: list[int] | None, workers: int, time_limit: float | None) -> None:
        """Start `retry` in a process of its own. It is paused and stopped like a search."""
        if not (designs := to_retry(self._snapshot(), ids)):
            raise ParetolensError("No design is left to try again.")
        self._launch("retry", ids=designs, workers=workers, time_limit=time_limit)

    def _launch(self, action: str, **arguments: Any) -> None:
        with self._starting:
            if self.is_running:
                raise ParetolensError(
                    "This study is already running; stop that run, or let it end."
                )
            self._runs_before = len(self.runs())
            self._search = self._process(action, **arguments)

    @property
    def is_running(self) -> bool:
        """Whether a run is starting, going or paused, whoever started it."""
        return self._is_starting() or self._runs.live() is not None

    def pause(self) -> None:
        self._runs.command("pause")

    def resume(self) -> None:
        self._runs.command("run")

    def stop(self) -> None:
        if self._search is not None and self._is_starting():
            self._search.end()
        self._runs.command("stop")

    def stop_and_wait(self) -> bool:
        """Return whether the run has ended; a slow model may need longer."""
        self.stop()
        deadline = time.monotonic() + _START_SECONDS
        while self.is_running and time.monotonic() < deadline:
            time.sleep(0.05)
        return not self.is_running

    def set_pace(self, pace: float) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while self._is_starting() and time.monotonic() < deadline:  # it has no row to change yet
            time.sleep(0.05)
        self._runs.set_pace(pace)

    def activity(self) -> Activity:
        if self._is_starting():
            return Activity("starting", "Starting…")
        moment = self.moment()
        run, complaint = moment.last_run, self._search.complaint if self._search else ""
        if complaint and not (run and run.is_live):
            return Activity("failed", complaint)
        if run is None:
            held = wording.count(len(moment), "design") if len(moment) else "Not run yet"
            return Activity("new", held)
        return Activity.of(run, self._time_left.seconds(run, time.time()))

    # A design tried by hand

    def start_trial(self, design: Mapping[str, Any], time_limit: float | None) -> None:
        """Start `evaluate` in a process of its own, unless the study holds the design."""
        if self.moment().find(design) is not None:
            return
        with self._starting:
            if self.is_trying:
                raise ParetolensError("The last design is still being evaluated; wait for it.")
            self._trial = self._process("evaluate", design=design, time_limit=time_limit)

    @property
    def is_trying(self) -> bool:
        return self._trial is not None and self._trial.is_alive

    @property
    def trial_complaint(self) -> str:
        """Why the last trial's process ended badly, if it did."""
        return self._trial.complaint if self._trial else ""

    def end_processes(self) -> None:
        for process in (self._trial, self._search):
            if process is not None:
                process.end()

    def _is_starting(self) -> bool:
        """Whether a process has been started whose run is not in the study yet."""
        is_alive = self._search is not None and self._search.is_alive
        return is_alive and len(self.runs()) == self._runs_before

    def _process(self, action: str, **arguments: Any) -> RunProcess:
        if not self.can_run or self.path is None:
            raise ParetolensError("This study has no model to run.")
        self.editor.refuse_an_edited_model()
        model_file = None if self.has_formulas else self.editor.file
        return RunProcess(self.path, model_file, action, **arguments)
