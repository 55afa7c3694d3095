"""How large a table may be."""

from paretolens.errors import ParetolensError

BYTES = 2_000_000_000
UNPACKED_BYTES = 4_000_000_000
ROWS = 10_000_000
COLUMNS = 10_000
CELLS = 200_000_000


def check_bytes(name: str, size: int) -> None:
    if size > BYTES:
        raise ParetolensError(f"{name} holds {size:,} bytes, and the limit is {BYTES:,}.")


def check_unpacked(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        raise ParetolensError(
            f"{name} unpacks to {size:,} bytes, and the limit is {UNPACKED_BYTES:,}."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    sizes = (("rows", rows, ROWS), ("columns", columns, COLUMNS), ("cells", rows * columns, CELLS))
    for what, size, limit in sizes:
        if size > limit:
            raise ParetolensError(f"{name} has {size:,} {what}, and the limit is {limit:,}.")
