"""The names of the formats, and the extensions that imply them."""

from formats.base.notes import shown
from sscwlp.data.errors import InputError, suggestion

_BOTH_WAYS = ("json", "csv", "folder", "xlsx", "orlib", "cap", "two-stage")
READABLE = (*_BOTH_WAYS, "avella", "holmberg", "mauri", "ufllib", "p-median", "klose", "recipe")
WRITABLE = (*_BOTH_WAYS, "lp", "mps")

_ALIASES = {
    "txt": "orlib",
    "or-library": "orlib",
    "beasley": "cap",
    "fernandes": "two-stage",
    "avella-boccia": "avella",
    "yang": "holmberg",
    "ufl": "ufllib",
    "pmedian": "p-median",
    "pmed": "p-median",
    "toml": "recipe",
    "cfl": "klose",
    "tcf": "klose",
    "workbook": "xlsx",
    "excel": "xlsx",
    "dir": "folder",
}


def known_format(name: str) -> str | None:
    """The format that a name or an extension stands for."""
    word = name.lower().removeprefix(".")
    word = _ALIASES.get(word, word)
    return word if word in READABLE or word in WRITABLE else None


def require_format(name: str, choices: tuple[str, ...]) -> str:
    """The format called `name`, which must be one of READABLE or of WRITABLE."""
    found = known_format(name)
    if found is None:
        hint = suggestion(name, choices)
        raise InputError(f"unknown format {shown(name)}{hint}; choose from {', '.join(choices)}")
    if found not in choices:
        raise InputError(f"the {found} format can only be {'read' if found in READABLE else 'written'}")
    return found
