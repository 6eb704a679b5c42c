"""From the text of a CSV file to a grid."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise, starmap

import numpy as np

from formats.instances.cells.builder import GridBuilder
from formats.instances.cells.grid import Grid
from formats.instances.cells.splitting import UNREAD, split_columns
from sscwlp.data.errors import InputError

HeaderTest = Callable[[str], bool]

_ROWS_READ_WHOLE = 5000
_DELIMITERS = "\t;|,"
_CHUNK = 2**21
_BATCH = 600
_HEADER = re.compile(r"[^\W\d][^\t;|,]{0,40}")
_NUMBER = re.compile(r"(^|[\t;|,])\d[\d.]*($|[\t;|,])")
_END = "\x00"


def delimited_grid(text: str, place: str, name: str, is_needed: HeaderTest | None = None) -> Grid:
    """`text` has `\\n` line ends, and no NUL.

    A column whose header fails `is_needed` is read only in the first rows, which show the decimal mark.
    """
    builder = GridBuilder()
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        text = text[declared.end() :]
        builder.add_rows([[]])
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
    unneeded = _unneeded(text, delimiter, is_needed) if is_needed else []
    chunks = _chunks(text)
    for chunk in chunks:
        if columns := split_columns(chunk, delimiter, _skipped(unneeded, builder)):
            builder.add_columns(columns)
        else:
            # A quoted cell may run on into the next chunk, so the csv module must then do all the rest.
            _add_lines(builder, chain([chunk], chunks if '"' in chunk else []), delimiter, unneeded)
    return builder.finish(place, name, delimiter)


def swallowing_line(text: str, grid: Grid) -> int | None:
    """The first line on which a stray quotation mark, such as that of 5", makes one cell of whole rows."""
    if (
        '"' not in text
        or not len(grid.codes)
        or text.count("\n") < grid.row_numbers[-1] + text.endswith("\n")
    ):
        return None
    marks = int(np.median(grid.row_lengths)) - 1
    start = rf"(?:^|(?<={re.escape(grid.delimiter)})) *"
    for cell in re.finditer(start + '"((?:[^"]++|"")*+)"', text, re.MULTILINE):
        if marks > 1 and "\n" in cell[1] and cell[1].count(grid.delimiter) >= marks * cell[1].count("\n"):
            return text.count("\n", 0, cell.start()) + 1
    return None


def _unneeded(text: str, delimiter: str, is_needed: HeaderTest) -> list[int]:
    try:
        headers = next(_reader(io.StringIO(text[:_CHUNK]), delimiter), [])
    except csv.Error:
        return []
    return [column for column, header in enumerate(headers) if not is_needed(header)]


def _skipped(unneeded: list[int], builder: GridBuilder) -> list[int]:
    return unneeded if builder.rows_seen > _ROWS_READ_WHOLE else []


def _delimiter(text: str) -> str:
    """The one that splits most rows and lays bare most headers. A comma loses ties: numbers hold them too."""
    lines = [line[:2000] for line in text[:200_000].split("\n") if line.strip()][:30]

    def score(delimiter: str) -> float:
        rows = [row for line in lines for row in _reader([line], delimiter) if len(row) > 1]
        # With its spaces kept, a title such as `Sites, costs and lanes` does not look like headers.
        top = [row for line in lines[:9] for row in csv.reader([line], delimiter=delimiter) if len(row) > 1]
        headers = max(starmap(_headers, pairwise(top)), default=0)
        return (len(rows) + 3 * headers * (2 * len(rows) >= len(lines))) * (0.9 if delimiter == "," else 1)

    present = [mark for mark in _DELIMITERS if any(mark in line for line in lines)] or [","]
    return present[0] if len(present) == 1 else max(present, key=score)


def _headers(row: list[str], below: list[str]) -> int:
    """How many cells look like headers, in a row that is as long as the next and holds no number."""
    if len(row) != len(below) or any(map(_NUMBER.search, row)):
        return 0
    return sum(bool(_HEADER.fullmatch(cell)) for cell in row[:12])


def _reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _chunks(text: str) -> Iterator[str]:
    """Runs of whole lines."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield text[start:end] if text[end - 1] == "\n" else text[start:end] + "\n"
        start = end


def _add_lines(builder: GridBuilder, chunks: Iterable[str], delimiter: str, unneeded: list[int]) -> None:
    lines = chain.from_iterable(re.findall(".*\n", chunk) for chunk in chunks)
    reader, done = _reader(chain(lines, [_END]), delimiter), builder.rows_seen
    try:
        while rows := list(islice(reader, _BATCH)):
            done += len(rows)
            if rows[-1] == [_END]:
                rows.pop()
            elif rows[-1] and rows[-1][-1].endswith(_END):
                raise InputError(f"row {done}: a quotation mark is never closed; is the file truncated?")
            for column in _skipped(unneeded, builder):
                for row in rows:
                    if column < len(row) and row[column][:1].isalnum():
                        row[column] = UNREAD
            builder.add_rows(rows)
    except csv.Error:
        raise InputError(
            f"after row {done}: a cell is longer than {csv.field_size_limit():,} characters; "
            "is a quotation mark never closed?"
        ) from None
