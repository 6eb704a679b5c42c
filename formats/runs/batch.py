"""A folder of results, one for each instance of a batch.

A hidden index says what each result answers. So a result is reused only for the same figures and
options, whatever the files are called.
"""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from formats.base.files import atomic_write, read_bytes, require_writable
from formats.base.strict_json import VERSION, parse_document
from formats.overwriting import WouldOverwrite, require_replaceable
from formats.results.files import read_result, write_result
from sscwlp.data.checkpoint import fingerprint
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.result import Result, Status
from sscwlp.display.numbers import MISSING, amount, duration, percent
from sscwlp.display.text_table import TextColumn, TextTable

INDEX, KIND = ".sscwlp-batch", "sscwlp-batch-index"
_QUESTION = ("method", "gap", "alternatives", "reversals")
_LIMITS = ("time_limit", "node_limit")


@dataclass
class Entry:
    """One instance. It has a `result` or an `error` once its turn has come."""

    path: Path
    file: Path
    result: Result | None = None
    error: Exception | None = None
    skipped: bool = False
    fingerprint: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        """The result's status, or `error`, or `not_run`."""
        return self.result.status.value if self.result else "error" if self.error else "not_run"

    @property
    def message(self) -> str | None:
        """The error, with the file that it is about."""
        if self.error is None:
            return None
        text = str(self.error) or "out of memory"
        return text if str(self.path) in text else f"{self.path}: {text}"


class ResultFolder:
    """Names the result files, and knows which of them are done."""

    def __init__(
        self, folder: Path, paths: Sequence[Path], keywords: Mapping[str, Any], force: bool = False
    ) -> None:
        paths = list({path.resolve(): path for path in paths}.values())
        self.entries = [Entry(path, folder / name) for path, name in zip(paths, _names(paths), strict=True)]
        for clash in {entry.file.resolve() for entry in self.entries} & {path.resolve() for path in paths}:
            raise InputError(
                f"{clash}: this is an input, and a result would overwrite it; choose another folder"
            )
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None
        self._index_file, self._keywords, self._force = folder / INDEX, dict(keywords), force
        require_writable(self._index_file)
        self._index = self._read_index()

    def recall(self, entry: Entry, instance: Instance) -> bool:
        """Give the entry its result from an earlier run, if there is one that would not change.

        Raise an InputError if its file could not take a new one.
        """
        entry.fingerprint = fingerprint(instance)
        try:
            result = read_result(entry.file)
        except InputError:
            result = None
        if result is not None and self._still_holds(entry, result):
            entry.result, entry.skipped = result, True
        else:
            self._require_replaceable(entry.file)
        return entry.skipped

    def record(self, entry: Entry, outcome: Result | Exception) -> None:
        """Save the result of an entry that `recall` has seen, or note its error."""
        if isinstance(outcome, Exception):
            entry.error = outcome
            return
        if outcome.status == Status.INTERRUPTED and outcome.plan is None:
            return
        try:
            self._require_replaceable(entry.file)
            write_result(replace(outcome, notes=entry.notes), entry.file)
            self._index[entry.file.name] = self._answers(entry, outcome)
            atomic_write(
                self._index_file, json.dumps({"format": KIND, "version": VERSION, "results": self._index})
            )
            entry.result = outcome
        except InputError as error:
            entry.error = error

    def _still_holds(self, entry: Entry, result: Result) -> bool:
        return (
            result.status != Status.INTERRUPTED
            and self._keywords["method"] in (None, result.method)
            and self._index.get(entry.file.name) == self._answers(entry, result)
        )

    def _answers(self, entry: Entry, result: Result) -> str:
        """A result that a limit cut short stands only for those limits."""
        keys = _QUESTION + _LIMITS * (result.status in (Status.TIME_LIMIT, Status.NODE_LIMIT))
        asked = self._keywords | {
            "method": self._keywords["method"] or "vd"
        }  # as version 1 spells the default
        facts = [entry.fingerprint, *(asked[key] for key in keys), result.status, result.objective]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def _require_replaceable(self, file: Path) -> None:
        """The user did not choose this name, so even a few words in a file that no batch wrote are kept."""
        require_writable(file)
        if self._force:
            return
        require_replaceable(file, "result")
        if file.name not in self._index and file.is_file() and file.stat().st_size:
            try:
                read_result(file)
            except InputError:
                raise WouldOverwrite(f"{file}: this is not a result") from None

    def _read_index(self) -> dict[str, str]:
        """Without a sound index, everything is simply solved again."""
        try:
            return dict(parse_document(read_bytes(self._index_file).decode(), KIND)["results"])
        except (ValueError, KeyError, TypeError):
            return {}


def _names(paths: Sequence[Path]) -> list[str]:
    """The stem where it is unique, else the whole name, else the stem and a mark of the path."""
    whole = [Path(os.path.abspath(path)) for path in paths]  # noqa: PTH100 (a link keeps its own name)
    stems = Counter(path.stem.casefold() for path in whole)
    chosen = [path.stem if stems[path.stem.casefold()] == 1 else path.name for path in whole]
    taken = Counter(name.casefold() for name in chosen)
    return [
        f"{name}.json"
        if taken[name.casefold()] == 1
        else f"{path.stem}-{hashlib.sha256(os.fsencode(path)).hexdigest()[:6]}.json"
        for name, path in zip(chosen, whole, strict=True)
    ]


def batch_json(entries: Sequence[Entry]) -> str:
    """The summary of a batch, for a program."""
    rows = [
        {"path": str(entry.path), "status": entry.status, "skipped": entry.skipped, "error": entry.message}
        | {"result": entry.result and str(entry.file)}
        | {
            key: getattr(entry.result, key, None)
            for key in ("objective", "lower_bound", "gap", "nodes", "seconds", "open")
        }
        for entry in entries
    ]
    return json.dumps(
        {"format": "sscwlp-batch", "version": VERSION, "instances": rows}, indent=2, allow_nan=False
    )


def batch_figures(entries: Sequence[Entry]) -> TextTable:
    """The summary of a batch, for a person."""
    results = [entry.result for entry in entries]
    return TextTable(
        "Batch",
        [
            TextColumn("Instance", [str(entry.path) for entry in entries], numeric=False),
            TextColumn(
                "Status", [entry.status + " (skipped)" * entry.skipped for entry in entries], numeric=False
            ),
            TextColumn("Cost", [amount(result.objective if result else None) for result in results]),
            TextColumn("Gap", [percent(result.gap if result else None) for result in results]),
            TextColumn(
                "Open", [str(len(result.open)) if result and result.plan else MISSING for result in results]
            ),
            TextColumn("Nodes", [f"{result.nodes:,}" if result else MISSING for result in results]),
            TextColumn("Time", [duration(result.seconds) if result else MISSING for result in results]),
        ],
    )
