"""The one door from our dashboard into the engine, beside the public names.

It is not under the release promise, and changes whenever the page needs it to. Its records are
read-only; whatever changes a study is a command of `Session`.

An open study
    `Session` takes the commands: those of a `Study`, and start, pause, stop, trial and consent.
    `session.moment()` gives a `Moment`, which answers all that the page asks. The problem too is
    taken from there, and never kept. `STANDINGS` has the name, `Look` and order of each standing.
    A moment hands out `Column`, `Quantity`, `Cell`, `Curves`, `Rule` and `Term`, and arrays.
    `session.compare` gives a `FrontComparison`.
    `moment.bench` lists each `Experiment`; entering results gives what was `Recorded`.
A run from a terminal
    `METHODS`, `check_run`, `check_export`, `cluster` and `read_results`.
Files
    `kind_of` tells what an argument names; `examples`, `locate` and `bundled` find files, and
    `write_whole` writes one. `move_study` moves a study to a path, unless that `is_taken`.
A table
    A `Table` is read from each `Source` by a `Reading`, or raises `AmbiguousNumbers`. It has a
    `TableColumn` and a proposed `Use` for each column, and makes a study.
A problem in formulas
    A `Description` is what a form says, and what is wrong with it are `Mistakes`.
    `try_formulas` gives each formula's `Tried` for a design, and `uploaded_problem` reads a file
    without trusting it. `is_usable` and `default_label` go by a name.
A revision
    `session.editor` weighs and makes the page's revisions, from a `Change` to its `Consequences`.
    What it must ask first is `Unsaid`. Words have an `OrdinalScale`, perhaps an `evident_order`;
    one that `is_missing` needs no place on it.
Numbers
    `wording` prints them and `spelled` gives them in full. A `NumberField` reads what is typed, or
    raises `UnclearNumber`.
"""

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from paretolens import wording
from paretolens.arrays import Floats, Ints, Mask
from paretolens.errors import ParetolensError
from paretolens.problem.formulas.comparisons import is_condition
from paretolens.problem.formulas.model import FormulaModel
from paretolens.problem.formulas.writer import document_of, document_text
from paretolens.problem.loading.document import default_label, is_usable, problem_of
from paretolens.problem.loading.examples import example_files as examples
from paretolens.problem.loading.examples import find_example
from paretolens.problem.loading.files import SUFFIXES, locate
from paretolens.problem.loading.problem_file import parse_formula_file
from paretolens.problem.loading.schema import Mistakes
from paretolens.problem.ordinal import OrdinalScale
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.resources import bundled
from paretolens.rules.rule import Rule
from paretolens.rules.term import Term
from paretolens.search.registry import METHODS, resolve
from paretolens.study.comparing.fronts import FrontComparison
from paretolens.study.convergence.progress import Curves
from paretolens.study.experiments.bench import Experiment
from paretolens.study.experiments.recording import Recorded
from paretolens.study.filing.moving import is_taken
from paretolens.study.filing.moving import move as move_study
from paretolens.study.revising.consequences import Consequences
from paretolens.study.revising.editor import Unsaid
from paretolens.study.revising.matching import Change
from paretolens.study.revising.orders import evident_order
from paretolens.study.running import planning
from paretolens.study.running.seeding import read as read_results
from paretolens.study.session import Session
from paretolens.study.store.database import Store
from paretolens.study.views.columns import Column
from paretolens.study.views.comparison import Cell
from paretolens.study.views.exporting import format_of as check_export
from paretolens.study.views.exporting import write as write_whole
from paretolens.study.views.moment import Moment
from paretolens.study.views.standings import STANDINGS, Look
from paretolens.tables import notices, scales, writing
from paretolens.tables.columns.cells import spelled
from paretolens.tables.columns.ordered import is_missing
from paretolens.tables.columns.typed import NumberField, UnclearNumber
from paretolens.tables.options import AmbiguousNumbers, Reading
from paretolens.tables.reading import read_sheet
from paretolens.tables.roles import Use, proposed
from paretolens.tables.sheet import Column as TableColumn
from paretolens.tables.sources import Source

__all__ = [  # noqa: RUF022 (in the groups above)
    "Session", "Moment", "FrontComparison", "STANDINGS", "Look",
    "Column", "Quantity", "Cell", "Curves", "Rule", "Term", "Floats", "Ints", "Mask",
    "Experiment", "Recorded",
    "METHODS", "check_run", "check_export", "cluster", "read_results",
    "kind_of", "examples", "locate", "bundled", "write_whole", "move_study", "is_taken",
    "Table", "Source", "Reading", "AmbiguousNumbers", "TableColumn", "Use",
    "Description", "Mistakes", "Tried", "try_formulas", "uploaded_problem",
    "is_usable", "default_label", "Change", "Consequences", "Unsaid",
    "OrdinalScale", "evident_order", "is_missing",
    "wording", "spelled", "NumberField", "UnclearNumber",
]  # fmt: skip


def check_run(method: str, **arguments: Any) -> None:
    """Refuse what `Study.run` would, before a study's file is made."""
    planning.plan(resolve(method), **arguments)


def cluster(address: str) -> AbstractContextManager[Any]:
    """Connect to a Dask scheduler, for a client that `Study.run` takes as its workers."""
    from paretolens.evaluation.cluster import connected

    return connected(address)


def kind_of(name: str) -> Literal["problem", "study", "table"] | None:
    """Tell what a command's argument is meant as, by its name or its content.

    Any other file is taken for a table, and None is for what does not exist.
    """
    if name.lower().endswith(Session.SUFFIX):
        return "study"
    path = Path(name).expanduser()
    with suppress(ParetolensError, OSError):
        if path.is_file():  # asking SQLite about a pipe would use up its first bytes
            Store.open(path)
            return "study"
    if name.lower().endswith(SUFFIXES) or find_example(name):
        return "problem"
    return "table" if os.path.exists(path) else None  # noqa: PTH110 (it never raises)


class Table:
    """A table as it was read, before anyone has said what its columns are.

    `facts` tell how the file was understood. `sheets` are those of a workbook, and `chosen` this.
    """

    def __init__(self, sources: list[Source], reading: Reading) -> None:
        self._sheet = sheet = read_sheet(sources, reading)
        self.title, self.facts, self.columns = sheet.title, sheet.facts, sheet.columns
        self.sheets, self.chosen = sheet.sheets, sheet.chosen

    def __len__(self) -> int:
        return len(self._sheet)

    def find(self, name: str) -> TableColumn:
        return self._sheet.find(name)

    def proposals(self) -> list[Use]:
        return proposed(self._sheet)

    def words(self, column: TableColumn) -> tuple[list[str], bool] | None:
        """Return a column's words, if they can be put in order, and whether that is guessed."""
        return scales.offered(column)

    def notices(self) -> list[str]:
        """Tell of what could not be read as it stands. A study made of it can say more."""
        failed = notices.failed_rows(self._sheet.failures, len(self))
        return failed + self._sheet.notices + notices.unread_cells(self.columns)

    def study(self, *, is_confirmed: bool = False, **options: Any) -> Session:
        """Take the options of `Study.from_table`. Confirming answers the notices on the reading."""
        sheet = replace(self._sheet, notices=[]) if is_confirmed else self._sheet
        return Session.from_table(sheet, **options)

    def csv(self, ids: Ints) -> bytes:
        """Return some rows as the file has them: its headers, and the cells that are no number."""
        rows = self._sheet.frame().iloc[ids].reset_index(drop=True)
        for column in self.columns:
            if column.unread:
                cells = zip(ids.tolist(), rows[column.name], strict=True)
                rows[column.name] = [column.unread.get(row, value) for row, value in cells]
        rows.columns = [column.header for column in self.columns]
        return writing.to_csv(writing.Table(self.title, rows, {}))


@dataclass(frozen=True)
class Description:
    """The content of a formula file. Formulas are arithmetic alone, so none of it runs code."""

    document: dict[str, Any]

    @classmethod
    def of(cls, problem: Problem) -> "Description":
        return cls(document_of(problem))

    def problem(
        self, stored: Mapping[str, str] | None = None, renamed: Mapping[str, str] | None = None
    ) -> Problem:
        return problem_of(self.document, "My problem", stored=stored, renamed=renamed)

    def text(self) -> str:
        return document_text(self.document)


def uploaded_problem(content: bytes, name: str) -> Problem:
    """Read a file that anyone may have sent. One that names a program is refused."""
    return parse_formula_file(content, name)


@dataclass(frozen=True)
class Tried:
    """What a name comes to. With `fails`, that is no number where the search needs one."""

    value: Any
    fails: bool
    keeps_limits: bool
    is_condition: bool


def try_formulas(problem: Problem, design: Mapping[str, Any]) -> dict[str, Tried]:
    """Evaluate every variable and formula, working values too, for one design."""
    model = problem.model
    assert isinstance(model, FormulaModel)
    inputs = {name: np.array([value]) for name, value in design.items()}
    every = FormulaModel(model.texts, model.variables, [*inputs, *model.texts])(inputs)
    limits, found = {each.name: each.limits for each in problem.constraints}, {}
    for name, values in every.items():
        value = np.ravel(values)[0]
        found[name] = Tried(
            value,
            fails=name in problem.required and not np.isfinite(value),
            keeps_limits=all(limit.beyond(value) <= 0 for limit in limits.get(name, [])),
            is_condition=name in limits and is_condition(model.texts.get(name, "")),
        )
    return found
