"""The words of `synonyms.toml`, ready to look up."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path

from formats.instances.cells import words as cell_words

_DATA = tomllib.loads(Path(__file__).with_name("synonyms.toml").read_text(encoding="utf-8"))
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_SPELLINGS = {
    r"\bp\. ?a\b": "pa",
    r"\b(?:20|40|45|53)[ -]?(?:ft\b|foot\b|hc\b|')": "container",
    r"\br\$": " brl ",
    r"\bs?g ?& ?a\b": "sga",
    r"(?<=\w[ _])(?:je|pro|por|par)(?=[ _]\w)": "per",
}
_WORD = re.compile(r"(?:m[23]|ft2)(?!\d)|co2|[^\W\d_]+|\d+|[$€£¥₹%]")


def words(text: str) -> list[str]:
    """The words of a header or title: lower case, singular, without accents."""
    return list(_words(text[:200]))


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = respelt(_CAMEL.sub(" ", plain).casefold(), _SPELLINGS)
    return tuple(_singular(word) for word in _WORD.findall(plain))


def respelt(text: str, spellings: dict[str, str]) -> str:
    """With each pattern replaced by its words, in turn."""
    for pattern, replacement in spellings.items():
        text = re.sub(pattern, replacement, text)
    return text


def _singular(word: str) -> str:
    if word.endswith("ies"):
        return word[:-3] + "y"
    if word.endswith(("xes", "ches")):
        return word[:-2]
    return word[:-1] if len(word) > 2 and word.endswith("s") and not word.endswith(("ss", "us")) else word


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.split(",")]


def _literal(section: str) -> dict[str, str]:
    return {entry: key for key, text in _DATA[section].items() for entry in _entries(text)}


def _joined(section: str) -> dict[str, str]:
    return {"".join(words(entry)): key for entry, key in _literal(section).items()}


def _word_set(key: str) -> set[str]:
    return {"".join(words(entry)) for entry in _entries(_DATA[key])}


FILLER = _word_set("filler")
OTHER_MEANING = _word_set("other_meaning")
IRRELEVANT = _word_set("irrelevant")
BASIS = _word_set("basis")
STALE, RESULTS, OTHER_MATTERS, PROSE = map(_word_set, ("stale", "results", "other_matters", "prose"))
MONEY, LIMITS, RULES, FACTORS = map(_word_set, ("money", "limits", "rules", "factors"))
BYGONE, OBSERVED, CUTS, OUTLOOKS = map(_word_set, ("bygone", "observed", "cuts", "outlooks"))
NOT_COSTS, ONE_OFF, BULK = map(_word_set, ("not_costs", "one_off", "bulk"))
CLASSIFIERS, IBERIAN, TRAITS = map(_word_set, ("classifiers", "iberian", "traits"))
SWITCH_FILLER, SPLITTING = map(_word_set, ("switch_filler", "splitting"))
PRODUCT_WORDS, SIZE_WORDS, MODE_WORDS = map(_word_set, ("product_words", "size_words", "mode_words"))
TIME_WORDS, SCENARIO_WORDS, VALUE_WORDS = map(_word_set, ("time_words", "scenario_words", "value_words"))
MONEY_ENDINGS = tuple(_entries(_DATA["money_endings"]))
LIMIT_BEGINNINGS = tuple(_entries(_DATA["limit_beginnings"]))
YES, NO, FORCING = (set(_entries(_DATA[key])) for key in ("yes", "no", "forcing"))
TIERS, LOOSE_TIERS, PLACES = map(_joined, ("tiers", "loose_tiers", "places"))
LEGS, RECORDS, DIMENSIONS, SWITCHES = map(_joined, ("legs", "records", "dimensions", "switches"))
MEASURES, DENOMINATORS = map(_joined, ("measures", "denominators"))
LENGTHS, PERIODS, SCALES = map(_joined, ("lengths", "periods", "scales"))
UNITS, CURRENCIES, CURRENCY_CODES = cell_words.UNITS, cell_words.CURRENCIES, cell_words.CURRENCY_CODES
STATUSES = _literal("statuses")
FIELDS = _joined("fields")
PHRASES = {frozenset(words(entry)): key for entry, key in _literal("fields").items()}
DISTANCES = {word for word, field in FIELDS.items() if field == "distance"} | {"tkm"}


def take(found: list[str], known: dict[str, str]) -> tuple[list[str], list[str]]:
    """The meanings of the `known` words and pairs of words among those `found`, and the other words."""
    meanings, rest, at = [], [], 0
    while at < len(found):
        size = 2 if found[at + 1 : at + 2] not in ([], ["a"]) and found[at] + found[at + 1] in known else 1
        if meaning := known.get("".join(found[at : at + size])):
            meanings.append(meaning)
        else:
            rest.append(found[at])
        at += size
    return meanings, rest
