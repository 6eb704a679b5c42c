"""Result files. The extension chooses the format; only JSON can be read back."""

from pathlib import Path

from formats.base.decoding import decode
from formats.base.files import Content, PathLike, atomic_write, label, read_bytes, require_writable
from formats.base.notes import Log, located
from formats.base.rows import marked
from formats.results.document import parse_result, result_json
from formats.results.geojson import plan_geojson, require_places
from formats.results.tables.records import plan_csv
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.result import Result

_KINDS = {"": "json", ".htm": "html"} | {
    f".{kind}": kind for kind in ("json", "csv", "xlsx", "html", "geojson")
}


def require_result_path(path: PathLike, instance: Instance | None = None) -> None:
    """Raise now the InputError that `write_result` would raise after a long solve."""
    if _kind(path) == "geojson" and instance is not None:
        with located(label(path)):
            require_places(instance)
    require_writable(path)


def write_result(
    result: Result, path: PathLike, *, instance: Instance | None = None, bom: bool = False
) -> None:
    """Write a result as .json, .csv, .xlsx, .html or .geojson.

    The last two need the `instance`. With it, tables also show capacities, costs and distances.
    `bom` starts a CSV file with the byte-order mark by which Excel knows it for UTF-8.
    """
    atomic_write(path, _content(result, _kind(path), instance, bom))


def read_result(path: PathLike) -> Result:
    """Read a result that was saved as JSON."""
    with located(label(path)):
        if _KINDS.get(Path(path).suffix.lower(), "json") != "json":
            raise InputError("only a result saved as JSON can be read back")
        return parse_result(decode(read_bytes(path), label(path), Log()))


def _kind(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _KINDS:
        raise InputError(
            f"{path}: a result is written as .json, .csv, .xlsx, .html or .geojson, not {suffix}"
        )
    return _KINDS[suffix]


def _content(result: Result, kind: str, instance: Instance | None, bom: bool) -> Content:
    if kind == "json":
        return result_json(result)
    if kind == "csv":
        return marked(plan_csv(result, instance), bom)
    if kind == "xlsx":
        from formats.results.tables.workbook import plan_workbook

        return plan_workbook(result, instance)
    if instance is None:
        raise InputError(
            f"{'a page' if kind == 'html' else 'GeoJSON'} needs the instance as well as the result"
        )
    if kind == "geojson":
        return plan_geojson(result, instance)
    from formats.results.report.page import render

    return render(result, instance)
