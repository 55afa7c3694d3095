"""What every search method offers, and all that it is told."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.batch import Results
from paretolens.problem.space import Space


@dataclass(frozen=True, eq=False)
class Brief:
    """A method's whole view of the world: no names, no model, no clock and no disk.

    `known` holds the designs already in the study, and `ids` their ids, ascending. `is_new` marks
    the rows that have not been asked for; any other costs nothing, and gives the stored result.
    """

    space: Space
    known: Results
    ids: Ints
    budget: int
    front_size: int
    rng: np.random.Generator
    is_new: Callable[[Floats], Mask]


class Search(Protocol):
    """One run of a method."""

    def ask(self, most: int) -> Floats:
        """Return valid designs to evaluate, or none to end the run.

        `most` is what is left of the budget. A batch with more new designs is cut short there,
        and the run ends without a `tell`.
        """

    def tell(self, results: Results) -> None:
        """Take the results of the whole of the last batch, in the order asked."""


class Method(Protocol):
    """A frozen dataclass of a method's options, which must be JSON values."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]

    def start(self, brief: Brief) -> Search:
        """Begin a run, or raise ParetolensError to say why the method does not fit."""
