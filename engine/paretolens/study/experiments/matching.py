"""Find which design and which of its measurements each entry is, and what it changes.

A row of a lab sheet is known by its id and number, or else by its settings and values. So rows
that the study holds change nothing, a changed one is a correction, and a further one is a repeat.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from paretolens import wording
from paretolens.errors import ParetolensError
from paretolens.evaluation.ledger import Status
from paretolens.evaluation.repeats import CANCELLED, Measurement, entered
from paretolens.problem.quantity import as_number, as_numbers
from paretolens.problem.variables import Choice, Variable
from paretolens.study.experiments.entries import Entry
from paretolens.study.snapshot import Snapshot

Kind = Literal["result", "own", "repeat", "correction", "failure", "cancellation"]
_SAME, _FAR = 1e-9, 0.15  # of a variable's range


@dataclass(frozen=True)
class Change:
    """A measurement to store, with all the settings of its design. It may replace `old`."""

    kind: Kind
    design: int
    settings: Mapping[str, Any]
    measurement: Measurement
    old: Measurement | None = None
    place: str = ""


class Matcher:
    """Unless `from_sheet`, each entry is meant as news, however like an earlier one it is."""

    def __init__(self, snapshot: Snapshot, *, from_sheet: bool) -> None:
        self.changes: list[Change] = []
        self.notices: list[str] = []
        self.refusals: list[str] = []
        self.unchanged = self.blank = 0
        self._snapshot, self._from_sheet = snapshot, from_sheet
        self._variables = snapshot.problem.variables
        self._next_id = len(snapshot.status)
        self._held: dict[int, tuple[Measurement, ...]] = {}
        self._settings: dict[int, dict[str, Any]] = {}  # of the designs that are new, or moved
        self._claimed: set[tuple[int, int]] = set()
        self._tickets = Counter[tuple[int | None, int | None]]()
        self._staying: set[int] = set()
        self._ids = snapshot.ids[snapshot.has_variables(snapshot.ids)]

    def take(self, entries: Sequence[Entry]) -> None:
        problem = self._snapshot.problem
        entries = [self._with_known_id(entry) for entry in entries]
        self._staying = {e.design for e in entries if e.design is not None and self._is_exact(e)}
        filled = [e for e in entries if not e.is_blank(problem) or self._amends(e)]
        self.blank = len(entries) - len(filled)
        self._tickets.update((entry.design, entry.number) for entry in filled)
        for by_number in (True, False) if self._from_sheet else ():
            filled = [entry for entry in filled if not self._claims(entry, by_number=by_number)]
        for entry in filled:
            try:
                self._enter(entry)
                self.notices += [f"{_at(entry)}{remark}." for remark in entry.remarks]
            except ParetolensError as error:
                if not self._from_sheet:
                    raise
                self.refusals.append(f"{entry.place}: {error}")

    def _amends(self, entry: Entry) -> bool:
        """Whether it changes a setting or a note of a measurement, and leaves the results."""
        held = () if self._from_sheet or entry.design is None else self._measurements(entry.design)
        return any(each.number == entry.number and each.values for each in held)

    def _with_known_id(self, entry: Entry) -> Entry:
        """People number their own experiments on from ours, and sort a sheet without its ids."""
        if entry.design is not None and entry.design not in self._snapshot:
            return replace(entry, design=None, number=None)
        if entry.design is None or not self._from_sheet or self._is_exact(entry):
            return entry
        found = self._found(entry)
        if not any(each.design == found for each in self._snapshot.due):
            return entry
        if not entry.is_blank(self._snapshot.problem):
            self.notices.append(
                f"{entry.place} has the settings of design {found}, and counts as that."
            )
        return replace(entry, design=found, number=None)

    def _claims(self, entry: Entry, *, by_number: bool) -> bool:
        """Take a row for a measurement with the same results that no other row stands for.

        It may add to it, or change a note.
        """
        if (design := self._found(entry)) is None:
            return False
        has_ticket = entry.number is not None and design == entry.design
        is_only_one = has_ticket and self._tickets[design, entry.number] == 1
        for held in self._measurements(design):
            fits = has_ticket and held.number == entry.number if by_number else not is_only_one
            if not fits or (design, held.number) in self._claimed:
                continue
            versions = (held, *held.replaced)
            if not any(self._agrees(version, entry) for version in versions):
                continue
            if not self._agrees(held, entry):
                self.notices.append(
                    f"{entry.place} is as it was before a correction, which stands."
                )
            elif not any(version.says(entry.values, entry.error) for version in versions):
                self._enter(replace(entry, design=design, number=held.number))
                return True
            self._claimed.add((design, held.number))
            self.unchanged += 1
            return True
        return False

    def _agrees(self, held: Measurement, entry: Entry) -> bool:
        names = (each.name for each in self._snapshot.problem.measured)
        shared = {n: entry.values[n] for n in names if n in entry.values and n in held.values}
        return bool(shared or entry.error) and held.says(shared, entry.error)

    def _enter(self, entry: Entry) -> None:
        design, is_new = self._placed(entry)
        held = self._measurements(design)
        number = self._number(entry, design)
        old = next((each for each in held if each.number == number), None)
        values = dict(entry.values) if old is None else {**old.values, **entry.values}
        new = Measurement(number, values, entry.error, is_by_hand=True)
        kind: Kind = "repeat" if any(not each.error for each in held) else "result"
        if entry.error:
            kind = "cancellation" if entry.error == CANCELLED else "failure"
        elif old is not None:
            kind = "correction"
        elif is_new:
            kind = "own"
        self._claimed.add((design, number))
        self._held[design] = entered(held, new)
        self.changes.append(Change(kind, design, self._settings_of(design), new, old, entry.place))

    def _number(self, entry: Entry, design: int) -> int:
        """Without a number of its own, an entry is the measurement due, or a further one."""
        if design == entry.design and entry.number and (design, entry.number) not in self._claimed:
            return entry.number
        taken = {each.number for each in self._measurements(design)}
        taken |= {number for other, number in self._tickets if other == design and number}
        due = [each.number for each in self._snapshot.due if each.design == design]
        unmet = [number for number in due if number not in taken]
        is_copy = design == entry.design and entry.number is not None
        return unmet[0] if unmet and not is_copy else max([0, *taken, *due]) + 1

    def _placed(self, entry: Entry) -> tuple[int, bool]:
        """Return the entry's design, and whether it is a new one.

        A setting that was not met moves the design, unless that has other measurements.
        """
        meant, found = entry.design, self._found(entry)
        if meant is not None and found == meant:
            return meant, False
        settings = ({} if meant is None else self._settings_of(meant)) | dict(entry.settings)
        for variable in (v for v in self._variables if v.name not in settings):
            raise ParetolensError(
                f"It needs the id of an experiment, or else a value for {variable.title}."
            )
        stands_in = (
            meant is not None and meant not in self._staying and self._is_near(meant, settings)
        )
        if meant is not None and stands_in:
            self._staying.add(meant)
            others = [m for m in self._measurements(meant) if m.number != entry.number]
            if found is None and all(each.error for each in others):
                self.notices.append(
                    f"{_at(entry)}design {meant} was made with {self._departures(meant, settings)}."
                )
                self._settings[meant] = settings
                return meant, False
        design = self._next_id if found is None else found
        if found is None:
            self._settings[design], self._next_id = settings, design + 1
        if meant is not None:
            self.notices.append(
                f"{_at(entry)}the settings are not those of design {meant}, so it counts as "
                f"design {design}."
            )
            self._call_off(meant if stands_in else None, entry)
        return design, found is None

    def _call_off(self, design: int | None, entry: Entry) -> None:
        """An experiment that was made with other settings is no longer due with its own."""
        due = (each for each in self._snapshot.due if each.design == design)
        if request := next((each for each in due if entry.number in (None, each.number)), None):
            off = Measurement(request.number, error=CANCELLED, is_by_hand=True)
            self._claimed.add((request.design, request.number))
            self._held[request.design] = entered(self._measurements(request.design), off)
            self.changes.append(
                Change("cancellation", request.design, self._settings_of(request.design), off)
            )

    def _found(self, entry: Entry) -> int | None:
        """Return the design with just these settings: the entry's own, if that has them."""
        if entry.design is not None and self._is_exact(entry):
            return entry.design
        wanted = ({} if entry.design is None else self._settings_of(entry.design)) | dict(
            entry.settings
        )
        if len(wanted) < len(self._variables):
            return None
        ids = self._ids
        for variable in self._variables:
            ids = ids[
                _distances(
                    variable, self._snapshot.values(variable.name, ids), wanted[variable.name]
                )
                <= _SAME
            ]
        designs = dict.fromkeys([*ids.tolist(), *self._settings])
        return next(
            (design for design in designs if self._apart(design, wanted).max() <= _SAME), None
        )

    def _is_exact(self, entry: Entry) -> bool:
        return (
            entry.design is not None
            and self._apart(entry.design, entry.settings).max(initial=0) <= _SAME
        )

    def _is_near(self, design: int, settings: Mapping[str, Any]) -> bool:
        """With many settings far off, the row is another experiment, or of another study."""
        return (self._apart(design, settings) > _FAR).sum() <= max(1, len(self._variables) // 3)

    def _apart(self, design: int, settings: Mapping[str, Any]) -> np.ndarray:
        own = self._settings_of(design)
        given = (v for v in self._variables if v.name in settings)
        return np.array(
            [_distances(v, np.array([own[v.name]], object), settings[v.name])[0] for v in given]
        )

    def _departures(self, design: int, settings: Mapping[str, Any]) -> str:
        own, apart = self._settings_of(design), self._apart(design, settings)
        said = []
        for variable, distance in zip(self._variables, apart, strict=True):
            made, planned = (_shown(values[variable.name]) for values in (settings, own))
            if distance > _SAME:
                made = wording.with_unit(made, variable)
                said.append(f"{wording.in_sentence(variable)} {made} in place of {planned}")
        return wording.listing(said)

    def _settings_of(self, design: int) -> dict[str, Any]:
        if design in self._settings:
            return self._settings[design]
        return self._snapshot.settings(design)

    def _measurements(self, design: int) -> tuple[Measurement, ...]:
        if design not in self._held:
            is_held = design in self._snapshot and self._snapshot.status[design] != Status.HINT
            self._held[design] = in_words(self._snapshot, design) if is_held else ()
        return self._held[design]


def in_words(snapshot: Snapshot, design: int) -> tuple[Measurement, ...]:
    """Return a design's measurements as they are written: with words, and no formula's value."""
    problem = snapshot.problem

    def written(each: Measurement) -> Measurement:
        values = {
            name: problem.scales[name].word(value) if name in problem.scales else value
            for name, value in each.values.items()
            if name not in problem.formulas
        }
        return replace(each, values=values, replaced=tuple(map(written, each.replaced)))

    return tuple(map(written, snapshot.measurements_of(design)))


def _distances(variable: Variable, values: np.ndarray, value: Any) -> np.ndarray:
    """Return how far values are from one, in ranges of the variable. Labels are 0 or 1 apart."""
    if (number := as_number(value)) is None:
        return (values != value).astype(float)
    ends = variable.choices if isinstance(variable, Choice) else (variable.lower, variable.upper)
    width = np.ptp(as_numbers(np.array(ends, dtype=object)))
    return np.nan_to_num(
        np.abs(as_numbers(values) - number) / (width if width > 0 else 1.0), nan=1.0
    )


def _shown(value: Any) -> str:
    return str(value) if as_number(value) is None else wording.number(value, digits=12)


def _at(entry: Entry) -> str:
    return f"{entry.place}: " if entry.place else "Note that "
