"""The survey of an .xlsb workbook, whose parts are runs of records: a type, a length, and that many bytes."""

import struct
from collections.abc import Iterator

from formats.instances.cells.workbooks.calamine import SheetSurvey
from formats.instances.cells.workbooks.number_formats import BUILT_IN, NumberFormat, number_format
from formats.instances.cells.workbooks.package import Package
from formats.instances.cells.workbooks.sheet import ERRORS, Merged

# The types of record, from Microsoft's specification [MS-XLSB].
_ROW, _SHARED_STRING, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 0, 19, 44, 47, 156, 176, 617
_FILLED_CELLS, _ERROR_CELLS, _SHARED_STRING_CELL = range(2, 12), (3, 11), 7
_RARE_CELLS = (*range(13, 19), 62)


def xlsb_surveys(package: Package, book: str) -> dict[str, SheetSurvey]:
    links, formats = package.links(book), _formats(package, book)
    strings = _records(package, package.linked(book, "sharedStrings"))
    lengths = [len(body) for kind, body in strings if kind == _SHARED_STRING]
    surveys = {}
    for kind, body in _records(package, book):
        if kind == _SHEET:
            link, end = _text(body, 8)
            if links[link][0] == "worksheet":
                surveys[_text(body, end)[0]] = _survey(package, links[link][1], formats, lengths)
    return surveys


def _records(package: Package, part: str | None) -> Iterator[tuple[int, bytes]]:
    if part is None:
        return
    with package.open(part) as stream:
        data, at = stream.read(), 0
    while at < len(data):
        kind, at = _integer(data, at, 2)
        length, at = _integer(data, at, 4)
        if at + length > len(data):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + length]
        at += length


def _integer(data: bytes, at: int, most: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first; the eighth says that more follow. Also gives the end."""
    value = 0
    for place in range(most):
        value |= (data[at + place] & 127) << 7 * place
        if data[at + place] < 128:
            break
    return value, at + place + 1


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * struct.unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le"), end


def _formats(package: Package, book: str) -> dict[int, NumberFormat | None]:
    """The number format of each style."""
    codes, styles = dict(BUILT_IN), list[int]()
    for kind, body in _records(package, package.linked(book, "styles")):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES:
            styles.clear()  # those before were the named styles
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<H", body, 2)[0])
    return {index: number_format(codes.get(style, "")) for index, style in enumerate(styles)}


def _survey(
    package: Package, part: str, formats: dict[int, NumberFormat | None], lengths: list[int]
) -> SheetSurvey:
    survey, row = SheetSurvey(), 0
    for kind, body in _records(package, part):
        if kind == _ROW:
            row = struct.unpack_from("<I", body)[0]
        elif kind in _FILLED_CELLS:
            column, style = struct.unpack_from("<II", body)
            survey.rows, survey.columns = max(survey.rows, row + 1), max(survey.columns, column + 1)
            if kind == _SHARED_STRING_CELL:
                survey.letters += lengths[struct.unpack_from("<I", body, 8)[0]]
            mark = ERRORS.get(body[8], "#VALUE!") if kind in _ERROR_CELLS else formats.get(style & 0xFFFFFF)
            if mark:
                survey.marks.setdefault(row, []).append((range(column, column + 1), mark))
        elif kind in _RARE_CELLS:
            raise ValueError("it has cells in a rare form that would be passed over; save it as .xlsx")
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            survey.merged.append(Merged(top, bottom + 1, left, right + 1))
    return survey
