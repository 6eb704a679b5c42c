"""A comparison of scenarios, as JSON, CSV, a page and a workbook."""

from formats.results.comparison.documents import comparison_csv, comparison_json

__all__ = ["comparison_csv", "comparison_json"]
