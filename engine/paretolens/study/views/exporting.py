"""Choose designs and a format, and make the file."""

import contextlib
import errno
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from paretolens.arrays import Ints
from paretolens.errors import ParetolensError, file_errors, suggestion
from paretolens.study.report.record import Record
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.shortlist import Shortlist
from paretolens.study.views.frames import frame, with_notes
from paretolens.tables.writing import WRITERS, Table

FORMATS = (*WRITERS, "html")
SETS = ("front", "nondominated", "shortlist", "all")


def render(form: str, designs: str | Iterable[int], record: Record) -> bytes:
    """Return a table of `designs`, or for "html" the report."""
    snapshot, shortlist = record.snapshot, record.shortlist
    ids = _chosen(designs, snapshot, shortlist)
    if form == "html":
        from paretolens.study.report.document import report

        return report(record).encode(errors="replace")
    table = frame(snapshot, ids, as_measured=isinstance(designs, str) and designs == "all")
    if isinstance(designs, str) and designs == "shortlist":
        table = with_notes(table, shortlist)
    return WRITERS[form](Table(record.name, table.reset_index(), snapshot.quantities))


def format_of(path: Path) -> str:
    """Return the format that a file's extension asks for, having tried that it can be written."""
    form = path.suffix.lower().removeprefix(".")
    if form not in FORMATS:
        endings = ", ".join(f".{known}" for known in FORMATS)
        raise ParetolensError(f"{path} must end in one of {endings}, which sets its format.")
    with _draft_of(path) as draft:
        if not path.parent.is_dir():
            raise ParetolensError(f"There is no folder {path.parent} to write {path.name} in.")
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        draft.write_bytes(b".")  # an empty file can be made on a full disk
    return form


def write(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves an earlier export whole."""
    with _draft_of(path) as draft:
        draft.write_bytes(content)
        draft.replace(path)


@contextlib.contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{path.name}.partial")
    try:
        with file_errors(path, "written"):
            yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _chosen(designs: str | Iterable[int], snapshot: Snapshot, shortlist: Shortlist) -> Ints:
    if not isinstance(designs, str):
        return np.array([snapshot.checked(design) for design in designs], dtype=np.int64)
    if designs not in SETS:
        raise ParetolensError(f"There is no set of designs {designs!r}{suggestion(designs, SETS)}")
    if designs == "shortlist":
        return np.array(shortlist.ids, dtype=np.int64)
    return snapshot.ids if designs == "all" else getattr(snapshot, designs)
