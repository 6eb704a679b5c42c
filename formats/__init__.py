"""Instances and results, from and to files.

The names in `__all__` are the whole public interface; the modules behind them may change.
"""

from formats.base.notes import Note
from formats.instances.reading import read
from formats.instances.standard.frames import from_tables
from formats.instances.writing import write
from formats.results.files import read_result, write_result
from formats.results.tables.records import result_tables
from formats.runs.checkpoint import read_checkpoint, write_checkpoint

__all__ = [
    "Note",
    "from_tables",
    "read",
    "read_checkpoint",
    "read_result",
    "result_tables",
    "write",
    "write_checkpoint",
    "write_result",
]
