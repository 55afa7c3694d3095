"""Write designs as CSV, Excel or JSON, at full precision and with text that stays text."""

import codecs
import io
import json
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
import orjson

from paretolens.errors import ParetolensError
from paretolens.problem.goals import Objective
from paretolens.problem.quantity import Quantity

if TYPE_CHECKING:
    import pandas as pd

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_MEASURED_ROWS = 100  # for the width of a column
_CELLS_AT_ONCE = 500_000
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
# What a spreadsheet would compute. Leading apostrophes are included, so the guard can be undone.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` has the ids as its first column; `quantities` describes those of the problem.

    A workbook shades the columns that a person is `to_fill` in.
    """

    title: str
    frame: "pd.DataFrame"
    quantities: Mapping[str, Quantity]
    to_fill: Collection[str] = ()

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
    frame, file = table.frame, io.BytesIO()
    # Columns of finite or empty numbers go through orjson, which prints them 20 times as fast.
    is_quick = [
        kind == np.float64 and not np.isinf(frame[name]).any()
        for name, kind in frame.dtypes.items()
    ]
    runs = [(quick, list(at)) for quick, at in groupby(range(len(is_quick)), is_quick.__getitem__)]
    file.write(b",".join(map(_cell, table.headers)) + b"\r\n")
    for part in _parts(frame):
        blocks = [_lines(part.iloc[:, columns], quick) for quick, columns in runs]
        file.write(b"\r\n".join(map(b",".join, zip(*blocks, strict=True))) + b"\r\n")
    content = file.getvalue()
    # Excel needs the byte-order mark to read anything beyond ASCII.
    return content if content.isascii() else codecs.BOM_UTF8 + content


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
        shaded = book.add_format({"bg_color": "#FFF8DC", "border": 1, "border_color": "#C8C8C8"})
        blanks = [at for at, name in enumerate(table.frame.columns) if name in table.to_fill]
        for column, header in enumerate(table.headers):
            cells = table.frame.iloc[:_MEASURED_ROWS, column] if blanks else ()
            longest = max([len(header) + 2, *(len(str(cell)) for cell in cells)])
            sheet.set_column(column, column, min(60 if blanks else 40, max(10, longest + 2)))
            sheet.write_string(0, column, header, bold)
        for row, values in enumerate(table.frame.itertuples(index=False, name=None), 1):
            for column in blanks:
                sheet.write_blank(row, column, None, shaded)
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
    }
    file = io.BytesIO()
    file.write(_json(document)[:-1] + b', "designs": [')
    for number, part in enumerate(_parts(table.frame)):
        columns = [list(map(_plain, part[name].tolist())) for name in names]
        rows = [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
        file.write(b", " * (number > 0) + _json(rows)[1:-1])
    file.write(b"]}")
    return file.getvalue()


WRITERS: dict[str, Callable[[Table], bytes]] = {"csv": to_csv, "xlsx": to_excel, "json": to_json}


class _Exact(float):
    """XlsxWriter formats numbers with 16 digits, one short of what a float needs."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).upper().removesuffix(".0")


def _parts(frame: "pd.DataFrame") -> Iterator["pd.DataFrame"]:
    """Yield a few rows at a time, since a cell takes far more memory as a Python object."""
    step = max(1, _CELLS_AT_ONCE // frame.shape[1])
    return (frame.iloc[start : start + step] for start in range(0, len(frame), step))


def _lines(block: "pd.DataFrame", is_quick: bool) -> Iterable[bytes]:
    if is_quick:
        text = orjson.dumps(np.ascontiguousarray(block), option=orjson.OPT_SERIALIZE_NUMPY)
        return text[2:-2].replace(b"null", b"").split(b"],[")
    columns = (map(_cell, block[name].tolist()) for name in block)
    return map(b",".join, zip(*columns, strict=True))


def _cell(value: Any) -> bytes:
    if not isinstance(value, str):
        return b"" if _plain(value) is None else str(value).encode()
    text = f"'{value}" if _FORMULA.match(value) else value
    if _NEEDS_QUOTES.search(text):
        text = '"{}"'.format(text.replace('"', '""'))
    return text.encode(errors="replace")


def _json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def unguarded(text: str) -> str:
    """Return the text of a cell of `to_csv` as it was before it was written."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _plain(value: Any) -> Any:
    """Neither JSON nor Excel has NaN or infinity: the one is left empty, the other is text."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
