"""What the dashboard asks of the command that started it: to read instances, and to guard files."""

from pathlib import Path
from typing import Protocol

from sscwlp import Instance


class FileAccess(Protocol):
    """The command line's rules for reading and writing."""

    notes: list[str]
    """What the reader had to say of the last instance."""

    def load(self, path: Path) -> Instance:
        """Read an instance."""

    def require_output(self, output: Path) -> None:
        """Refuse a path that cannot take a result."""
