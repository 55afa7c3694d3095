"""A problem as the text in a form's fields, its formula file, and what it gives for one design."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from paretolens import Choice, Integer, ParetolensError, Problem, Real
from paretolens.frontend import (
    Description,
    Mistakes,
    NumberField,
    Tried,
    is_usable,
    spelled,
    try_formulas,
    wording,
)

Row = dict[str, str]
Place = tuple[str, ...]
SECTIONS = ("variables", "formulas", "objectives", "constraints", "outputs")
MOST_ROWS = 200
NUMBER_FIELDS = {
    "lower": "The lower end",
    "upper": "The upper end",
    "trial": "The trial value",
    "choices": "A choice",
}
_PRESET = ("type", "direction", "was")  # fields that hold something even in an untouched row
_UNUSABLE = "Begin a name with a letter, and use only letters, digits, spaces and _."
# Where the engine speaks of a file's keys, the form speaks of its own fields.
_OWN_WORDS = {
    "needs a lower limit": "Fill in “At least”, “At most” or both, or write a comparison.",
    "This needs formula =": "Give its formula, or the name of a value above.",
    "the bounds beside it": "The formula is a comparison, and “At least” or “At most” says "
    "something else; empty those, or remove the comparison.",
    "already used under|is used twice": "Another row has this name; give this one its own.",
}


@dataclass(frozen=True)
class Form:
    """`rows` holds each section's rows, and a row the text of its fields.

    With `by_hand`, or if there is no formula at all, what has no formula is measured.
    """

    name: str
    description: str
    rows: dict[str, list[Row]]
    by_hand: bool = False
    noisy: bool = False

    @classmethod
    def of(cls, problem: Problem, most_rows: float = MOST_ROWS) -> "Form":
        document = Description.of(problem).document
        rows = {s: [_row(name, entry) for name, entry in document[s].items()] for s in SECTIONS}
        if sum(map(len, rows.values())) > most_rows:
            raise ParetolensError(
                f"The form holds {MOST_ROWS} rows; open a larger problem from the start page."
            )
        return cls(problem.name, problem.description, rows, problem.model is None, problem.noisy)

    def problem(
        self,
        stored: Mapping[str, str] | None = None,
        renamed: Mapping[str, str] | None = None,
        mistakes: Mistakes | None = None,
    ) -> Problem:
        """Raise `Mistakes` by (section, row number), and by () for the form as a whole.

        With `stored`, a row needs no formula if it names one of those columns. Any
        `mistakes` that are known already are raised with the rest.
        """
        mistakes = mistakes or Mistakes()
        document, positions = self._read(mistakes, has_formulas=stored is None)
        for section, lacking in (("variables", "a variable"), ("objectives", "an objective")):
            if not document[section] and (stored is None or section == "objectives"):
                mistakes.add((), f"Add {lacking}.")
        with mistakes.at():
            try:
                problem = Description(document).problem(stored, renamed)
            except Mistakes as theirs:
                for place, sentence in theirs.found.items():
                    _note(mistakes, positions.get(place[:2], ()), _in_own_words(sentence))
        if mistakes.found:
            raise mistakes
        return problem

    def text(self) -> str:
        document, _ = self._read(mistakes := Mistakes(), has_formulas=True)
        if mistakes.found:
            raise ParetolensError("Fix the rows that are marked, then save.")
        return Description(document).text()

    @property
    def _has_a_formula(self) -> bool:
        return any(row.get("formula", "").strip() for rows in self.rows.values() for row in rows)

    def _read(
        self, mistakes: Mistakes, *, has_formulas: bool
    ) -> tuple[dict[str, Any], dict[Place, Place]]:
        """Return the content of the formula file, and the row of each of its entries.

        Empty rows are left out. What is at fault has a stand-in, so that the rest can be checked.
        """
        document: dict[str, Any] = {"name": self.name.strip(), "description": self.description}
        is_by_hand = self.by_hand or (has_formulas and not self._has_a_formula)
        document |= {
            key: True for key, is_so in (("by_hand", is_by_hand), ("noisy", self.noisy)) if is_so
        }
        positions: dict[Place, Place] = {}
        for section in SECTIONS:
            document[section] = entries = dict[str, Any]()
            for position, given in enumerate(self.rows[section]):
                row = {key: text.strip() for key, text in given.items() if text.strip()}
                if not set(row) - set(_PRESET):
                    continue
                name, faults = row.get("name", ""), list[str]()
                is_repeated = name in entries or (
                    section == "outputs"
                    and name in document["objectives"] | document["constraints"]
                )
                if not name or is_repeated:
                    name = f"unnamed {section} {position}"
                    faults.append("Give this row a name of its own.")
                elif has_formulas and section in SECTIONS[:2] and not is_usable(name):
                    name = f"unnamed {section} {position}"
                    faults.append(_UNUSABLE)
                if (is_by_hand or not has_formulas) and section == "objectives":
                    row.setdefault("formula", name if name == row.get("name") else "0")
                entries[name] = _entry(section, row, faults)
                positions[section, name] = section, str(position)
                for fault in faults:
                    _note(mistakes, (section, str(position)), fault)
        return document, positions


@dataclass(frozen=True)
class Trial:
    """What a form gives for one design: a text for each row, and a sentence for the whole."""

    sentence: str
    is_ready: bool = False
    results: dict[tuple[str, int], str] = field(default_factory=dict)
    faults: dict[tuple[str, int], str] = field(default_factory=dict)

    @classmethod
    def of(cls, mistakes: Mistakes) -> "Trial":
        faults = {(at[0], int(at[1])): text for at, text in mistakes.found.items() if at}
        rows = "row that is" if len(faults) == 1 else f"{len(faults)} rows that are"
        said = [mistakes.found.get((), ""), f"Fix the {rows} marked." * bool(faults)]
        return cls(" ".join(said).strip(), faults=faults)


def try_out(form: Form) -> Trial:
    """Check the form, and evaluate it at the trial values; those left empty are mid-range."""
    try:
        problem = form.problem()
        design = _design(form, problem)
    except Mistakes as mistakes:
        return Trial.of(mistakes)
    if problem.model is None:
        return _by_hand(form, problem)
    tried, results = try_formulas(problem, design), {}
    for section in SECTIONS:
        for position, row in enumerate(form.rows[section]):
            if (found := tried.get(row.get("name", "").strip())) is None:
                continue
            results[section, position] = _result(found, is_limit=section == "constraints")
    sentence = "The problem is in order, and a trial design is evaluated."
    if any(found.fails for found in tried.values()):
        sentence += " It would fail: a result is not a number."
    elif not all(found.keeps_limits for found in tried.values()):
        sentence += " It breaks a limit, which a search copes with."
    return Trial(sentence, True, results)


def _by_hand(form: Form, problem: Problem) -> Trial:
    measured = {quantity.name for quantity in problem.measured}
    results = {
        (section, position): "you measure it"
        for section in SECTIONS[2:]
        for position, row in enumerate(form.rows[section])
        if row.get("name", "").strip() in measured
    }
    if not measured:
        return Trial("Everything has a formula, so nothing is left to measure; choose “Formulas”.")
    return Trial(
        "The problem is in order. You will be told which experiments to make.", True, results
    )


def _result(found: Tried, *, is_limit: bool) -> str:
    shown = f"= {wording.cell(found.value)}"
    if found.fails:
        return f"{shown} (not a number)"
    if not is_limit:
        return shown
    if found.keeps_limits:
        return f"{shown} ✓"
    if found.is_condition:
        return f"{shown} ✗ must be {'false' if found.value else 'true'}"
    return f"{shown} ✗ beyond"


def _design(form: Form, problem: Problem) -> dict[str, Any]:
    variables, design, mistakes = {v.name: v for v in problem.variables}, {}, Mistakes()
    for position, row in enumerate(form.rows["variables"]):
        if variable := variables.get(row.get("name", "").strip()):
            with mistakes.at("variables", str(position)):
                design[variable.name] = _trial_value(variable, row.get("trial", "").strip())
    if mistakes.found:
        raise mistakes
    return design


def _trial_value(variable: Real | Integer | Choice, text: str) -> Any:
    if isinstance(variable, Choice):
        value = (
            _number(NUMBER_FIELDS["trial"], text, variable.unit)
            if text and variable.ordered
            else text
        )
        if text and value not in variable.choices:
            raise ParetolensError(f"The trial value {text} is not among the choices.")
        return value if text else variable.choices[len(variable.choices) // 2]
    middle = variable.lower / 2 + variable.upper / 2
    number = _number(NUMBER_FIELDS["trial"], text, variable.unit) if text else middle
    if not variable.lower <= number <= variable.upper:
        raise ParetolensError(f"The trial value {text} is outside the range.")
    return round(number) if isinstance(variable, Integer) else number


def _note(mistakes: Mistakes, place: Place, sentence: str) -> None:
    """A row is told of all its mistakes, but not of one that follows from a stand-in."""
    if place not in mistakes.found:
        mistakes.add(place, sentence)
    elif place and sentence not in _OWN_WORDS.values():
        mistakes.found[place] += f" {sentence}"


def _in_own_words(sentence: str) -> str:
    sentence = re.sub(r", unnamed \w+ \d+|unnamed \w+ \d+, ", "", sentence)
    return next(
        (own for theirs, own in _OWN_WORDS.items() if re.search(theirs, sentence)), sentence
    )


def _entry(section: str, row: Row, faults: list[str]) -> Any:
    entry: dict[str, Any] = {}
    if section == "variables" and row.get("type") == "choice":
        entry = {"choices": _choices(row, faults)}
    elif section == "variables":
        entry = {"type": "integer"} if row.get("type") == "integer" else {}
        entry |= {"lower": 0, "upper": 1} | _ends(row, faults, ("From", "To"))
        if not {"lower", "upper"} <= set(row):
            faults.append("Give both ends of its range.")
    elif section == "constraints":
        entry = _ends(row, faults, ("At least", "At most"))
    if section in ("formulas", "objectives") and "formula" not in row:
        faults.append("Give its formula.")
        row = row | {"formula": "0"}
    if section == "formulas":
        return row["formula"]
    if "formula" in row and section != "variables":
        key = row.get("direction", "minimize") if section == "objectives" else "formula"
        entry = {key: row["formula"]} | entry
    return entry | {key: row[key] for key in ("unit", "label") if key in row}


def _ends(row: Row, faults: list[str], titles: tuple[str, str]) -> dict[str, float]:
    """Return the ends that are filled in, or none if there is anything wrong with them."""
    ends, before = {}, len(faults)
    for end, title in zip(("lower", "upper"), titles, strict=True):
        try:
            if end in row:
                is_whole = row.get("type") == "integer" and title in ("From", "To")
                ends[end] = _number(f"“{title}”", row[end], row.get("unit", ""), is_whole)
        except ParetolensError as error:
            faults.append(str(error))
    if len(ends) == 2 and ends["lower"] > ends["upper"]:
        faults.append(f"“{titles[0]}” is above “{titles[1]}”.")
    is_half = len(ends) == 1 and titles[0] == "From"
    return ends if len(faults) == before and not is_half else {}


def _choices(row: Row, faults: list[str]) -> list[Any]:
    try:
        field = NumberField(NUMBER_FIELDS["choices"], row.get("unit", ""))
        return field.read_choices(row.get("choices", ""))
    except ParetolensError as error:
        faults.append(str(error))
        return [0]


def _row(name: str, entry: Any) -> Row:
    if not isinstance(entry, dict):
        return {"name": name, "formula": entry}
    row = {"name": name, "type": "real"}
    for key, value in entry.items():
        if key in ("minimize", "maximize"):
            row |= {"direction": key, "formula": "" if value == name else value}
        elif key == "choices":
            row |= {"type": "choice", key: choices_text(value)}
        else:
            row[key] = spelled(value)
    return row


def choices_text(choices: Sequence[Any]) -> str:
    return ", ".join(
        json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else spelled(value)
        for value in choices
    )


def _number(what: str, text: str, unit: str, is_whole: bool = False) -> float:
    """A whole number is written to the file as one."""
    number = float(NumberField(what, unit, whole=is_whole).read(text) or 0)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
