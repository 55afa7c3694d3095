"""Write designs as CSV, Excel or JSON, at full precision and with text that stays text."""

import io
import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from paretolens.errors import ParetolensError
from paretolens.problem.goals import Objective
from paretolens.problem.quantity import Quantity

if TYPE_CHECKING:
    import pandas as pd

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
# What a spreadsheet would compute. Leading apostrophes are included, so the guard can be undone.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` has the ids as its first column; `quantities` describes those of the problem."""

    title: str
    frame: "pd.DataFrame"
    quantities: Mapping[str, Quantity]

    @property
    def headers(self) -> list[str]:
        units = {
            name: f" [{q.unit}]"
            for name, q in self.quantities.items()
            if q.unit and not name.endswith((f"[{q.unit}]", f"({q.unit})"))
        }
        return [name + units.get(name, "") for name in self.frame.columns]


def to_csv(table: Table) -> bytes:
    """Text that would be a formula gets an apostrophe in front, which spreadsheets know as text."""
    frame = table.frame.copy()
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        frame[name] = frame[name].astype(object).map(_guarded)
    text = frame.to_csv(
        index=False, header=[_guarded(h) for h in table.headers], lineterminator="\r\n"
    )
    # Excel needs the byte-order mark to read anything beyond ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def to_excel(table: Table) -> bytes:
    import xlsxwriter

    rows, columns = table.frame.shape
    if rows >= _SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise ParetolensError(
            f"An Excel sheet cannot hold {rows:,} designs of {columns:,} columns; export to CSV."
        )
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet, bold = book.add_worksheet("Designs"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, rows, columns - 1)
        for column, header in enumerate(table.headers):
            sheet.set_column(column, column, min(40, max(10, len(header) + 4)))
            sheet.write_string(0, column, header, bold)
        for row, values in enumerate(table.frame.itertuples(index=False, name=None), 1):
            for column, value in enumerate(map(_plain, values)):
                if isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif isinstance(value, float | int) and _Exact(value) == value:
                    sheet.write_number(row, column, _Exact(value))
                elif value:
                    sheet.write_string(row, column, str(value))
    return file.getvalue()


def to_json(table: Table) -> bytes:
    names = list(table.frame.columns)
    document = {
        "problem": table.title,
        "units": {name: q.unit for name, q in table.quantities.items() if q.unit},
        "objectives": {
            name: type(q).__name__.lower()
            for name, q in table.quantities.items()
            if isinstance(q, Objective)
        },
        "designs": [
            dict(zip(names, map(_plain, values), strict=True))
            for values in table.frame.itertuples(index=False, name=None)
        ],
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode(errors="replace")


WRITERS: dict[str, Callable[[Table], bytes]] = {"csv": to_csv, "xlsx": to_excel, "json": to_json}


class _Exact(float):
    """XlsxWriter formats numbers with 16 digits, one short of what a float needs."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).upper().removesuffix(".0")


def _guarded(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguarded(text: str) -> str:
    """Return the text of a cell of `to_csv` as it was before it was written."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _plain(value: Any) -> Any:
    """Neither JSON nor Excel has NaN or infinity: the one is left empty, the other is text."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
