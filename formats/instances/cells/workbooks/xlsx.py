"""The sheets of an .xlsx workbook, in one pass and in little memory.

No library does all that is needed: calamine gives an error as an empty cell, tells nothing of formulas and
formats, and sets aside memory for every cell up to the farthest; openpyxl fails on strict and oddly styled
files, and must read a sheet twice to see both its formulas and their values.
"""

import re
from collections.abc import Iterator
from functools import cache

from formats.instances.cells.workbooks.number_formats import BUILT_IN, NumberFormat, number_format
from formats.instances.cells.workbooks.package import CHUNK, Attributes, LocalNames, Package
from formats.instances.cells.workbooks.sheet import UNCALCULATED, Merged, Sheet, Value, require_within_sheet

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def xlsx_sheets(package: Package, book: str) -> Iterator[Sheet]:
    links = package.links(book)
    strings, formats = _shared_strings(package, book), _formats(package, book)
    with package.open(book) as stream:
        book_is_stale = bool(_RECALCULATE.search(stream.read()))
    for _, sheet in list(package.elements(book, "sheet")):
        kind, part = links[sheet["id"]]
        if kind != "worksheet":
            continue
        has_formulas, is_stale, merged = _survey(package, part)
        cells = _Cells(sheet["name"], strings, formats)
        if has_formulas and (is_stale or book_is_stale):
            # A library that cannot calculate stores 0, and asks for a calculation on opening. Some are
            # given the values to store, so a 0 counts where other formulas in its column have one.
            for _row in cells.rows(package, part):
                pass
            cells = _Cells(sheet["name"], strings, formats, cells.calculated_columns)
        yield Sheet(
            sheet["name"], sheet.get("state", "visible") != "visible", cells.rows(package, part), merged
        )


class _Texts:
    """Gathers the text of a cell or a shared string: all its runs, but not its phonetic guide."""

    def __init__(self) -> None:
        self.local = LocalNames()
        self.text = ""
        self.listening = self.in_guide = False

    def hear(self, text: str) -> None:
        if self.listening:
            self.text += text

    def unescaped(self) -> str:
        if "_x" not in self.text:
            return self.text
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), self.text).encode(errors="replace").decode()


def _shared_strings(package: Package, book: str) -> list[str]:
    strings, texts = list[str](), _Texts()

    def start(tag: str, _: Attributes) -> None:
        texts.in_guide |= texts.local[tag] == "rPh"
        texts.listening = texts.local[tag] == "t" and not texts.in_guide

    def end(tag: str) -> None:
        texts.listening = False
        texts.in_guide &= texts.local[tag] != "rPh"
        if texts.local[tag] == "si":
            strings.append(texts.unescaped())
            texts.text = ""

    if part := package.linked(book, "sharedStrings"):
        for _ in package.parse(part, start, end, texts.hear):
            pass
    return strings


def _formats(package: Package, book: str) -> dict[str, NumberFormat]:
    """The number formats that matter, by the style that a cell names. Nothing else of a style is read."""
    codes, styles, section = {str(key): code for key, code in BUILT_IN.items()}, [], ""
    if part := package.linked(book, "styles"):
        for tag, attributes in package.elements(
            part, "numFmts", "numFmt", "cellStyleXfs", "cellXfs", "xf", "dxfs"
        ):
            if tag not in ("numFmt", "xf"):
                section = tag
            elif section == "numFmts":
                codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
            elif section == "cellXfs":
                styles.append(attributes.get("numFmtId", "0"))
    found = (number_format(codes.get(style, "")) for style in styles)
    return {str(index): each for index, each in enumerate(found) if each}


def _survey(package: Package, part: str) -> tuple[bool, bool, list[Merged]]:
    """Whether a sheet has formulas and asks to be calculated, and its merged ranges, which come last."""
    has_formulas, is_stale, ranges, tail = False, False, set(), b""
    with package.open(part) as stream:
        while chunk := stream.read(CHUNK):
            chunk = tail + chunk
            has_formulas = has_formulas or bool(_FORMULA.search(chunk))
            is_stale = is_stale or bool(_RECALCULATE.search(chunk))
            ranges.update(_MERGED.findall(chunk))
            tail = chunk[-64:]
    merged = [
        Merged(int(top) - 1, int(bottom), _column(left.decode()), _column(right.decode()) + 1)
        for left, top, right, bottom in ranges
    ]
    return has_formulas, is_stale, merged


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no column is called {letters}")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1


class _Cells(_Texts):
    """Reads one sheet. A formula's 0 counts only in the `trusted_columns`, if they are given."""

    def __init__(
        self,
        name: str,
        strings: list[str],
        formats: dict[str, NumberFormat],
        trusted_columns: set[int] | None = None,
    ) -> None:
        super().__init__()
        self.calculated_columns: set[int] = set()
        self._name, self._strings, self._formats, self._trusted = name, strings, formats, trusted_columns
        self._finished: list[tuple[int, dict[int, Value]]] = []
        self._values: dict[int, Value] = {}
        self._cell: Attributes = {}
        self._row, self._column, self._is_formula = 0, -1, False

    def rows(self, package: Package, part: str) -> Iterator[list[Value]]:
        done = 0
        for _ in package.parse(part, self._start, self._end, self.hear):
            for number, values in self._finished:
                if number <= done:
                    raise ValueError(f"row {number} is out of order")
                width = max(values) + 1
                require_within_sheet(self._name, number, width)
                yield from ([] for _ in range(number - done - 1))
                row: list[Value] = [""] * width
                for column, value in values.items():
                    row[column] = value
                yield row
                done = number
            self._finished.clear()

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = self.local[tag]
        if tag == "c":
            self._cell, self.text, self._is_formula = attributes, "", False
            place = attributes.get("r")
            self._column = _column(place.rstrip("0123456789")) if place else self._column + 1
        elif tag in ("v", "t"):
            self.listening = not self.in_guide
        elif tag == "row":
            self._row, self._column, self._values = int(float(attributes.get("r", self._row + 1))), -1, {}
        elif tag == "f":
            self._is_formula = True
        elif tag == "rPh":
            self.in_guide = True

    def _end(self, tag: str) -> None:
        self.listening, tag = False, self.local[tag]
        if tag == "c":
            if (value := self._value()) != "":
                self._values[self._column] = value
        elif tag == "row" and self._values:
            self._finished.append((self._row, self._values))
        elif tag == "rPh":
            self.in_guide = False

    def _value(self) -> Value:
        kind, text = self._cell.get("t", "n"), self.text
        if kind == "n":
            return self._number(text) if text else UNCALCULATED if self._is_formula else ""
        if kind == "s":
            return self._strings[abs(int(text))] if text else ""
        if kind == "b":
            return str(text.strip() in ("1", "true")) if text else ""
        if kind == "e":
            return text or "#VALUE!"
        return text.replace("T", " ").removesuffix(" 00:00:00") if kind == "d" else self.unescaped()

    def _number(self, text: str) -> Value:
        number = float(text)
        if self._is_formula:
            if number:
                self.calculated_columns.add(self._column)
            elif self._trusted is not None and self._column not in self._trusted:
                return UNCALCULATED
        shown_as = self._formats.get(self._cell.get("s", "0"))
        return shown_as(number) if shown_as else number
