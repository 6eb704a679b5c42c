"""What the dashboard asks of the command that started it: to read instances, and to guard files."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from formats.instances.options import ReadOptions
from sscwlp import InputError, Instance


class LoadedInstance(NamedTuple):
    """An instance, what the reader had to say of it, and those of the notes that travel with a result."""

    instance: Instance
    path: Path
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


class TableSource(NamedTuple):
    """Tables, or a recipe, for the import screen. `adjust` applies the modelling options."""

    path: Path
    is_recipe: bool
    options: ReadOptions
    adjust: Callable[[Instance], Instance]
    refusal: str = ""


class NeedsRecipe(InputError):
    """Tables that could not be read as they stand."""

    def __init__(self, source: TableSource) -> None:
        super().__init__(source.refusal)
        self.source = source


class FileAccess(Protocol):
    """The command line's rules for reading and writing."""

    bom: bool
    """Whether a CSV file gets a byte-order mark."""

    def load(self, path: Path, made_for: Path | None = None) -> LoadedInstance:
        """Read an instance, or the recipe just `made_for` some tables.

        The error is `NeedsRecipe` where the import screen could help.
        """

    def tables(self, path: Path) -> TableSource | None:
        """What the import screen needs, if the path holds tables or a recipe."""

    def require_output(self, output: Path) -> None:
        """Refuse a path that cannot take a result."""
