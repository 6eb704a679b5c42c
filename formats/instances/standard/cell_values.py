"""Values that a cell holds as text: yes or no, and a list of products."""

import json
from collections.abc import Sequence
from contextlib import suppress

from formats.base.notes import shown
from sscwlp.data.errors import InputError

_FLAGS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


def flag(value: object, key: str) -> bool:
    if isinstance(value, str) and value.strip().lower() in _FLAGS:
        return _FLAGS[value.strip().lower()]
    if isinstance(value, int | float) and value in (0, 1):
        return bool(value)
    raise InputError(f"{key} must be yes or no, not {shown(value)}")


def flag_text(value: bool) -> str:
    return "yes" if value else "no"


def name_list(value: object, key: str) -> tuple[str, ...]:
    """Names from `tea; rice`, from a JSON list, or from a list."""
    if isinstance(value, str):
        value = _split(value)
    if not isinstance(value, list | tuple) or not all(isinstance(name, str) for name in value):
        raise InputError(f"{key} must be names, as in 'tea; rice', not {shown(value)}")
    return tuple(value)


def name_list_text(names: Sequence[str]) -> str:
    text = "; ".join(names)
    return text if names and _split(text) == list(names) else json.dumps(list(names), ensure_ascii=False)


def _split(text: str) -> list[object]:
    if text.startswith(('["', "[]")):
        with suppress(ValueError, RecursionError):
            return list(json.loads(text))
    return [name.strip() for name in text.split(";") if name.strip()]
