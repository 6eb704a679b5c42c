"""Names in the cells of a table: never a formula, and always the same when read back.

A name that a spreadsheet would run gets an apostrophe before it: `'=1+1`. A name that a table cannot
hold as it stands (padding, control characters, or what looks like a total or a comment) is an
apostrophe and a JSON string: `'" padded "`.
"""

import json
import re
from contextlib import suppress

_FORMULA = ("=", "+", "-", "@")
_UNSAFE = re.compile(
    r"^# |^//|^=\"|[\x00-\x1f\x7f-\x9f\u2028\u2029\u200b\ufeff\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|x005F_"
)
TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|average|mean|summe|gesamt|totaal|totale)( \w+)?:?", re.IGNORECASE
)


def literal_text(name: str) -> str:
    """`name` for a cell that is marked as text, as in a workbook."""
    if name == plain_text(name.strip()) and not _UNSAFE.search(name) and not TOTAL.fullmatch(name):
        return name
    return "'" + json.dumps(name).replace("_", "\\u005f")


def spreadsheet_text(name: str) -> str:
    """`name` for a CSV cell, where a spreadsheet decides by the first character what is a formula."""
    text = literal_text(name)
    return "'" + text if text.startswith(_FORMULA) else text


def plain_text(cell: str) -> str:
    """The name that a cell stands for."""
    if not cell.startswith("'"):
        return cell
    if cell.startswith("'\""):
        with suppress(ValueError):
            name: str = json.loads(cell[1:])
            name.encode()
            return name
    return cell[1:] if cell.startswith(_FORMULA, 1) else cell
