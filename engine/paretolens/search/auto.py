"""The method for those who would rather not choose one."""

from dataclasses import dataclass
from typing import ClassVar

from paretolens.search.nsga2.method import NSGA2
from paretolens.search.protocol import Brief, Search


@dataclass(frozen=True)
class Auto:
    name: ClassVar[str] = "auto"
    title: ClassVar[str] = "Automatic"
    summary: ClassVar[str] = "Runs NSGA-II, which suits any problem."

    def start(self, brief: Brief) -> Search:
        return NSGA2().start(brief)
