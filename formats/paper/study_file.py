"""A study as JSON or CSV, with an entry or a row for each run. Either can be read back to resume it."""

import csv
import io
import json
import math
from pathlib import Path
from typing import Any

from formats.base.files import read_bytes
from sscwlp.data.errors import InputError
from sscwlp.paper.analysis import paired_tests, samples
from sscwlp.paper.measure import PARTS, RELAXATIONS, SEARCHES, TUNED_ROOT, Measure
from sscwlp.paper.published import INSTANCES
from sscwlp.paper.study import Case, RunKey, Runs, StudyRun

_FORMAT = "sscwlp-study"
_COLUMNS = ("class", "size", "seed", "part", "method", "status", *Measure._fields, "time_limit")


def study_json(runs: Runs, *, tests: bool = True) -> str:
    """The runs, and the t-tests with the paper's figures. A `t` of `null` is a pair without variance."""
    document = {"format": _FORMAT, "version": 1, "runs": _entries(runs)}
    document["tests"] = [
        {"class": sample.kind, "size": sample.size, "part": sample.part, **test._asdict()}
        for sample in (samples(runs) if tests else [])
        for test in paired_tests(sample)
    ]
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def study_csv(runs: Runs) -> str:
    """The runs, with every digit."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(_entries(runs))
    return text.getvalue()


def read_study(path: Path) -> Runs:
    """The runs of a file that `study_json` or `study_csv` wrote."""
    try:
        text = read_bytes(path).decode("utf-8-sig")
        if not text.strip():
            return {}
        return dict(map(_run, _csv_entries(text) if path.suffix.lower() == ".csv" else _json_entries(text)))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError, csv.Error) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path}: cannot resume a study from it ({cause}); choose another name, or give --fresh"
        ) from None


def _entries(runs: Runs) -> list[dict[str, Any]]:
    entries = []
    for key in sorted(
        runs, key=lambda key: (key.case.kind, key.case.size or 0, key.case.seed, key.part, key.method)
    ):
        measure, limit = runs[key].measure, runs[key].time_limit
        status = "time_limit" if measure.value is None else "done"
        cells = (*key.case, key.part, key.method, status, *measure, limit if limit < math.inf else None)
        entries.append(dict(zip(_COLUMNS, cells, strict=True)))
    return entries


def _json_entries(text: str) -> list[Any]:
    document = json.loads(text)
    if not isinstance(document, dict) or (document.get("format"), document.get("version")) != (_FORMAT, 1):
        raise ValueError(f"it is not version 1 of {_FORMAT}")
    return list(document["runs"])


def _csv_entries(text: str) -> list[Any]:
    reader = csv.DictReader(io.StringIO(text, newline=""))
    if tuple(reader.fieldnames or ()) != _COLUMNS:
        raise ValueError("its columns are not those of a study")
    return list(reader)


def _run(entry: dict[str, Any]) -> tuple[RunKey, StudyRun]:
    for column, known in (
        ("class", INSTANCES),
        ("part", PARTS),
        ("method", (*RELAXATIONS, *SEARCHES, TUNED_ROOT)),
    ):
        if entry[column] not in known:
            raise ValueError(f"unknown {column} {entry[column]!r}")
    value, lower, upper, size, limit = (
        _number(entry[key]) for key in ("value", "lower", "upper", "size", "time_limit")
    )
    measure = Measure(value, lower, upper, int(entry["iterations"]), _number(entry["seconds"]) or 0.0)
    case = Case(entry["class"], None if size is None else int(size), int(entry["seed"]))
    return RunKey(case, entry["part"], entry["method"]), StudyRun(
        measure, math.inf if limit is None else limit
    )


def _number(cell: Any) -> float | None:
    if cell is None or cell == "":
        return None
    if not math.isfinite(number := float(cell)):
        raise ValueError(f"{cell!r} is not a number")
    return number
