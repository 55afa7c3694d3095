"""A model made of named formulas."""

import graphlib
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from paretolens.errors import ParetolensError
from paretolens.problem.formulas import language
from paretolens.problem.variables import Choice, Real, Variable


class FormulaError(ParetolensError):
    """A mistake in the formula called `name`."""

    def __init__(self, name: str, sentence: str) -> None:
        super().__init__(sentence)
        self.name = name


class FormulaModel:
    """A vectorized model. Formulas may use each other in any order; `kept` are returned."""

    def __init__(
        self, texts: Mapping[str, str], variables: Sequence[Variable], kept: Sequence[str]
    ) -> None:
        self.texts, self.variables, self.kept = dict(texts), variables, kept
        self.labels = {
            v.name: v.choices for v in variables if isinstance(v, Choice) and not v.ordered
        }
        names = dict.fromkeys([*(v.name for v in variables), *texts])
        programs = {}
        for name, text in texts.items():
            try:
                programs[name] = language.parse(text, names, self.labels)
            except ParetolensError as error:
                raise FormulaError(name, str(error)) from None
        self.programs = {name: programs[name] for name in _in_order_of_need(programs)}

    @classmethod
    def on_outputs(
        cls, texts: Mapping[str, str], variables: Sequence[Variable], named: Collection[str]
    ) -> "FormulaModel":
        """Take each unknown name for an output of another model, which is passed in too.

        Kept are the formulas that are `named` in the problem, and those that no other one uses.
        """
        used = {n for text in texts.values() for n in language.value_names(language.tokens(text))}
        known = {*texts, *(v.name for v in variables), *language.CONSTANTS.keys() - named}
        outputs = [Real(name, 0, 0) for name in sorted(used - known)]
        return cls(texts, [*variables, *outputs], [n for n in texts if n in named or n not in used])

    @property
    def needs(self) -> set[str]:
        """The variables that the formulas use."""
        steps = (step for program in self.programs.values() for step in program)
        return {step.operand for step in steps if step.action == "name"} - self.programs.keys()

    def made_of(self, inputs: set[str]) -> list[str]:
        """Return the formulas that are kept and, however indirectly, use only these inputs."""
        sure = set(inputs)
        for name, program in self.programs.items():
            used = {step.operand for step in program if step.action == "name"}
            sure |= {name} if used <= sure else set()
        return [name for name in self.kept if name in sure]

    def digests(self, key: Callable[[str], str] = str) -> dict[str, int]:
        """Return a number for each formula that is equal, in this process, for equal arithmetic.

        It takes in the formulas that one is built on, and knows every input by its `key`.
        """
        found: dict[str, int] = {}

        def meaning(step: language.Instruction) -> object:
            if step.action == "name":
                return found.get(step.operand, key(step.operand))
            return (key(step.operand[0]), step.operand[1]) if step.action == "is" else repr(step)

        for name, program in self.programs.items():
            found[name] = hash(tuple(map(meaning, program)))
        return found

    def __call__(self, inputs: dict[str, Any]) -> dict[str, Any]:
        values = self.everything(inputs)
        return {name: values[name] for name in self.kept}

    def everything(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """Return the inputs and the value of every formula, kept or not."""
        values = {
            name: np.asarray(value, dtype=object if name in self.labels else float)
            for name, value in inputs.items()
        }
        with np.errstate(all="ignore"):
            for name, program in self.programs.items():
                values[name] = language.evaluate(program, values)
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        return FormulaModel, (self.texts, self.variables, self.kept)


def _in_order_of_need(programs: Mapping[str, list[language.Instruction]]) -> list[str]:
    needs = {
        name: [s.operand for s in program if s.action == "name" and s.operand in programs]
        for name, program in programs.items()
    }
    try:
        return list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        raise FormulaError(
            circle[0], f"The formula depends on itself ({' needs '.join(circle)})."
        ) from None
