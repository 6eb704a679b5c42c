"""What the import screen's process answers. It is sent a `TableSource`, and then one recipe after another."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from formats.instances.recipes.data import TablePreview
from formats.instances.recipes.evaluation import Fault, SectionRows


@dataclass(frozen=True)
class Opened:
    """The data has been read. The recipe is the user's own, or else a draft with its open questions."""

    paths: list[Path]
    recipe: dict[str, Any]
    questions: list[Fault]
    tables: list[TablePreview]


@dataclass(frozen=True)
class RecipeTrial:
    """What one recipe gives. It can be solved if there are no faults."""

    tables: list[TablePreview]
    sections: list[SectionRows]
    faults: list[Fault]
    notes: list[str]
