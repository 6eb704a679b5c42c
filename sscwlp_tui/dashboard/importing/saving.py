"""Writing the recipe in hand to a file."""

import os
from itertools import count
from pathlib import Path

from formats.base.files import atomic_write, require_writable
from formats.instances.recipes.document import QUESTION, data_entry, recipe_text
from formats.overwriting import require_replaceable
from sscwlp import InputError
from sscwlp_tui.dashboard.importing.session import ImportSession


def default_path(session: ImportSession) -> Path:
    """The recipe's own file, or else a new one in the current folder that is named after the data."""
    if session.saved_as is not None:
        return session.saved_as
    stem = session.source.path.resolve().stem
    names = (Path(f"{stem}-{number}.toml" if number > 1 else f"{stem}.toml") for number in count(1))
    return next(path for path in names if not os.path.lexists(path))


def is_same_file(path: Path, other: Path | None) -> bool:
    """Whether two paths lead to one place, whether or not anything is there."""
    return other is not None and os.path.realpath(path) == os.path.realpath(other)


def save(session: ImportSession, path: Path) -> None:
    """Write the recipe so that it finds its data from there, with its open questions as a draft has them."""
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: the name of a recipe ends in .toml")
    require_writable(path)
    if not is_same_file(path, session.saved_as):
        require_replaceable(path, "recipe")
    recipe = session.editor.recipe
    entries = [data_entry(data, path) for data in session.opened.paths] if session.opened else []
    if entries:
        recipe["data"] = entries[0] if len(entries) == 1 else entries
    questions = [QUESTION + " ".join(question.message.split()) for question in session.questions()]
    atomic_write(path, recipe_text(recipe, {"top": questions}))
    session.mark_saved(path)
