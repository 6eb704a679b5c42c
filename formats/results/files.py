"""Result files. The extension chooses the format; only JSON can be read back."""

from pathlib import Path

from formats.base.decoding import decode
from formats.base.files import Content, PathLike, atomic_write, label, read_bytes, require_writable
from formats.base.notes import Log, located
from formats.results.document import parse_result, result_json
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.result import Result

_KINDS = {"": "json", ".json": "json", ".csv": "csv", ".xlsx": "xlsx", ".html": "html", ".htm": "html"}


def require_result_path(path: PathLike) -> None:
    """Raise now the InputError that `write_result` would raise after a long solve."""
    _kind(path)
    require_writable(path)


def write_result(result: Result, path: PathLike, *, instance: Instance | None = None) -> None:
    """Write a result as .json, .csv, .xlsx or .html.

    A page needs the `instance`. With it, tables also show capacities and the cost of each flow.
    """
    atomic_write(path, _content(result, _kind(path), instance))


def read_result(path: PathLike) -> Result:
    """Read a result that was saved as JSON."""
    with located(label(path)):
        if _KINDS.get(Path(path).suffix.lower(), "json") != "json":
            raise InputError("only a result saved as JSON can be read back")
        return parse_result(decode(read_bytes(path), label(path), Log()))


def _kind(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _KINDS:
        raise InputError(f"{path}: a result is written as .json, .csv, .xlsx or .html, not {suffix}")
    return _KINDS[suffix]


def _content(result: Result, kind: str, instance: Instance | None) -> Content:
    if kind == "json":
        return result_json(result)
    if kind == "html":
        from formats.results.report.page import render

        if instance is None:
            raise InputError("a page needs the instance as well as the result")
        return render(result, instance)
    from formats.results.tables import plan_csv, plan_workbook

    return plan_csv(result, instance) if kind == "csv" else plan_workbook(result, instance)
