"""Which format a text file has. Content counts for more than the extension."""

import re

from formats.base.notes import Log
from formats.instances.kinds import READABLE, known_format, require_format
from sscwlp.data.errors import InputError

_COUNTS_LINE = re.compile(r"\s*+(#.*\s*)*+((?i:FILE:).*\s*+)?\d[\d.]*+(\s++\d[\d.]*+){1,2}(\s|$)")
_KLOSE_SECTION = re.compile(
    r"^[ \t]*\[(DEPOTS|CUSTOMERS|\w+-PROBLEMFILE)\][ \t]*$", re.MULTILINE | re.IGNORECASE
)
_RECIPE = re.compile(r"""^[ \t]*format[ \t]*=[ \t]*["']sscwlp-recipe["']""", re.MULTILINE)
_STRAY_BYTES = re.compile(rb"[ \t\r\n]*+\d++[ \t]++\d++\s[\d\s.]*+(?<=[\s.])(?=[\x00-\x08\x0e-\x1f\x7f])")
_FOREIGN = {
    "an AMPL or GNU MathProg file": r"^[ \t]*+(param|set)\b[^;,]{0,2000}:=",
    "a GAMS file": r"^ *+(set|parameter)s?\s++\w++(\([\w, ]++\))?[^/;,\t]{0,200}/[^/;]{1,2000}/[ \t]*+;?$",
    "an OPL or MiniZinc data file": r"^[ \t]*+\w++[ \t]*+=\s*+(array\dd\(|[\[{])[^;]{0,20000}[\]})]\s*+;",
    "a model in the LP format": r"^(subject to|s\.t\.)[ \t]*$",
    "a model in the MPS format": r"^ROWS[ \t]*\n[ \t]+[NLGE][ \t]",
    "a web page or an XML file": r"\A\s*+<(\?xml|!doctype|html|table)",
}


def text_format(start: str, suffix: str) -> str:
    """The format of the text that begins with `start`."""
    implied = known_format(suffix)
    if implied in ("lp", "mps"):
        require_format(implied, READABLE)
    if re.match(r'\s*+\{\s*+["}]', start):
        return "json"
    if _KLOSE_SECTION.search(start):
        return "klose"
    if _COUNTS_LINE.match(start):
        return "orlib"
    if implied == "recipe" or _RECIPE.search(start):
        return "recipe"
    if implied == "json" and re.match(r"\s*type[,;\t]", start, re.IGNORECASE) is None:
        return "json"
    if implied == "klose":
        return "klose"
    for what, pattern in _FOREIGN.items():
        if re.search(pattern, start, re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"it looks like {what}, which sscwlp does not read; save its tables as CSV files in one "
                "folder, or as the sheets of a workbook (`sscwlp init network.xlsx` writes one to fill in)"
            )
    return "csv"


def without_stray_bytes(data: bytes, place: str, log: Log) -> bytes:
    """Many of Holmberg's files run on past their last number, with NULs and bits of another file.

    Nothing can be lost by the cut, as the counts say how many numbers must come before it.
    """
    numbers = _STRAY_BYTES.match(data) if b"\x00" in data or b"\x1a" in data else None
    if numbers is None:
        return data
    log.note(f"{place}: ignored the stray bytes after the last number", routine=True)
    return numbers[0]
