"""Strict JSON: bounded depth, no repeated key, and a known kind and version."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from formats.base import limits
from formats.base.notes import shown
from sscwlp.data.errors import InputError

VERSION = 1
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_document(text: str, kind: str, newest: int = VERSION) -> dict[str, Any]:
    """The object in `text`. Its `format`, if it has one, must be `kind`, in a version up to `newest`."""
    _require_shallow(text)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_cause(error)}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None
    if not isinstance(document, dict):
        raise InputError(f"expected a JSON object in braces, not {shown(document)}")
    if document.get("format", kind) != kind:
        raise InputError(f"its format is {shown(document['format'])}, where {kind!r} is needed")
    version = document.get("version", VERSION)
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(f"version must be a whole number from 1, not {shown(version)}")
    if version > newest:
        raise InputError(f"format version {version} is newer than this sscwlp reads ({newest}); upgrade it")
    return document


def _require_shallow(text: str) -> None:
    brackets = np.frombuffer(_STRING.sub("", text).encode().translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.JSON_DEPTH:
        raise InputError(f"the JSON is nested deeper than the limit of {limits.JSON_DEPTH} levels")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" in {shown(found['name'])}" if "name" in found else ""
        raise InputError(f"the key {shown(key)} is given twice{owner}")
    return found


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if ("}" not in rest and len(rest) < 8) or error.msg.startswith("Unterminated"):
        return "the JSON ends too early; is the file truncated?"
    if rest.startswith(("//", "/*", "#")):
        return "JSON allows no comments"
    if error.msg.startswith("Illegal trailing comma"):  # Python 3.13 and later point at the comma itself
        before, rest = ",", rest[1:].lstrip()
    if rest.startswith(("]", "}")) and before.endswith(","):
        return f"JSON allows no comma before {rest[0]!r}"
    return f"not valid JSON at {shown(rest[:20])}: {error.msg.removesuffix(' at').lower()}"
