"""The template as a workbook. A cell shows the meaning of its column when it is selected."""

import io
from functools import partial

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from formats.base.rows import Row
from formats.instances.standard.columns import kind_of
from formats.instances.template.content import PURPOSES, explanations, introduction, template_tables

_LAST_ROW = 100_000
_NEEDED, _OPTIONAL = "1F4E79", "7F8C9A"
_bold = partial(Font, name="Calibri", size=11, bold=True)


def template_workbook(name: str) -> bytes:
    """The bytes of the file. `name` is how its commands call it."""
    book, tables = Workbook(), template_tables()
    _fill_guide(book.worksheets[0], name, tables)
    for table, rows in tables.items():
        _fill_table(book.create_sheet(table), rows)
    for sheet in book.worksheets:  # printed one page wide
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight, sheet.page_setup.orientation = 0, "landscape"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill_guide(sheet: Worksheet, name: str, tables: dict[str, list[Row]]) -> None:
    sheet.title = "read me"
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 18, 100
    sheet.append(["sscwlp", "A network to fill in"])
    sheet["A1"].font = sheet["B1"].font = _bold(size=14, color=_NEEDED)
    for line in [*introduction(name), "Select a cell in any sheet to see what belongs in it."]:
        sheet.append([None, line])
    for table, rows in tables.items():
        sheet.append([None])
        sheet.append([table, PURPOSES[table]])
        for cell in sheet[sheet.max_row]:
            cell.font = _bold()
        for key, text in explanations(table, rows):
            sheet.append([key, text])


def _fill_table(sheet: Worksheet, rows: list[Row]) -> None:
    for row in rows:
        sheet.append(list(row))
    sheet.freeze_panes = "B2"
    sheet.sheet_properties.tabColor = _NEEDED if rows[1:] else _OPTIONAL
    for column, cell in enumerate(sheet[1], 1):
        filled = any(row[column - 1] is not None for row in rows[1:])
        cell.font = _bold(color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor=_NEEDED if filled else _OPTIONAL)
        cell.alignment = Alignment(horizontal="center" if column > 1 else "left")
        sheet.column_dimensions[get_column_letter(column)].width = 20 if column == 1 else 16
    for place, (key, text) in enumerate(explanations(sheet.title, rows), 1):
        if sheet.title == "settings":
            label, cells = f"A{place + 1}", f"B{place + 1}"
        else:
            letter = get_column_letter(place)
            label, cells = f"{letter}1", f"{letter}2:{letter}{_LAST_ROW}"
            if kind_of(key) == "text":
                sheet.column_dimensions[letter].number_format = "@"  # so that a code such as 007 stays whole
        sheet[label].comment = Comment(text, "sscwlp", height=80, width=280)
        sheet.add_data_validation(_prompt(key, text, cells))


def _prompt(key: str, text: str, cells: str) -> DataValidation:
    """It offers the choices where there are few, and refuses nothing."""
    prompt = DataValidation(
        sqref=cells, promptTitle=key, prompt=text, showInputMessage=True, allow_blank=True
    )
    if key == "status" or kind_of(key) == "flag":
        prompt.type, prompt.formula1 = "list", '"open,closed"' if key == "status" else '"yes,no"'
    return prompt
