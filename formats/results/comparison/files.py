"""Comparison files. The extension chooses the format."""

from pathlib import Path

from formats.base.files import Content, PathLike, atomic_write, require_writable
from formats.base.rows import marked
from formats.results.comparison.documents import comparison_csv, comparison_json
from formats.results.comparison.page import comparison_page
from sscwlp.data.errors import InputError
from sscwlp.planning.comparison import Comparison


def require_comparison_path(path: PathLike) -> None:
    """Raise now the InputError that `write_comparison` would raise after the solves."""
    _suffix(path)
    require_writable(path)


def write_comparison(comparison: Comparison, path: PathLike, *, bom: bool = False) -> None:
    """Write a comparison as .json, .csv, .xlsx or .html. `bom` starts a CSV file with a byte-order mark."""
    atomic_write(path, _content(comparison, _suffix(path), bom))


def _suffix(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".json", ".csv", ".xlsx", ".html", ".htm"):
        raise InputError(f"{path}: a comparison is written as .html, .xlsx, .csv or .json")
    return suffix


def _content(comparison: Comparison, suffix: str, bom: bool) -> Content:
    if suffix == ".json":
        return comparison_json(comparison)
    if suffix == ".csv":
        return marked(comparison_csv(comparison), bom)
    if suffix == ".xlsx":
        from formats.results.comparison.workbook import comparison_workbook

        return comparison_workbook(comparison)
    return comparison_page(comparison)
