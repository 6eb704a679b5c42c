"""Names, numbers and tables for a terminal, shared by the commands and the dashboard."""

from sscwlp.display.numbers import amount, amounts, counted, duration, percent
from sscwlp_tui.render.summary import STATUS_STYLES, summary, table
from sscwlp_tui.render.text import plain, safe

__all__ = [
    "STATUS_STYLES",
    "amount",
    "amounts",
    "counted",
    "duration",
    "percent",
    "plain",
    "safe",
    "summary",
    "table",
]
