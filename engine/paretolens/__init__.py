"""Paretolens: find, understand and choose among designs whose goals conflict.

The names exported here are the public interface. Everything else may change.
"""

from paretolens.errors import ParetolensError
from paretolens.front.archive import HausdorffArchive
from paretolens.preference.limit import HardLimit
from paretolens.preference.pick import Pick
from paretolens.preference.reference import ReferencePoint
from paretolens.preference.trade import TradeOff
from paretolens.preference.walk import Walk
from paretolens.problem.goals import Constraint, Maximize, Minimize
from paretolens.problem.loading import load_problem
from paretolens.problem.problem import Problem
from paretolens.problem.variables import Choice, Integer, Real
from paretolens.search.eds.directed import DirectedSearch
from paretolens.search.eds.method import EDS
from paretolens.search.nsga2.method import NSGA2
from paretolens.study.study import Study
from paretolens.tables.reading import read_table

__all__ = [
    "EDS",
    "NSGA2",
    "Choice",
    "Constraint",
    "DirectedSearch",
    "HardLimit",
    "HausdorffArchive",
    "Integer",
    "Maximize",
    "Minimize",
    "ParetolensError",
    "Pick",
    "Problem",
    "Real",
    "ReferencePoint",
    "Study",
    "TradeOff",
    "Walk",
    "load_problem",
    "read_table",
]
