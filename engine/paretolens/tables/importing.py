"""Make a problem without a model, and its designs, from a DataFrame."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paretolens import wording
from paretolens.arrays import Floats
from paretolens.errors import ParetolensError, suggestion
from paretolens.evaluation.batch import Batch
from paretolens.problem.goals import Maximize, Minimize, Objective
from paretolens.problem.problem import Problem
from paretolens.problem.variables import LARGEST_INTEGER, Choice, Integer, Real, Variable

Names = Hashable | Iterable[Hashable]

_MOST_CHOICES = 200
_ID = re.compile(r"(.*[ _])?(id|index|uuid)|no\.?|number|row|trial|#|unnamed: \d+", re.IGNORECASE)
_LABEL = re.compile(r"(.*[ _])?(name|label|title|notes?|comments?|description)", re.IGNORECASE)


@dataclass(frozen=True)
class Imported:
    """A design's id is its row's position. `notices` tell of cells that could not be read."""

    problem: Problem
    designs: Batch
    notices: list[str]


def import_table(
    frame: pd.DataFrame, minimize: Names, maximize: Names, *, name: str = "Table"
) -> Imported:
    """Keep every row and column. Columns not named are variables, unless plainly ids or labels."""
    if not isinstance(frame, pd.DataFrame):
        raise ParetolensError(f"The table must be a pandas DataFrame, not {type(frame).__name__}.")
    columns = _named_columns(frame)
    objectives = _objectives(list(columns), minimize, maximize)
    variables, codes, notices = [], [], []
    outputs: dict[str, NDArray[Any]] = {}
    errors: dict[int, str] = {}
    for title, column in columns.items():
        numbers, unread = _numbers(column)
        if title in objectives:
            if len(unread) and np.isnan(numbers).all():
                raise ParetolensError(f"The objective {title!r} holds text, not numbers.")
            outputs[title] = numbers
            errors = {
                row: f"{title} is {text!r}, not a number" for row, text in unread.items()
            } | errors
            continue
        is_numeric = np.isfinite(numbers).sum() > 4 * len(unread) and not _is_text(column, numbers)
        if _is_label(title, column, is_numeric):
            outputs[title] = _texts(column)
            continue
        variable, column_codes = (
            _numeric(title, column, numbers) if is_numeric else _choice(title, column)
        )
        variables.append(variable)
        codes.append(column_codes)
        if is_numeric and unread:
            shown = ", ".join(f"{text!r} in design {row}" for row, text in list(unread.items())[:3])
            notices.append(
                f"{title} has {wording.count(len(unread), 'cell')} with no number, shown as empty: "
                f"{shown}{'…' if len(unread) > 3 else '.'}"
            )
    X = np.column_stack(codes) if codes else np.zeros((len(frame), 0))
    problem = Problem(name, variables, list(objectives.values()))
    return Imported(problem, Batch(np.arange(len(frame)), X, outputs, errors), notices)


def _named_columns(frame: pd.DataFrame) -> dict[str, "pd.Series[Any]"]:
    """Give each column a name of its own. An index that says something is a column too."""
    found = [(str(name), frame.iloc[:, i]) for i, name in enumerate(frame.columns)]
    if any(frame.index.names) or not frame.index.equals(pd.RangeIndex(len(frame))):
        levels = map(frame.index.get_level_values, range(frame.index.nlevels))
        found += [(str(level.name or "index"), level.to_series()) for level in levels]
    columns: dict[str, pd.Series[Any]] = {}
    for position, (given, column) in enumerate(found, 1):
        name = first = given if given.strip() else f"column {position}"
        repeat = 1
        while name in columns:
            repeat += 1
            name = f"{first} ({repeat})"
        columns[name] = column
    return columns


def _objectives(names: list[str], minimize: Names, maximize: Names) -> dict[str, Objective]:
    found: dict[str, Objective] = {}
    for kind, given in ((Minimize, minimize), (Maximize, maximize)):
        is_list = isinstance(given, Iterable) and not isinstance(given, str)
        for wanted in given if is_list else [] if given is None else [given]:  # type: ignore[union-attr]
            name = _match(str(wanted), names)
            if name in found:
                raise ParetolensError(f"The column {name!r} is named as an objective twice.")
            found[name] = kind(name)
    if not found:
        raise ParetolensError("Name at least one column to minimize or to maximize.")
    return found


def _match(wanted: str, names: list[str]) -> str:
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    raise ParetolensError(f"The table has no column {wanted!r}{suggestion(wanted, names)}")


def _numbers(column: "pd.Series[Any]") -> tuple[Floats, dict[int, str]]:
    """Return the column as floats, and by row the text of the cells that are not numbers."""
    if column.dtype.kind in "fiub":
        return column.to_numpy(dtype=float, na_value=np.nan), {}
    texts = column.astype(object).where(column.notna(), "").astype(str).str.strip().to_numpy()
    readable = pd.to_numeric(pd.Series(texts), errors="coerce").notna().to_numpy()
    numbers = np.full(len(texts), np.nan)
    numbers[readable] = texts[readable].astype(float)  # exact, which to_numeric is not
    unread = np.flatnonzero(~readable & (texts != ""))
    return numbers, dict(zip(unread.tolist(), texts[unread], strict=True))


def _is_text(column: "pd.Series[Any]", numbers: Floats) -> bool:
    """Whether values that read as numbers are names all the same, like the alloy "6061"."""
    if column.dtype.kind in "fiu":
        return column.dtype.kind != "f" and bool((np.abs(numbers) >= LARGEST_INTEGER).any())
    all_read = np.isfinite(numbers).sum() == column.notna().sum()
    is_string = pd.api.types.infer_dtype(column) in ("string", "categorical")
    return column.dtype.kind == "b" or (is_string and all_read and column.nunique() <= 12)


def _is_label(name: str, column: "pd.Series[Any]", is_numeric: bool) -> bool:
    if is_numeric:
        return bool(_ID.fullmatch(name.strip())) and column.is_unique
    kinds = column.dropna().astype(str).nunique()
    is_named = _LABEL.fullmatch(name.strip()) or _ID.fullmatch(name.strip())
    if is_named and kinds == column.notna().sum():
        return True
    return kinds == 0 or kinds > _MOST_CHOICES or kinds == len(column) > 12


def _texts(column: "pd.Series[Any]") -> NDArray[Any]:
    values = column.astype(object).where(column.notna(), np.nan).tolist()
    return np.array([v if isinstance(v, int | float) else str(v) for v in values], dtype=object)


def _numeric(name: str, column: "pd.Series[Any]", numbers: Floats) -> tuple[Variable, Floats]:
    finite = numbers[np.isfinite(numbers)]
    if column.dtype.kind in "iu" and len(finite) == len(numbers):
        return Integer(name, int(finite.min()), int(finite.max())), numbers
    return Real(name, finite.min(), finite.max()), numbers


def _choice(name: str, column: "pd.Series[Any]") -> tuple[Variable, Floats]:
    if column.dtype == bool:
        return Choice(name, [False, True]), column.to_numpy(dtype=float)
    texts = column.astype(object).where(column.notna(), "").astype(str)
    codes, labels = pd.factorize(texts, sort=True)
    return Choice(name, list(labels)), codes.astype(float)
