"""How the sites of one plan differ from another's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sscwlp.data.result import Alternative, Result


@dataclass(frozen=True)
class SiteChanges:
    """`resized` has the size before and after, for each warehouse that is open in both and differs."""

    opened: list[str] = field(default_factory=list)
    closed: list[str] = field(default_factory=list)
    opened_plants: list[str] = field(default_factory=list)
    closed_plants: list[str] = field(default_factory=list)
    resized: dict[str, tuple[str, str]] = field(default_factory=dict)

    @classmethod
    def between(cls, before: Result | Alternative, after: Result | Alternative) -> "SiteChanges":
        """What it takes to get from one to the other."""
        return cls(
            _lacking(after.open, before.open),
            _lacking(before.open, after.open),
            _lacking(after.open_plants, before.open_plants),
            _lacking(before.open_plants, after.open_plants),
            {
                name: (before.sizes[name], size)
                for name, size in after.sizes.items()
                if before.sizes.get(name, size) != size
            },
        )

    def __bool__(self) -> bool:
        return any(vars(self).values())


def _lacking(names: Sequence[str], others: Sequence[str]) -> list[str]:
    known = set(others)
    return [name for name in names if name not in known]
