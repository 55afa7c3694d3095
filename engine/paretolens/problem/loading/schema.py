"""The keys that a formula file may have, and plain words for a file that has others."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from paretolens.errors import ParetolensError, suggestion

Place = tuple[str, ...]


class PlacedError(ParetolensError):
    """A mistake at a place such as ("variables", "width")."""

    def __init__(self, place: Place, sentence: str) -> None:
        super().__init__(sentence)
        self.place = place


class Mistakes(ParetolensError):
    """All that is wrong with a problem, at most one for each place. It is raised when complete."""

    MOST = 200  # then the search for more ends

    def __init__(self) -> None:
        super().__init__()
        self.found: dict[Place, str] = {}
        self.entries: set[Place] = set()  # the section and name of each

    def __str__(self) -> str:
        return "\n".join(self.found.values())

    def add(self, place: Place, sentence: str) -> None:
        self.found.setdefault(place, sentence)
        self.entries.add(place[:2])
        if len(self.found) >= self.MOST:
            raise self

    @contextmanager
    def at(self, *place: str) -> Iterator[None]:
        """Note any mistake found within, and go on after the block."""
        try:
            yield
        except Mistakes:
            raise
        except ParetolensError as error:
            self.add(error.place if isinstance(error, PlacedError) else place, str(error))


@contextmanager
def at(*place: str) -> Iterator[None]:
    """Give a place to any mistake found within."""
    try:
        yield
    except ParetolensError as error:
        raise PlacedError(place, str(error)) from None


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Entry(_Table):
    unit: str = ""
    label: str = ""


class VariableEntry(Entry):
    type: Literal["real", "integer", "choice"] | None = None
    lower: float | None = None
    upper: float | None = None
    choices: list[Any] | None = None


class ObjectiveEntry(Entry):
    minimize: str | None = None
    maximize: str | None = None


class ConstraintEntry(Entry):
    formula: str | None = None
    lower: float | None = None
    upper: float | None = None


class OutputEntry(Entry):
    formula: str | None = None


class ProgramSection(_Table):
    command: list[str] = []
    input: str = ""
    template: str = ""
    output: str = ""
    files: list[str] = []
    keep: str = ""


class FormulaFile(_Table):
    name: str = ""
    description: str = ""
    by_hand: bool = False
    noisy: bool = False
    variables: dict[str, VariableEntry] = {}
    formulas: dict[str, str | float] = {}
    objectives: dict[str, ObjectiveEntry] = {}
    constraints: dict[str, ConstraintEntry] = {}
    outputs: dict[str, OutputEntry] = {}
    program: ProgramSection | None = None


_ENTRIES: dict[str, tuple[type[Entry], str]] = {
    "variables": (VariableEntry, "{ lower = 0, upper = 1 }"),
    "objectives": (ObjectiveEntry, '{ minimize = "a formula" }'),
    "constraints": (ConstraintEntry, '{ formula = "a formula", upper = 1 }'),
    "outputs": (OutputEntry, '{ formula = "a formula" }'),
}
_EXPECTED = {
    "float_type": "a number",
    "string_type": "text in quotes",
    "list_type": "a list",
    "bool_type": "true or false",
}


def validated(document: dict[str, Any], mistakes: Mistakes) -> FormulaFile:
    """Check the keys and types of a parsed file, and return it without the entries at fault.

    If a whole section is at fault, nothing else can be judged, and the mistakes are raised.
    """
    try:
        return FormulaFile.model_validate(document)
    except ValidationError as errors:
        for error in errors.errors():
            with mistakes.at():
                _refuse(error)
    sound = {key: dict(part) if isinstance(part, dict) else part for key, part in document.items()}
    for section, *within in mistakes.found:
        if section == "program" or (not within and isinstance(document[section], dict | list)):
            raise mistakes
        (sound[section] if within else sound).pop(within[0] if within else section, None)
    return FormulaFile.model_validate(sound)


def _refuse(error: Mapping[str, Any]) -> None:
    place = tuple(map(str, error["loc"]))
    key, given = place[-1], error["input"]
    if error["type"] == "extra_forbidden":
        section = _ENTRIES[place[0]][0] if place[0] in _ENTRIES else ProgramSection
        known = (FormulaFile if len(place) == 1 else section).model_fields
        raise PlacedError(place, f"There is no key {key!r}{suggestion(key, known)}")
    if place[:2] == ("program", "command"):
        raise PlacedError(
            place[:2],
            'Write this as a list of words in quotes, such as ["./solver", "input.json"]; no '
            "shell is there to split a line.",
        )
    if error["type"] == "dict_type" or place == ("program",):
        raise PlacedError(place, f"Write [{key}] once, with a line of the form name = … for each.")
    if place[0] == "formulas":
        raise PlacedError(
            place[:2], f"This must be a number or a formula in quotes, not {given!r}."
        )
    if error["type"] == "model_type":
        raise PlacedError(place, f"Write this as {key} = {_ENTRIES[place[0]][1]}.")
    if error["type"] == "literal_error":
        hint = suggestion(given, ["real", "integer", "choice"])
        raise PlacedError(place, f"There is no type {given!r}{hint}")
    raise PlacedError(
        place, f"This must be {_EXPECTED.get(error['type'], 'valid')}, not {given!r}."
    )
