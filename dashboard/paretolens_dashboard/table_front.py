"""The `front` command: a table in, and its non-dominated rows out."""

import io
import re
import sys
from typing import cast

from paretolens import ParetolensError, wording
from paretolens.tables.cells import number
from paretolens.tables.options import Reading
from paretolens.tables.reading import read_sheet
from paretolens.tables.sheet import Limits, Sheet
from paretolens.tables.sources import Source
from paretolens.tables.writing import Table, to_csv
from paretolens_dashboard.open_study import OpenStudy
from paretolens_dashboard.status import why_no_front

_LIMIT = re.compile(r"(.+?)\s*(<=|≤|>=|≥)\s*([^<>=≤≥]+)")


def write_front(
    tables: list[str], minimize: list[str], maximize: list[str], limits: list[str], reading: Reading
) -> None:
    """The rows keep the table's order and columns. Notices go to standard error."""
    sheet = read_sheet([_source(table) for table in tables], reading)
    study = OpenStudy.from_table(
        sheet, minimize, maximize, limits=_limits(sheet, limits), decimal=reading.decimal
    )
    snapshot = study.snapshot()
    ids = snapshot.nondominated
    rows = sheet.frame().iloc[ids].reset_index(drop=True)
    for column in sheet.columns:
        if column.unread:
            cells = zip(ids.tolist(), rows[column.name], strict=True)
            rows[column.name] = [column.unread.get(row, value) for row, value in cells]
    rows.columns = [column.header for column in sheet.columns]
    sys.stdout.buffer.write(to_csv(Table(sheet.title, rows, {})))
    summary = f"{len(ids):,} of {wording.count(len(sheet), 'row')} on the front."
    for message in (*study.store.get("notices"), why_no_front(snapshot) or summary):
        print(message, file=sys.stderr)


def _source(table: str) -> Source:
    if table == "-":
        return Source.piped("Standard input", cast(io.BufferedIOBase, sys.stdin.buffer))
    return Source.at(table)


def _limits(sheet: Sheet, texts: list[str]) -> dict[str, Limits]:
    limits: dict[str, Limits] = {}
    for text in texts:
        match = _LIMIT.fullmatch(text)
        bound = number(match[3]) if match and "," not in match[3] else None
        if match is None or bound is None:
            raise ParetolensError(f'Write a limit like "stress <= 240.5", not {text!r}.')
        column = sheet.find(match[1])
        lower, upper = limits.get(column.name, column.limits)
        is_upper = match[2] in ("<=", "≤")
        limits[column.name] = (lower, bound.point) if is_upper else (bound.point, upper)
    return limits
