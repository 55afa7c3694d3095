"""Evaluate designs that a person chose: typed in, or of the study once more."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.evaluation.batch import Results
from paretolens.search.protocol import Brief, Method, Search


@dataclass(frozen=True)
class Given(Method):
    """`codes` holds one row per design."""

    name: ClassVar[str] = "given"
    title: ClassVar[str] = "Tried by hand"
    summary: ClassVar[str] = "Evaluates the designs given, and no others."
    seeks_whole_front = False

    codes: list[list[float]]

    def start(self, brief: Brief) -> Search:
        return _Once(np.array(self.codes, dtype=float))


@dataclass(frozen=True)
class Retry(Method):
    """`designs` are the ids of designs without a result."""

    name: ClassVar[str] = "retry"
    title: ClassVar[str] = "Tried again"
    summary: ClassVar[str] = "Evaluates designs that have no result, and no others."

    designs: list[int]

    @property
    def starts_from(self) -> list[int]:
        return self.designs

    def start(self, brief: Brief) -> Search:
        return _Once(brief.known.X[np.isin(brief.known.ids, self.designs)])


@dataclass(frozen=True)
class Repeat(Retry):
    """`designs` are the ids of designs to evaluate once more, whatever came of them before."""

    name: ClassVar[str] = "repeat"
    title: ClassVar[str] = "Measured again"
    summary: ClassVar[str] = "Evaluates the designs given once more, and no others."

    def start(self, brief: Brief) -> Search:
        return _Again(brief.known.X[:0], brief.known[np.isin(brief.known.ids, self.designs)])


@dataclass
class _Once(Search):
    X: Floats

    def ask(self, most: int) -> Floats:
        return self.X

    def tell(self, results: Results) -> None:
        self.X = self.X[:0]


@dataclass
class _Again(_Once):
    designs: Results

    def again(self, most: int) -> Results | None:
        designs, self.designs = self.designs, self.designs[:0]
        return designs
