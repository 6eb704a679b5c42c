"""The choices that a user can make about reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

Columns = Mapping[str, str | Sequence[str]]
"""For a field such as `demand`, the header or headers of the columns that hold it."""


@dataclass(frozen=True)
class ReadOptions:
    """See `formats.read`."""

    capacity: float | None = None
    ignore_plant_costs: bool = False
    columns: Columns | None = None
    decimal: str | None = None
    encoding: str | None = None
    candidates: str | None = None
