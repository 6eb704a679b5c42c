"""Reading a recipe as an instance."""

import os
from dataclasses import replace
from pathlib import Path

from formats.base.files import STREAM, PathLike, label
from formats.base.notes import Log, located, shown
from formats.instances.options import ReadOptions
from formats.instances.recipes.data import Data
from formats.instances.recipes.document import Recipe, open_questions, parse_recipe
from formats.instances.recipes.evaluation import recipe_tables
from formats.instances.recipes.sections import texts_of
from formats.instances.standard.building import build_instance
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance


def read_recipe(text: str, path: PathLike, name: str, options: ReadOptions, log: Log) -> Instance:
    with located(label(path)):
        if options.candidates:
            raise InputError("--candidates is not for a recipe: give [warehouses] the table of the markets")
        recipe = parse_recipe(text)
        for question in open_questions(text):
            log.fault(f"a question is open; answer it in the recipe, and delete its line: {question}")
        tables = recipe_tables(recipe, recipe_data(recipe, path, options, log), log)
        log.stop_if_faulty()
        return build_instance([table for _, table in tables], "the recipe", name, log)


def recipe_data(recipe: Recipe, path: PathLike, options: ReadOptions, log: Log) -> Data:
    """The data of the recipe that is saved at `path`. An encoding among the `options` overrides its own."""
    encoding = options.encoding or recipe.get("encoding")
    if not isinstance(encoding, str | None):
        raise InputError(f"encoding must be the name of a code page, not {shown(encoding)}")
    return Data(data_paths(recipe, path), replace(options, encoding=encoding), log)


def data_paths(recipe: Recipe, path: PathLike) -> list[Path]:
    """The files and folders that the recipe saved at `path` names."""
    folder = Path() if os.fspath(path) == STREAM else Path(path).parent
    entries = texts_of(recipe.get("data", []), "data")
    if any("\0" in entry for entry in entries):
        raise InputError("data must be the name of a file or a folder")
    return [folder / entry for entry in entries]
