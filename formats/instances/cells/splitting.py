"""The fast path for long CSV files: NumPy finds the cells, and Python sees each distinct one only once."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Ints

Column = tuple[list[str], Ints]
"""The distinct cells of a column, and which of them each row has."""

UNREAD = "#UNREAD!"
"""Stands for a cell that is not needed. Its row is then not empty, and it would be refused as an error."""

_IS_ALPHANUMERIC = np.array([bytes([byte]).isalnum() for byte in range(256)])
_MOST_COLUMNS = 40
_LONGEST_CELL = 128
_LOW_BYTES = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_SLOT_BITS = 17
_NEWLINE, _QUOTE = b'\n"'


def split_columns(lines: str, delimiter: str, skipped: Collection[int] = ()) -> list[Column] | None:
    """The cells of whole lines, or `None` unless the rows are equally long and any quoting is simple.

    In the `skipped` columns, a cell that starts with a letter or a digit is given as UNREAD.
    """
    data = lines.encode() + bytes(_LONGEST_CELL + 8)
    letters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((letters == ord(delimiter)) | (letters == _NEWLINE))
    quotes = lines.count('"') if '"' in lines else 0
    if quotes:
        ends = ends[~np.logical_xor.accumulate(letters == _QUOTE)[ends]]
    row_ends = letters[ends] == _NEWLINE
    rows = np.count_nonzero(row_ends)
    if quotes % 2 or not rows or len(ends) % rows:
        return None
    width = len(ends) // rows
    if width > _MOST_COLUMNS + len(skipped) or not row_ends[width - 1 :: width].all():
        return None
    columns: list[Column] = []
    starts = np.concatenate([[0], ends[width - 1 : -1 : width] + 1])
    for stops in ends.reshape(rows, width).T:
        lengths = stops - starts
        if quotes and lengths.any():
            quoted = (letters[starts] == _QUOTE) & (letters[stops - 1] == _QUOTE) & (lengths > 1)
            starts, lengths = starts + quoted, lengths - 2 * quoted
            quotes -= 2 * int(np.count_nonzero(quoted))
        unread = _IS_ALPHANUMERIC[letters[starts]] & (len(columns) in skipped)
        lengths[unread] = 0
        if lengths.max() > _LONGEST_CELL:
            return None
        cells, of_row = _column(data, starts, lengths)
        if unread.any():
            of_row[unread] = len(cells)
            cells.append(UNREAD)
        columns.append((cells, of_row))
        starts = stops + 1
    return None if quotes else columns


def _column(data: bytes, starts: Ints, lengths: Ints) -> Column:
    longest = int(lengths.max())
    if not longest:
        return [""], lengths
    eight_bytes_at = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
    words = [
        eight_bytes_at[starts + offset] & _LOW_BYTES[(lengths - offset).clip(0, 8)]
        for offset in range(0, longest, 8)
    ]
    twins = _twins(words)
    is_first = twins == np.arange(len(twins))
    return _texts([word[is_first] for word in words]), (np.cumsum(is_first) - 1)[twins]


def _texts(words: list[NDArray[np.uint64]]) -> list[str]:
    """Each cell is padded with NULs, of which one is kept to split at."""
    padded = np.column_stack([*words, np.zeros_like(words[0])]).astype("<u8").view(np.uint8)
    kept = padded != 0
    kept[:-1, -1] = True
    return padded[kept].tobytes().decode().split("\0")


def _twins(words: list[NDArray[np.uint64]]) -> Ints:
    """For each row, one with the same cell. A row whose hash clashes with another's stands for itself."""
    mixed = np.zeros(len(words[0]), np.uint64)
    for word in words:
        mixed = (mixed ^ word ^ (word >> np.uint64(29))) * _MIXER
    slots, rows = (mixed >> np.uint64(64 - _SLOT_BITS)).astype(np.int64), np.arange(len(mixed))
    holder = np.empty(2**_SLOT_BITS, np.int64)
    holder[slots] = rows
    twins = holder[slots]
    return np.where(np.logical_and.reduce([word == word[twins] for word in words]), twins, rows)
