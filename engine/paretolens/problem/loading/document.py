"""Build a problem from the content of a formula file or a form, and find all its mistakes."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from paretolens.errors import ParetolensError, suggestion
from paretolens.problem.formulas import language, spreadsheet
from paretolens.problem.formulas.comparisons import Bounded, Definitions, is_condition
from paretolens.problem.formulas.model import FormulaError, FormulaModel
from paretolens.problem.formulas.typed import Vocabulary
from paretolens.problem.goals import Constraint, Maximize, Minimize, Objective
from paretolens.problem.loading.program_section import program_model
from paretolens.problem.loading.schema import (
    ConstraintEntry,
    Entry,
    FormulaFile,
    Mistakes,
    ObjectiveEntry,
    VariableEntry,
    validated,
)
from paretolens.problem.problem import Model, Problem
from paretolens.problem.quantity import Quantity
from paretolens.problem.variables import Choice, Integer, Real, Variable

MOST_ENTRIES = 5000  # in each section


def problem_of(
    document: dict[str, Any],
    stem: str,
    path: Path | None = None,
    *,
    stored: Mapping[str, str] | None = None,
    renamed: Mapping[str, str] | None = None,
) -> Problem:
    """Build the problem of a parsed file. Mistakes that have a place are raised as `Mistakes`.

    With `stored`, the problem has no model of its own: it may take up those columns of a study,
    given by name with their units, and compute further ones from them. Formulas may still use the
    old names in `renamed`.
    """
    for section, entries in document.items():
        if isinstance(entries, dict) and len(entries) > MOST_ENTRIES:
            raise ParetolensError(
                f"It has {len(entries):,} {section}, and a problem file may have {MOST_ENTRIES:,}; "
                "write a larger problem in Python."
            )
    mistakes = Mistakes()
    file = validated(document, mistakes)
    if file.program is not None and path is None:
        raise ParetolensError(
            "It names a program to run, which an upload may not do; if you trust the file, give "
            "its path to the command paretolens open."
        )
    if file.by_hand and file.program is not None:
        mistakes.add(("by_hand",), "A problem is either measured by hand or run by a [program].")
    if not document.get("objectives"):
        mistakes.add(
            (),
            'There is no objective; under [objectives], add a line such as cost = { minimize = "a '
            'formula" }.',
        )
    return _Builder(file, stored, renamed or {}, mistakes).problem(stem, path)


def default_label(name: str) -> str:
    """Show wall_thickness as "Wall thickness", and leave symbols such as x1 or E as they are."""
    is_words = re.fullmatch(r"[a-z]{3,}(_[a-z0-9]+)*", name)
    return name.replace("_", " ").capitalize() if is_words else ""


def is_usable(name: str) -> bool:
    """Whether a variable may have this name: it may be several words, but no formula."""
    return bool(re.fullmatch(rf"{language.NAME}( \w+)*", name)) and name not in ("and", "or")


class _Builder:
    """An entry that is at fault keeps its name, so that no other is blamed for using it."""

    def __init__(
        self,
        file: FormulaFile,
        stored: Mapping[str, str] | None,
        renamed: Mapping[str, str],
        mistakes: Mistakes,
    ) -> None:
        self._file, self._stored, self._renamed, self._mistakes = file, stored, renamed, mistakes
        self._sections = {place[1]: place[0] for place in mistakes.found if len(place) > 1}
        self._sections |= dict.fromkeys(file.variables, "variables")
        self._is_by_hand = file.by_hand or (stored is None and _has_no_formula(file))
        self._texts: dict[str, str] = {}
        self._limits: dict[str, str] = {}  # the formulas of limits that have a value's name
        self._excused: set[str] = set()

    def problem(self, stem: str, path: Path | None) -> Problem:
        file, mistakes = self._file, self._mistakes
        variables, objectives, constraints = list[Variable](), list[Objective](), list[Constraint]()
        for name, variable in file.variables.items():
            with mistakes.at("variables", name):
                if self._stored is None:  # a table's columns are called what they are
                    _check_usable(name)
                variables.append(_variable(name, variable))
        for name, objective in file.objectives.items():
            with mistakes.at("objectives", name):
                objectives.append(_objective(name, objective))
        self._define()
        self._translate(variables)
        definitions = Definitions(variables, dict(self._texts))
        for name, limit in file.constraints.items():
            if not self._is_spoiled(name):
                with mistakes.at("constraints", name):
                    constraints.append(self._constraint(name, limit, definitions))
        outputs = [Quantity(name, **_captions(name, entry)) for name, entry in file.outputs.items()]
        formulas = self._formulas(variables)
        model: Model | None = None if self._stored is not None or self._is_by_hand else formulas
        if file.program is not None and path is not None:
            with mistakes.at("program"):
                spoiled = [Real(n, 0, 0) for n in self._sections if self._is_spoiled(n)]
                model = program_model(file.program, path.resolve(), variables + spoiled, formulas)
        if mistakes.found:
            raise mistakes
        return Problem(
            file.name or stem,
            variables,
            objectives,
            constraints,
            model,
            vectorized=file.program is None,
            outputs=outputs,
            description=" ".join(file.description.split()),
            formulas=self._texts if model is None else {},
            noisy=file.noisy,
        )

    def _define(self) -> None:
        """Find each name's formula, and the section that defines it.

        A value that has no formula but its own name is one that a program returns, a person
        measures, or a study has.
        """
        for section, name, text in _entries(self._file):
            is_bare = text is None or text.strip().removeprefix("=").strip() == name
            if is_bare and section == "constraints" and self._is_its_own_formula(name):
                text, is_bare = name, False
            if is_bare and self._sections.get(name, "variables") != "variables":
                continue  # it takes up a value that is defined above
            if section == "constraints" and self._sections.get(name, "variables") != "variables":
                self._limits[name] = text or ""  # it may come to just that, as mass <= 3 does
                continue
            with self._mistakes.at(section, name):
                if name in self._sections:
                    raise self._used_twice(name)
                self._sections[name] = section
                if is_bare and self._stored is not None:
                    if name not in self._stored and not (
                        self._is_by_hand and section != "formulas"
                    ):
                        hint = suggestion(name, self._stored)
                        raise ParetolensError(f"Give a formula, as the study has no {name!r}{hint}")
                elif not (is_bare and self._is_told and section != "formulas"):
                    if text is None:
                        raise ParetolensError('This needs formula = "…" to say how it is computed.')
                    if section == "formulas":
                        _check_usable(name)
                    self._texts[name] = text

    def _used_twice(self, name: str) -> ParetolensError:
        section = self._sections[name]
        return ParetolensError(
            f"The name {name!r} is already used under [{section}]; choose another."
        )

    def _is_its_own_formula(self, name: str) -> bool:
        """A limit may be written as "x <= 3" = {}."""
        return self._stored is None and name not in self._sections and is_condition(name)

    def _translate(self, variables: list[Variable]) -> None:
        file = self._file
        captioned = file.outputs | file.constraints | file.objectives | file.variables
        units = dict.fromkeys(self._sections, "") | dict(self._stored or {})
        units |= {name: entry.unit for name, entry in captioned.items()}
        labels = FormulaModel({}, variables, []).labels
        renamed = {o: new for o, new in self._renamed.items() if o not in units and new in units}
        known = Vocabulary(
            units | {old: units[new] for old, new in renamed.items()},
            labels | {old: labels[new] for old, new in renamed.items() if new in labels},
        )
        spoiled = [n for n, s in self._sections.items() if s == "variables" and self._is_spoiled(n)]
        for name, text in list(self._limits.items()):
            with self._mistakes.at("constraints", name):
                del self._limits[name]
                self._excused.add(name)
                self._limits[name] = spreadsheet.renamed(spreadsheet.plain(text, known), renamed)
                self._excused.remove(name)
        for name, text in list(self._texts.items()):
            self._texts[name] = "0"
            if re.search("[\"'“”‘’]", text) and any(variable in text for variable in spoiled):
                self._excused.add(name)  # it may compare a choice that is not known
                continue
            try:
                meant = spreadsheet.plain(text, known, "" if self._may_be_given(name) else name)
                self._texts[name] = spreadsheet.renamed(meant, renamed)
            except ParetolensError as error:
                sentence = str(error)
                if self._is_told and "unknown name" in sentence and "?" not in sentence:
                    source = "the program returns it" if file.program else "it is measured"
                    sentence = f"{sentence[:-1]}; if {source}, list it under [outputs]."
                self._mistakes.add((self._sections[name], name), sentence)

    def _constraint(self, name: str, entry: ConstraintEntry, known: Definitions) -> Constraint:
        """This also gives the name the formula that a comparison stands for."""
        is_own = self._sections[name] == "constraints" and name in self._texts
        formula = self._texts[name] if is_own else self._limits.get(name, language.quoted(name))
        meant = known.bounded(name, Bounded(formula, entry.lower, entry.upper))
        takes_up = meant.formula == language.quoted(name)
        if is_own and takes_up and self._may_be_given(name):
            del self._texts[name]
        elif is_own:
            self._texts[name] = meant.formula
        elif not takes_up:
            raise self._used_twice(name)
        return Constraint(name, lower=meant.lower, upper=meant.upper, **_captions(name, entry))

    def _formulas(self, variables: list[Variable]) -> FormulaModel:
        """To the formulas, what a program returns is as good as a variable."""
        file, texts = self._file, self._texts
        judged = [*file.objectives, *file.constraints, *file.outputs]
        others = {*self._sections, *(self._stored or ())} - {*texts, *(v.name for v in variables)}
        inputs = variables + [Real(name, 0, 0) for name in sorted(others) if name.strip()]
        while True:
            try:
                return FormulaModel(texts, inputs, [name for name in judged if name in texts])
            except FormulaError as error:
                self._mistakes.add((self._sections[error.name], error.name), str(error))
                texts[error.name] = "0"

    def _may_be_given(self, name: str) -> bool:
        """Whether a program, a person or the study may have a value of this name."""
        return self._is_told or name in (self._stored or ())

    @property
    def _is_told(self) -> bool:
        return self._file.program is not None or self._is_by_hand

    def _is_spoiled(self, name: str) -> bool:
        return name in self._excused or (self._sections[name], name) in self._mistakes.entries


def _variable(name: str, entry: VariableEntry) -> Variable:
    if entry.choices is not None or entry.type == "choice":
        if entry.lower is not None or entry.upper is not None or entry.type == "real":
            raise ParetolensError("A variable has either choices or bounds, not both.")
        return Choice(name, entry.choices or [], **_captions(name, entry))
    if entry.lower is None or entry.upper is None:
        raise ParetolensError("A variable needs both lower and upper, or a list of choices.")
    kind = Integer if entry.type == "integer" else Real
    bounds = [int(b) if b.is_integer() else b for b in (entry.lower, entry.upper)]
    return kind(name, *bounds, **_captions(name, entry))  # type: ignore[arg-type]


def _objective(name: str, entry: ObjectiveEntry) -> Objective:
    if (entry.minimize is None) == (entry.maximize is None):
        raise ParetolensError('An objective needs either minimize = "…" or maximize = "…".')
    return (Minimize if entry.maximize is None else Maximize)(name, **_captions(name, entry))


def _entries(file: FormulaFile) -> list[tuple[str, str, str | None]]:
    """Return the section, the name and the formula of all that may have one."""
    return [
        *(("formulas", name, str(text)) for name, text in file.formulas.items()),
        *(("objectives", n, e.minimize or e.maximize or "") for n, e in file.objectives.items()),
        *(("constraints", name, entry.formula) for name, entry in file.constraints.items()),
        *(("outputs", name, entry.formula) for name, entry in file.outputs.items()),
    ]


def _has_no_formula(file: FormulaFile) -> bool:
    """Whether there are variables and objectives, and nothing says how one gives the other."""
    is_bare = (not text or text.strip() == name for _, name, text in _entries(file))
    return file.program is None and bool(file.variables and file.objectives) and all(is_bare)


def _check_usable(name: str) -> None:
    if not is_usable(name):
        raise ParetolensError(
            f"Formulas cannot use the name {name!r}; write it with letters, digits, spaces and _, "
            "and put the wording in label."
        )


def _captions(name: str, entry: Entry) -> dict[str, Any]:
    return {"unit": entry.unit, "label": entry.label or default_label(name)}
