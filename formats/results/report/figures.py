"""Earlier names, until nothing imports them."""

from formats.results.report.plan_tables import costs
from sscwlp.display.text_table import TextColumn as Column
from sscwlp.display.text_table import TextTable as Figures

__all__ = ["Column", "Figures", "costs"]
