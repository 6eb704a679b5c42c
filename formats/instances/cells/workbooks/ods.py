"""The survey of an .ods workbook. Its rows and cells each say how often they repeat."""

from functools import partial

from formats.instances.cells.workbooks.calamine import Mark, SheetSurvey
from formats.instances.cells.workbooks.number_formats import NumberFormat, percentage
from formats.instances.cells.workbooks.package import Attributes, Package
from formats.instances.cells.workbooks.sheet import UNCALCULATED, Dressed, Merged, require_within_sheet

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:")
"""Comments and shapes are anchored in a cell, but their text is not the cell's."""
_VALUES = ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
_CONTENT = {"table:formula", *(f"office:{key}" for key in _VALUES)}


def ods_surveys(package: Package) -> dict[str, SheetSurvey]:
    surveyor = _Surveyor()
    for _ in package.parse("content.xml", surveyor.start, surveyor.end, surveyor.hear):
        pass
    return surveyor.surveys


def _count(attributes: Attributes, key: str) -> int:
    count = int(attributes.get(key, 1))
    if count < 0:
        raise ValueError(f"{key} is {count}")
    return count


class _Surveyor:
    def __init__(self) -> None:
        self.surveys: dict[str, SheetSurvey] = {}
        self._name, self._survey = "", SheetSurvey()
        self._rows, self._columns = range(0), range(0)
        self._cell: Attributes = {}
        self._marks: list[Mark] = []
        self._text: str | None = None
        self._letters = self._open_asides = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            first = self._columns.stop
            self._columns = range(first, first + _count(attributes, "table:number-columns-repeated"))
            self._cell, self._text, self._letters = (
                attributes,
                None,
                len(attributes.get("office:string-value", "")),
            )
        elif tag.startswith(_ASIDES):
            self._open_asides += 1
        elif tag == "text:p" and not self._open_asides:
            self._text = self._text or ""
        elif tag == "text:s":
            self._letters += _count(attributes, "text:c")
        elif tag == "table:table-row":
            first = self._rows.stop
            self._rows = range(first, first + _count(attributes, "table:number-rows-repeated"))
            self._columns, self._marks = range(0), []
        elif tag == "table:table":
            self._name, self._survey, self._rows = attributes["table:name"], SheetSurvey(), range(0)
            if self.surveys.setdefault(self._name, self._survey) is not self._survey:
                raise ValueError("two sheets have one name")

    def hear(self, text: str) -> None:
        self._letters += len(text)
        if self._text == "":
            self._text = text

    def end(self, tag: str) -> None:
        if tag in _CELLS and (self._text or not _CONTENT.isdisjoint(self._cell)):
            self._note_cell()
        elif tag.startswith(_ASIDES):
            self._open_asides -= 1
        elif tag == "table:table-row" and self._marks:
            self._survey.marks |= dict.fromkeys(self._rows, self._marks)

    def _note_cell(self) -> None:
        survey, rows, columns = self._survey, self._rows, self._columns
        survey.rows, survey.columns = rows.stop, max(survey.columns, columns.stop)
        require_within_sheet(self._name, survey.rows, survey.columns)
        survey.letters += self._letters * len(rows) * len(columns)
        if mark := self._mark():
            self._marks.append((columns, mark))
        height, width = (_count(self._cell, f"table:number-{what}-spanned") for what in ("rows", "columns"))
        if height * width > 1:
            survey.merged.append(
                Merged(rows.start, rows.start + height, columns.start, columns.start + width)
            )

    def _mark(self) -> str | NumberFormat | None:
        cell, text = self._cell, self._text or ""
        kind = cell.get("office:value-type")
        shows_error = text.startswith("Err:") or (text.startswith("#") and text.endswith(("!", "?", "N/A")))
        if cell.get("calcext:value-type") == "error" or ("table:formula" in cell and shows_error):
            return text if text.startswith("#") else "#VALUE!"
        has_value = cell.get("office:string-value") or float(cell.get("office:value", 0))
        if "table:formula" in cell and self._text is None and not has_value:
            return UNCALCULATED
        if kind is None:
            return text  # calamine passes over a cell that has no type
        if kind == "currency" and "office:currency" in cell:
            return partial(Dressed, currency=cell["office:currency"])
        return percentage if kind == "percentage" else None
