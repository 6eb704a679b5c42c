"""A recipe as TOML text, and as the plain dict that the text stands for."""

import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from formats.base.notes import shown
from sscwlp.data.errors import InputError

FORMAT = "sscwlp-recipe"
VERSION = 1
QUESTION = "QUESTION: "
"""Starts a comment in a draft on something that its user has to decide."""

Recipe = dict[str, Any]
Comments = Mapping[str, Sequence[str]]
"""Lines of comment, by where they go: `top`, `end`, or above a section such as `markets` or `tables.haul`."""

_DECLARED = re.compile(rf"""^[ \t]*format[ \t]*=[ \t]*["']{FORMAT}["']""", re.MULTILINE)


def is_recipe(text: str) -> bool:
    return _DECLARED.search(text) is not None


def open_questions(text: str) -> list[str]:
    return re.findall(rf"^# {QUESTION}(.*)", text, re.MULTILINE)


def parse_recipe(text: str) -> Recipe:
    """The keys of a recipe, but for its format and version."""
    try:
        recipe = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"it is not valid TOML: {error}{_toml_advice(str(error))}") from None
    except (RecursionError, ValueError):
        raise InputError("it is nested too deeply, or a number has thousands of digits") from None
    if "format" not in recipe:
        raise InputError(f'it is not a recipe, which starts with format = "{FORMAT}"')
    if (kind := recipe.pop("format")) != FORMAT:
        raise InputError(f"its format is {shown(kind)}, where {FORMAT!r} is needed")
    version = recipe.pop("version", VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"version must be a whole number from 1, not {shown(version)}")
    if version > VERSION:
        raise InputError(f"recipe version {version} is newer than this sscwlp reads ({VERSION}); upgrade it")
    return recipe


def recipe_text(recipe: Recipe, comments: Comments | None = None) -> str:
    comments = comments or {}
    keys = {"format": FORMAT, "version": VERSION} | recipe
    lines = [*_commented(comments.get("top", ()))]
    lines += [_assignment(key, value) for key, value in keys.items() if not _is_section(value)]
    for name, heading, section in _sections(keys):
        lines += ["", *_commented(comments.get(name, ())), heading]
        lines += [_assignment(key, value) for key, value in section.items()]
    if comments.get("end"):
        lines += ["", *_commented(comments["end"])]
    return "\n".join(lines) + "\n"


def data_entry(data: Path, recipe: Path) -> str:
    """How a recipe saved as `recipe` names the file or folder `data`."""
    try:
        return Path(os.path.relpath(data.parent.resolve() / data.name, recipe.parent.resolve())).as_posix()
    except ValueError:  # they are on different drives
        return data.resolve().as_posix()


def toml_value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        if ('"' in value or "\\" in value) and value.isprintable():
            if "'" not in value:
                return f"'{value}'"
            if "'''" not in value:
                return f"'''{value}'''" if value[0] != "'" != value[-1] else _escaped(value)
        return _escaped(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_assignment(key, each) for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], list | tuple):
            return "[\n" + "".join(f"    {toml_value(row)},\n" for row in value) + "]"
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _sections(recipe: Recipe) -> Iterator[tuple[str, str, Mapping[str, Any]]]:
    """Where its comments go, its heading, and its keys. Only the first of a stack has comments."""
    for name, value in recipe.items():
        if name == "tables" and isinstance(value, Mapping):
            yield from ((f"tables.{cut}", f"[tables.{_key(cut)}]", keys) for cut, keys in value.items())
        elif isinstance(value, Mapping):
            yield name, f"[{_key(name)}]", value
        elif _is_section(value):
            yield from (("" if part else name, f"[[{_key(name)}]]", keys) for part, keys in enumerate(value))


def _is_section(value: Any) -> bool:
    return isinstance(value, Mapping) or (
        isinstance(value, list) and bool(value) and all(isinstance(part, Mapping) for part in value)
    )


def _assignment(key: str, value: Any) -> str:
    return f"{_key(key)} = {toml_value(value)}"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _escaped(key)


def _escaped(text: str) -> str:
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}" for letter in quoted)


def _commented(lines: Sequence[str]) -> Iterator[str]:
    for line in lines:
        for part in line.split("\n"):
            yield ("# " + "".join(letter if letter.isprintable() else " " for letter in part)).rstrip()


def _toml_advice(error: str) -> str:
    if error.startswith("Cannot declare"):
        return "; to stack several, write each heading in double brackets, as in [[outbound]]"
    if error.startswith(("Invalid value", "Expected newline")):
        return """; a header or an expression goes in quotes, as in '"Build cost" / 10'"""
    if error.startswith(("Unescaped", "Invalid hex")):
        return "; write a path with / in place of \\"
    return ""
