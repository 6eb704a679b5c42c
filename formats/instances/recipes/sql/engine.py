"""DuckDB, locked so that it can touch no file, network or extension.

Run as a script, it serves an `Engine` over its standard streams. It imports nothing of this project, so that
it starts quickly.
"""

import faulthandler
import pickle
import signal
import sys
from typing import Any

import duckdb
import numpy as np

_DATE_PARTS = ("year", "quarter", "month", "week", "day")
Reply = tuple[str, Any]
"""The name of DuckDB's exception and its message, or `""` and the answer."""


class Engine:
    """One database in memory. Text comes and goes as its distinct values and a position for each row."""

    def __init__(self, megabytes: int) -> None:
        self._threads = 1
        self._connection = duckdb.connect(
            config={
                "enable_external_access": False,
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "allow_community_extensions": False,
                "allow_persistent_secrets": False,
                "python_enable_replacements": False,
                "temp_directory": "",
                "memory_limit": f"{megabytes}MB",
                "threads": self._threads,
            }
        )
        self._connection.execute("SET ieee_floating_point_ops = false")  # 1 / 0 is an error, not infinity
        for part in _DATE_PARTS:  # dates arrive as text
            self._connection.execute(f"CREATE MACRO {part}(d) AS system.main.{part}(CAST(d AS TIMESTAMP))")
        self._connection.execute("SET allowed_configs = ['threads']")
        self._connection.execute("SET lock_configuration = true")

    def call(self, method: str, *arguments: Any) -> Reply:
        try:
            return "", getattr(self, method)(*arguments)
        except (duckdb.Error, MemoryError, OverflowError, UnicodeError) as error:
            return type(error).__name__, str(error)

    def load(self, name: str, selection: str, columns: list[Any]) -> None:
        """Make a table. `selection` names and types the `columns`, which it knows as c0, c1 and so on."""
        self._use_threads(1)
        arrays = {f"c{at}": _decoded(column) for at, column in enumerate(columns)}
        self._connection.register("arriving columns", arrays)
        try:
            self._connection.execute(
                f'CREATE OR REPLACE TABLE {name} AS SELECT {selection} FROM "arriving columns"'
            )
        finally:
            self._connection.unregister("arriving columns")

    def rows(self, query: str, parameters: list[Any]) -> list[tuple[Any, ...]]:
        """For counts and checks."""
        self._use_threads(2)
        return self._connection.execute(query, parameters).fetchall()

    def columns(self, query: str) -> list[Any]:
        """Numbers as their values and which are null, and text in the form in which it is loaded."""
        self._use_threads(1)  # so that rows keep their order, and sums their last digits
        return [_encoded(column) for column in self._connection.execute(query).fetchnumpy().values()]

    def close(self) -> None:
        self._connection.close()

    def _use_threads(self, count: int) -> None:
        if count != self._threads:
            self._connection.execute(f"SET threads = {count}")
            self._threads = count


def _decoded(column: Any) -> Any:
    if not isinstance(column, tuple):
        return column
    distinct, of_row = column
    return np.array([text or None for text in distinct], object)[of_row]


def _encoded(column: Any) -> Any:
    if column.dtype != object:
        return np.ma.getdata(column), np.ma.getmaskarray(column)
    positions: dict[str, int] = {}
    texts = column.tolist()
    of_row = np.fromiter((positions.setdefault(text or "", len(positions)) for text in texts), np.int32)
    return list(positions), of_row


def _serve(megabytes: int, seconds: float) -> None:
    """The parent enforces the limits. The alarm here only ends a query whose parent has died."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    engine = Engine(megabytes)
    # Under PYTHONUNBUFFERED, a write to sys.stdout that Ctrl-Z interrupts is left unfinished.
    replies = open(sys.stdout.fileno(), "wb", closefd=False)  # noqa: SIM115
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        faulthandler.dump_traceback_later(seconds + 5, exit=True)
        reply = engine.call(*request)
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()


if __name__ == "__main__":
    _serve(int(sys.argv[1]), float(sys.argv[2]))
