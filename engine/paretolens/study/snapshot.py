"""The designs of a study at one moment, and the front that follows from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from paretolens.arrays import Floats, Ints, Mask
from paretolens.errors import ParetolensError
from paretolens.evaluation.ledger import WITH_RESULT, Status, measurements_of
from paretolens.evaluation.repeats import Measurement
from paretolens.front.chain import even_chain
from paretolens.front.dominance import is_nondominated, leads_by_noise
from paretolens.front.spread import Spread, spread
from paretolens.problem.naming import NAMED_BY, Names, name_column
from paretolens.problem.problem import Problem
from paretolens.problem.quantity import Quantity
from paretolens.study.log.aside import Aside
from paretolens.study.log.notebook import Request
from paretolens.study.log.reader import LogReader, Scattered
from paretolens.study.noise.learning import Estimate, Learning
from paretolens.study.revising.history import History


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Every array is indexed by design id. A snapshot never changes, so threads may share it.

    It is the view under the last revision of `history`. `rewrites` counts the times that designs
    were entered again: while it and the revision stay the same, a study only grows.

    `learning` has the outputs as they were measured. Of a noisy problem, `outputs` and `status`
    go by the `estimates`, and so does all that follows from them.
    """

    problem: Problem
    front_size: int
    status: NDArray[np.int8]
    run: NDArray[np.int32]
    outputs: dict[str, NDArray[Any]]
    errors: dict[int, str]
    history: History
    rewrites: int
    aside: Aside
    _variables: Callable[[], Floats]
    learning: Learning
    estimates: dict[str, Estimate] = field(default_factory=dict)
    _requests: tuple[Request, ...] = ()
    _has_work_by_hand: bool = False
    _beaten: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    _lost: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    @classmethod
    def take(
        cls,
        log: LogReader,
        front_size: int,
        earlier: "Snapshot | None",
        variables: Callable[[], Floats] | None = None,
    ) -> "Snapshot":
        """Picture the log. Designs that an `earlier` snapshot found beaten are not ranked again.

        `variables` stands in for the log's own.
        """
        ledger, rows, variables = log.ledger, slice(log.ledger.length), variables or log.variables
        status, ledger.shared = _with_shelved(ledger.status[rows], log.shelved), True
        status[log.aside.marks(ledger.length) & (status > 0)] = Status.SET_ASIDE
        outputs = {name: values[rows] for name, values in ledger.outputs.items()}
        placed = partial(_placed, variables, status)
        snapshot = cls(
            ledger.problem,
            front_size,
            status,
            ledger.run[rows],
            outputs,
            ledger.errors,
            log.history,
            ledger.rewrites,
            log.aside,
            variables,
            Learning(ledger.problem, status, outputs, ledger.measurements, placed),
            _requests=log.requests,
            _has_work_by_hand=log.is_by_hand,
            _lost=np.flatnonzero(log.shelved),
        )
        if ledger.problem.noisy:
            return snapshot._estimated()
        if earlier is None or earlier.rewrites != ledger.rewrites:
            return snapshot
        return replace(snapshot, _beaten=earlier.__dict__.get("dominated", earlier._beaten))

    def _estimated(self) -> "Snapshot":
        """Every result changes the estimates of others, so each counts as a rewrite. A design that
        has lost its variables has no estimate, and its one draw must not beat those that have.
        """
        estimates, status = self.learning.estimates(), self.status.copy()
        outputs = self.outputs | {name: estimate.value for name, estimate in estimates.items()}
        rewrites = self.rewrites + int(np.isin(status, WITH_RESULT).sum())
        judged = replace(
            self,
            outputs=outputs,
            status=status,
            estimates=estimates,
            rewrites=rewrites,
            _beaten=self._lost,
        )
        ids = np.flatnonzero(np.isin(status, WITH_RESULT))
        status[ids] = np.where((judged.excess(ids) > 0).any(axis=1), Status.INFEASIBLE, Status.OK)
        return judged

    def until(self, end: int) -> "Snapshot":
        """Return the study as it stood when it held only the ids below `end`."""
        if end >= len(self.status):
            return self
        outputs = {name: values[:end] for name, values in self.outputs.items()}
        return replace(
            self,
            status=self.status[:end],
            run=self.run[:end],
            outputs=outputs,
            _beaten=self.ids[:0],
            _lost=self.ids[:0],
        )

    def with_lost(self) -> "Snapshot":
        """Return the view whose front takes in designs that have lost their variables."""
        return replace(self, _lost=self._lost[:0]) if len(self._lost) else self

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, design: object) -> bool:
        return (
            isinstance(design, int | np.integer)
            and 0 <= int(design) < len(self.status)
            and self.status[design] != Status.ABSENT
        )

    def checked(self, design: Any) -> int:
        """Return a design's id as an int, or refuse one that the study does not hold."""
        if isinstance(design, bool) or design not in self:
            shown = design.item() if isinstance(design, np.generic) else design
            raise ParetolensError(f"The study has no design with the id {shown!r}.")
        return int(design)

    def all_checked(self, ids: Any) -> list[int]:
        """Return each id once, of one design, of several, or of a frame's rows."""
        asked = ids.index if hasattr(ids, "columns") else ids
        is_list = isinstance(asked, Iterable) and not isinstance(asked, str)
        return list(dict.fromkeys(map(self.checked, asked if is_list else [asked])))

    @cached_property
    def is_table(self) -> bool:
        """Whether the designs are a table's rows, and no model can make more."""
        return (
            not (self.history.current.source or self.run.any() or self.is_by_hand) and len(self) > 0
        )

    @property
    def is_by_hand(self) -> bool:
        """Whether a person is the model: there is no other, and it is no mere table."""
        if self.history.current.source or not self.problem.variables:
            return False
        return self._has_work_by_hand or len(self) == 0

    @cached_property
    def due(self) -> list[Request]:
        """The experiments that wait for a result, in the order in which to make them."""
        present = (each for each in self._requests if each.design in self)
        return [each for each in present if self.status[each.design] != Status.SET_ASIDE]

    def measurements_of(self, design: int) -> tuple[Measurement, ...]:
        held = self.learning
        return measurements_of(design, held.measurements, held.status, held.outputs, self.errors)

    @cached_property
    def ids(self) -> Ints:
        return np.flatnonzero(self.status)

    def having(self, status: Status) -> Ints:
        return np.flatnonzero(self.status == status)

    @property
    def X(self) -> Floats:
        """The codes, a row per id. In a thinned study it is a `Scattered`: only index it."""
        X: Floats | Scattered = self._variables()
        end = len(self.status)
        return cast(Floats, X.until(end)) if isinstance(X, Scattered) else X[:end]

    def has_variables(self, ids: Ints) -> Mask:
        """Mark the designs whose variables are kept: all, unless the study is very large."""
        X: Floats | Scattered = self._variables()
        return X.holds(ids) if isinstance(X, Scattered) else np.ones(len(ids), dtype=bool)

    @cached_property
    def whole(self) -> Ints:
        """The ids of the designs whose variables are kept, and are in range."""
        return self.ids[self.has_variables(self.ids) & (self.status[self.ids] != Status.SET_ASIDE)]

    def objectives(self, ids: Ints) -> Floats:
        """Return the minimised objectives of some designs."""
        return self.problem.minimized({n: self.outputs[n][ids] for n in self.problem.required})

    def excess(self, ids: Ints) -> Floats:
        return self.problem.excess({n: self.outputs[n][ids] for n in self.problem.required})

    @cached_property
    def dominated(self) -> Ints:
        """The feasible designs that another feasible one beats."""
        feasible = self.status == Status.OK
        is_open = feasible.copy()
        is_open[self._beaten] = False
        contenders = np.flatnonzero(is_open)
        unbeaten = contenders[is_nondominated(self.objectives(contenders))]
        if self.estimates:
            unbeaten = unbeaten[~leads_by_noise(self.objectives(unbeaten), self._margins(unbeaten))]
        feasible[unbeaten] = False
        return np.flatnonzero(feasible)

    def _margins(self, ids: Ints) -> Floats:
        found = (self.estimates.get(objective.name) for objective in self.problem.objectives)
        margins = [np.zeros(len(ids)) if each is None else each[ids].margin for each in found]
        return np.nan_to_num(np.column_stack(margins))

    @cached_property
    def nondominated(self) -> Ints:
        """The other feasible ones, less any whose variables a crowded front had no room for."""
        unbeaten = self.status == Status.OK
        unbeaten[self.dominated] = unbeaten[self._lost] = False
        return np.flatnonzero(unbeaten)

    @cached_property
    def edges(self) -> dict[str, tuple[int, tuple[float, float]]]:
        """For `Column.edges` to keep its last answer in, by column, with a digest of the ids."""
        return {}

    @cached_property
    def spread(self) -> Spread:
        """How the front was chosen; its rows count within `nondominated`."""
        return spread(self.objectives(self.nondominated), self.front_size)

    @cached_property
    def front(self) -> Ints:
        """At most `front_size` non-dominated designs, best first in the first objective.

        They are the archiver's choice, unless that many lie along a curve at equal distances.
        """
        F = self.objectives(self.nondominated)
        chain = even_chain(F, self.spread.candidates, self.front_size)
        return self.nondominated[self.spread.members if chain is None else chain]

    def nearest_misses(self, count: int) -> Ints:
        """Return the infeasible designs that break their limits least."""
        ids = self.having(Status.INFEASIBLE)
        return ids[np.argsort(np.maximum(self.excess(ids), 0).sum(axis=1), kind="stable")[:count]]

    def find(self, codes: Floats) -> Ints:
        """Return the ids of the designs with exactly these variables."""
        X, matches = self.X, self.whole
        for column, code in enumerate(codes):
            matches = matches[X[matches, column] == code]
        return matches

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """Every column by name: variables, objectives, constraints, then other outputs."""
        found = self.problem.quantities
        return found | {name: Quantity(name) for name in self.outputs if name not in found}

    def values(self, name: str, ids: Ints) -> NDArray[Any]:
        """Return a column in the user's own terms, with NaN for a variable that was not kept."""
        if name in self.outputs:
            return self.outputs[name][ids]
        column = self._columns[name]
        values = self.problem.variables[column].decode(self._variables()[ids, column])
        if (uncoded := self.aside.uncoded.get(name)) and not uncoded.keys().isdisjoint(
            ids.tolist()
        ):
            given = [uncoded.get(*pair) for pair in zip(ids.tolist(), values.tolist(), strict=True)]
            values = np.array(given, dtype=object if {str, bool} & set(map(type, given)) else float)
        is_held = self.has_variables(ids)
        return values if is_held.all() else np.where(is_held, values, np.nan)

    def settings(self, design: int) -> dict[str, Any]:
        """Return one design's variables in the user's own terms."""
        ids = np.array([design])
        return {v.name: self.values(v.name, ids).tolist()[0] for v in self.problem.variables}

    def cells(self, name: str, ids: Ints) -> NDArray[Any]:
        """Return a column as a table has it: with words, where `values` has their numbers."""
        scale, values = self.quantities[name].scale, self.values(name, ids)
        return scale.cells(values) if scale and not scale.is_implied else values

    @cached_property
    def names(self) -> Names:
        """What a table calls its rows. `Shortlist.names` adds the names that the person gave."""
        if self.history.current.source:
            return Names()
        first = self.ids[:NAMED_BY]
        if self.is_by_hand:  # only the rows of a table that it began with have names
            by_hand = [d for d, held in self.learning.measurements.items() if held[0].is_by_hand]
            first = np.setdiff1d(first, [*by_hand, *self.having(Status.PENDING)]).astype(np.int64)
        columns = self.outputs if self.is_by_hand else self.quantities
        samples = {name: self.values(name, first) for name in columns}
        column = name_column({n: v.tolist() for n, v in samples.items() if v.dtype == object})
        if column is None:
            return Names()
        cells = np.full(len(self.status), None, dtype=object)
        cells[self.ids] = self.values(column, self.ids)
        return Names(column, cells.tolist())

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {variable.name: column for column, variable in enumerate(self.problem.variables)}


def _placed(variables: Callable[[], Floats], status: NDArray[np.int8]) -> tuple[Ints, Floats]:
    ids = np.flatnonzero((status > 0) & (status != Status.SET_ASIDE))
    X: Floats | Scattered = variables()
    ids = ids[X.holds(ids)] if isinstance(X, Scattered) else ids
    is_whole = np.isfinite(codes := X[ids]).all(axis=1)
    return ids[is_whole], codes[is_whole]


def _with_shelved(status: NDArray[np.int8], shelved: NDArray[np.int8]) -> NDArray[np.int8]:
    status, known = status.copy(), min(len(status), len(shelved))
    status[:known] |= shelved[:known]
    return status
