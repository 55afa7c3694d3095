"""Paretolens: find, understand and choose among designs whose goals conflict.

The names exported here are the public interface. Everything else may change.
"""

from paretolens.errors import ParetolensError
from paretolens.front.archive import HausdorffArchive
from paretolens.problem.goals import Constraint, Maximize, Minimize
from paretolens.problem.loading import load_problem
from paretolens.problem.problem import Problem
from paretolens.problem.variables import Choice, Integer, Real
from paretolens.search.eds.directed import DirectedSearch
from paretolens.search.eds.method import EDS
from paretolens.search.nsga2.method import NSGA2
from paretolens.study.study import Study

__all__ = [
    "EDS",
    "NSGA2",
    "Choice",
    "Constraint",
    "DirectedSearch",
    "HausdorffArchive",
    "Integer",
    "Maximize",
    "Minimize",
    "ParetolensError",
    "Problem",
    "Real",
    "Study",
    "load_problem",
]
