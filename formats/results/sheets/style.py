"""The look that the sheets share."""

import re
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

INK, FAINT, ACCENT, RULE = "27313B", "626F7B", "1F6FB5", "E1E6EA"
WASH = PatternFill("solid", fgColor="EEF2F6")
UNDERLINED = Border(bottom=Side("thin", RULE))
OVERLINED = Border(top=Side("thin", INK))
LINE_HEIGHT = 15
_WRITTEN = re.compile(r"([+<]?)-?[\d,]+(\.\d+)?(%?)")


def font(size: float = 11, colour: str = INK, *, bold: bool = False) -> Font:
    """The workbook's one typeface."""
    return Font(name="Calibri", size=size, color=colour, bold=bold)


def aligned(numeric: bool, *, wrap: bool = False, indent: int = 0) -> Alignment:
    """Numbers to the right, words to the left. A number too wide for its cell shrinks, and is not `###`."""
    side = "right" if numeric else "left"
    return Alignment(side, "center", wrap_text=wrap, shrink_to_fit=numeric and not wrap, indent=indent)


def number_format(text: str) -> str:
    """The format under which a spreadsheet shows a number as we wrote it in `text`."""
    written = _WRITTEN.fullmatch(text)
    if written is None:
        return "General"
    sign, decimals, percent = written.groups("")
    digits = "#,##0" + re.sub(r"\d", "0", decimals) + percent
    return f"+{digits};-{digits};{digits}" if sign == "+" else digits


def letters_wide(text: str) -> int:
    """The room that a text takes, in letters."""
    return len(text) + sum(ord(letter) >= 0x2E80 for letter in text)


def fit_to_paper(sheet: Any, *, landscape: bool) -> None:
    """Print one page wide, with the sheet's name and the page number."""
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = 0.6
    sheet.page_margins.top = sheet.page_margins.bottom = 0.8
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"
