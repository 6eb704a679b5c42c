"""Instances and results, from and to files.

The names in `__all__` are the whole public interface; the modules behind them may change.
"""

from formats.checkpoint import read_checkpoint, write_checkpoint
from formats.notes import Note
from formats.reading import read
from formats.results import read_result, write_result
from formats.writing import write

__all__ = ["Note", "read", "read_checkpoint", "read_result", "write", "write_checkpoint", "write_result"]
