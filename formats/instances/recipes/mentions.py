"""Which columns a recipe may name. The others of a long file, such as order numbers, need not be read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from formats.instances.recipes.document import Recipe


@dataclass(frozen=True)
class Mentions:
    """The words of a recipe's values. However a header is quoted, its words stay as they are."""

    words: frozenset[str]

    @classmethod
    def of(cls, recipe: Recipe) -> "Mentions":
        found: set[str] = set()
        values: list[Any] = [recipe]
        while values:
            value = values.pop()
            if isinstance(value, Mapping):
                values += value.values()
            elif isinstance(value, list):
                values += value
            else:
                found |= _words(str(value))
        return cls(frozenset(found))

    def has(self, header: str) -> bool:
        is_escaped = header.strip().startswith("'") or not header.isprintable()
        return is_escaped or _words(header) <= self.words


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", text.casefold()))
