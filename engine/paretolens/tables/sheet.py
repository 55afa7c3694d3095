"""A table once it has been read: typed columns, and what the file says about them."""

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paretolens.errors import ParetolensError, suggestion
from paretolens.problem.ordinal import OrdinalScale
from paretolens.problem.quantity import Quantity
from paretolens.tables.columns.cells import folded
from paretolens.tables.options import Reading

Role = Literal["minimize", "maximize", "objective", "variable", "label", "output", "ignore"]
Limits = tuple[float | None, float | None]
NO_LIMITS: Limits = (None, None)


@dataclass(eq=False)
class Column:
    """`values` are floats, integers, booleans, or objects that are text or None.

    `unread` has, by row, the text of the cells of a numeric column that hold no number. `group` is
    what the header says above or below the name. `role` is what the file's form says, and `why`
    how it says so; "objective" leaves the direction open. `limits` are those that the file
    states. `label` is the name without its unit and limit, and `alias` without its unit alone.
    """

    name: str
    values: NDArray[Any]
    unread: dict[int, str] = field(default_factory=dict)
    unit: str = ""
    group: str = ""
    label: str = ""
    header: str = ""
    role: Role | None = None
    why: str = ""
    limits: Limits = NO_LIMITS
    alias: str = ""
    scale: OrdinalScale | None = None  # as an export states it

    def __post_init__(self) -> None:
        self.header = self.header or self.name

    @property
    def is_text(self) -> bool:
        return self.values.dtype == object


@dataclass(eq=False)
class Sheet:
    """`failures` say by row why a design cannot count. `notices` tell of all that was not read as
    it stands, and `facts` of how the file was understood. With `outputs_last`, the columns that
    follow an objective are outputs too. `sheets` are those of a workbook, and `chosen` this one.
    """

    columns: list[Column]
    title: str = ""
    failures: dict[int, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    has_header: bool = True
    is_export: bool = False
    outputs_last: bool = False
    sheets: list[str] = field(default_factory=list)
    chosen: str | None = None
    reading: Reading = field(default_factory=Reading)
    # An export says by row which designs have no outputs yet, and why others are set aside.
    pending: list[int] = field(default_factory=list)
    set_aside: dict[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def add(self, column: Column) -> None:
        column.name = column.header = distinct([*self.names, column.name])[-1]
        self.columns.append(column)

    def find(self, wanted: Hashable) -> Column:
        """Return a column by name, in any case, with or without its unit; or by position from 0."""
        for column in self.columns:
            if column.name == str(wanted):
                return column
        if isinstance(wanted, int | np.integer) and 0 <= int(wanted) < len(self.columns):
            return self.columns[int(wanted)]
        for fold, key in itertools.product((folded, _spaced), ("name", "header", "alias", "label")):
            keys = (fold(str(wanted)), fold(f"column {wanted}"))
            alike = [c for c in self.columns if keys[0] and fold(getattr(c, key)) in keys]
            if len(alike) == 1:
                return alike[0]
            if alike:
                choices = " or ".join(repr(column.name) for column in alike)
                raise ParetolensError(f"{wanted!r} fits several columns; did you mean {choices}?")
        raise ParetolensError(f"The table has no column {wanted!r}{suggestion(wanted, self.names)}")

    def column_for(self, quantity: Quantity) -> Column | None:
        """Return a quantity's column, by its name or its label. Refuse one in another unit."""
        for name in (quantity.name, f"{quantity.name} [{quantity.unit}]", quantity.title):
            try:
                found = self.find(name)
            except ParetolensError:
                continue
            if found.unit and quantity.unit and found.unit != quantity.unit:
                raise ParetolensError(
                    f"The table has {quantity.name} in {found.unit}, where the problem has "
                    f"{quantity.unit}."
                )
            return found
        return None

    def frame(self) -> pd.DataFrame:
        frame = pd.DataFrame({column.name: column.values for column in self.columns}, copy=False)
        frame.attrs["units"] = {column.name: column.unit for column in self.columns if column.unit}
        return frame


@dataclass(frozen=True)
class Layout:
    """How a table became a study, so that a newer file of it can be read alike.

    `columns` has, by each one's first name in the study, its `name`, `label` and `unit` in the
    file and whether it had to `flip`. `reading` has the options that were given.
    """

    columns: dict[str, dict[str, Any]]
    ignored: list[str]
    reading: dict[str, Any]


def distinct(names: list[str]) -> list[str]:
    """Number the names that are missing or repeated."""
    taken, result = set(names), dict[str, None]()
    for position, given in enumerate(names, 1):
        name = first = given if given.strip() else f"column {position}"
        repeat = 1
        while name in result or (name != given and name in taken):
            repeat += 1
            name = f"{first} ({repeat})"
        result[name] = None
    return list(result)


def _spaced(name: str) -> str:
    return folded(name.replace("_", " "))
