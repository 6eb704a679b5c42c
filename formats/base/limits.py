"""Sizes past which a file is refused before memory is set aside for it."""

from sscwlp.data.errors import InputError

LANES = 50_000_000
"""Pairs of sites that a lane could join, over all legs, for each product. Each takes memory."""

FILE_BYTES = 2 * 2**30
UNPACKED_BYTES = 2**30
CELLS = 600_000_000
SPARSE_CELLS = 60_000_000
DENSE_CELLS = 10_000_000
"""The cells, filled or not, of a workbook that is held in memory whole."""

JSON_DEPTH = 32


def require_lanes(
    plants: int,
    warehouses: int,
    markets: int,
    *,
    direct: bool = False,
    transfer: bool = False,
    products: int = 0,
) -> None:
    pairs = (plants + markets) * warehouses + direct * plants * markets + transfer * warehouses**2
    lanes = pairs * max(products, 1)
    if lanes > LANES:
        extras = ["transfers"] * transfer + [f"{products:,} products"] * (products > 1)
        also = f", with {' and '.join(extras)}," if extras else ""
        raise InputError(
            f"{plants:,} plants, {warehouses:,} warehouses and {markets:,} markets{also} "
            f"make {lanes:,} possible lanes; the limit is {LANES:,}"
        )


def require_bytes(size: int) -> None:
    if size > FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {FILE_BYTES:,} bytes")


def require_cells(rows: int, columns: int, filled: int) -> None:
    """The limit for a nearly empty table is lower, or a small file could claim a great deal of memory."""
    limit = CELLS if rows * columns < 100 * filled else min(CELLS, SPARSE_CELLS)
    if rows * columns > limit:
        raise InputError(f"{rows:,} rows of {columns:,} columns pass the limit of {limit:,} cells")
