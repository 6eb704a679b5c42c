"""What a header says: the field, the tiers, and the units."""

import re
from collections.abc import Container
from dataclasses import dataclass, replace
from functools import lru_cache

from formats.base.keys import COORDINATES
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.scales import header_scale
from formats.instances.guesser.words.vocabulary import take, words
from formats.instances.standard.columns import SETTING_NAMES, kind_of

SETTINGS = tuple(key for key in SETTING_NAMES if kind_of(key) in ("number", "count"))
"""The figures of the instance itself."""
COSTS = ("unit_cost", "lane_cost", "cost", "total_cost")
"""The fields that may hold the cost of a lane."""
MONEY = (*COSTS, "site_cost", "fixed_cost", "penalty", "distance_rate")
QUANTITIES = ("supply", "capacity", "demand", "fixed_cost")
"""The figures that every network has."""
SITE_FIELDS = (*QUANTITIES, "min_throughput", "penalty", "site_cost", *COORDINATES)
"""The fields that only a site can have."""
SWITCHES = ("available", "unavailable", "must_open", "single_source")
VALUES = (*SITE_FIELDS, *COSTS, *SETTINGS, *SWITCHES, "distance", "distance_rate", "quantity", "status")
LABELS = ("name", "place", "from", "to")
DIMENSIONS = ("product", "size", "mode")
"""The fields that tell several rows of one site or lane apart."""
AMOUNTS = ("demand", "supply", "capacity", "min_throughput")
"""The fields that count goods."""
ASPECTS = ("unit", "period", "currency", "length")
"""What figures must agree in."""

_BRACKETS = re.compile(r"\([^)]*\)?|\[[^\]]*\]?")
_WHOLE = re.compile(
    r"\b(?:(?:all|whole|entire|full|total)\b.*\b(?:demand|order|volume|quantity|requirement)|assign|allocat"
    r"|to serve|to fulfil|of (?:serving|supplying|fulfilling)"
    r"|per (?:customer|client|market|store|lane|route)|lump"
    r"|in full|fully|wholly|completely|(?:supply|satisfy|cover) (?:\w+ )?(?:customer|client|market|store))"
)
_MARKETS = re.compile(r"(?:customer|client|store|shop|outlet|market)s\b", re.IGNORECASE)
_ASIDES = re.compile(r"(?:base|best|worst|high|low)[ _-]*case|(?:if|when)[ _]open(?:ed)?", re.IGNORECASE)
_MIL = re.compile(r"(?<![^\W_])mil(?:es)?(?![^\W_])", re.IGNORECASE)
_NEUTRAL = {*known.FILLER, *known.UNITS, *known.PERIODS, *known.CURRENCIES, *known.SCALES, *known.PLACES}
_UNITS = known.UNITS | known.MEASURES
_KNOWN = _NEUTRAL.union(
    _UNITS, known.DENOMINATORS, known.LEGS, known.MODE_WORDS, known.TIME_WORDS, *known.PHRASES
)
_ORDER = {field: rank for rank, field in enumerate(dict.fromkeys(known.FIELDS.values()))}
_ANY_TIER = known.TIERS | known.LOOSE_TIERS
_COUNTED = {*known.UNITS, *_ANY_TIER} - {"t", "l"}


@dataclass(frozen=True)
class Header:
    """`sure` means that every word was understood, and `named` that the user gave the field outright.

    `loose` marks a tier word, such as region, that may mean something else. Values are to be multiplied
    by `scale`. `unit` is what a quantity is counted in, or what a cost is for. A `factor` is the user's
    own, which stands for the scale and settles the unit. `shared` is the user's word that a limit is for
    all products together.
    """

    text: str
    field: str | None = None
    sure: bool = False
    named: bool = False
    tiers: tuple[str, ...] = ()
    loose: bool = False
    scale: float = 1.0
    unit: str | None = None
    period: str | None = None
    currency: str | None = None
    length: str | None = None
    factor: float | None = None
    shared: bool = False

    def holds(self, *fields: str) -> bool:
        return self.sure and self.field in fields

    @property
    def words(self) -> list[str]:
        return words(self.text.replace("/", " per "))

    def says(self, vocabulary: Container[str]) -> bool:
        """Whether it has any of these words."""
        return any(word in vocabulary for word in self.words)

    def filled_in(self, other: "Header") -> "Header":
        """With the unit, period, currency and length of `other` where it states none."""
        return replace(
            self, **{aspect: getattr(self, aspect) or getattr(other, aspect) for aspect in ASPECTS}
        )

    def counted_as(self, corner: "Header") -> "Header":
        """An amount of goods takes the unit, period and scale of a corner such as `(pallets/week)`."""
        if self.field not in AMOUNTS or not corner.holds("quantity"):
            return self
        scale = corner.scale if self.scale == 1 else self.scale
        return replace(self, unit=self.unit or corner.unit, period=self.period or corner.period, scale=scale)

    @property
    def irrelevant(self) -> bool:
        """Whether the column is plainly about something else."""
        return self.field == "ignore" or self.says(known.IRRELEVANT)

    @property
    def is_classifying(self) -> bool:
        """Whether it is like `Price group` or `Lease expiry`, and unlike `Price per group`."""
        is_measured = self.currency or self.says({"per", "by", "to", "for", "of"})
        return not is_measured and not known.CLASSIFIERS.isdisjoint(self.words[1:][-1:])

    @property
    def unknown_words(self) -> set[str]:
        """Those in brackets that mean nothing to us. One could be a unit or a scale."""
        bracketed = words(" ".join(_BRACKETS.findall(_plainly(self.text))))
        return {word for word in take(bracketed, _ANY_TIER)[1] if len(word) > 2 and word.isalpha()} - _KNOWN

    @property
    def is_for_whole_demand(self) -> bool:
        """Whether a cost, such as `Total cost` or `Annual freight`, may not be that of one unit."""
        if self.unit or self.named or self.field == "unit_cost":
            return False
        return "total" in self.words or bool(self.period or _WHOLE.search(" ".join(self.words)))


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    plain = _plainly(text)
    everything = words(plain.replace("/", " per ").replace("T€", "k€"))
    if dimension := _dimension(everything):
        return Header(text, dimension, sure=True)
    tiers, rest = take(everything, _ANY_TIER)
    outside = take(words(_BRACKETS.sub(" ", plain)), _ANY_TIER)[1]
    header = Header(
        text,
        tiers=tuple(tiers),
        loose=bool(tiers) and not take(everything, known.TIERS)[0],
        unit=_unit(everything),
        period=_first(everything, known.PERIODS),
        currency=_first(everything, known.CURRENCY_CODES) or _first(everything, known.CURRENCIES),
        length=_first(everything, known.LENGTHS),
    )
    field = known.FIELDS.get("".join(everything)) or _field(rest, bool(tiers)) or _field(outside, bool(tiers))
    header = replace(header, field=field, sure=field is not None)
    if field is None and not header.is_classifying:
        header = replace(header, field=_resembled(rest))
    if header.field not in VALUES:
        return header
    if "%" in everything or (header.field == "fixed_cost" and header.unit == "area"):
        return replace(header, field=None, sure=False)
    return replace(
        _refined(header, everything), scale=header_scale(plain, is_distance=header.field == "distance")
    )


def _plainly(text: str) -> str:
    """Without the phrases that change nothing, and with a thousand for the Spanish and Portuguese `mil`."""
    plain = _ASIDES.sub(" ", text[:200])
    return plain if known.IBERIAN.isdisjoint(words(plain)) else _MIL.sub("thousand", plain)


def _first(found: list[str], meanings: dict[str, str]) -> str | None:
    return next((meanings[word] for word in found if word in meanings), None)


def _unit(found: list[str]) -> str | None:
    """`Truck cost per tonne` is for a tonne."""
    after = found[found.index("per") :] if "per" in found else []
    return _first(after, _UNITS | known.DENOMINATORS) or _first(found, _UNITS)


def _dimension(found: list[str]) -> str | None:
    """Word for word, since `Product A` is a name."""
    stem = (
        found[:-1] if found and found[-1] in ("name", "id", "code", "type", "no", "nr", "number") else found
    )
    return known.DIMENSIONS.get("".join(stem))


def _field(found: list[str], has_tier: bool) -> str | None:
    """The field that the words spell, apart from those that change nothing."""
    if field := known.FIELDS.get("".join(found)):
        return field
    core = [word for word in found if word not in _NEUTRAL]
    if not core:
        return _bare_field(found, has_tier)
    lettered = [word for word in core if not word.isdigit() and word not in ("m", "coord", "coordinate")]
    field = _phrase(lettered) or _glued("".join(lettered))
    if field is None and (setting := _phrase([w for w in lettered if w not in known.LENGTHS])) in SETTINGS:
        return setting
    if field is None and known.DISTANCES.intersection(lettered):
        undistanced = [word for word in lettered if word not in known.DISTANCES]
        if not undistanced:
            return "distance"
        return "cost" if _phrase(undistanced) in (*COSTS, "site_cost") else None
    if field not in VALUES and lettered != core:
        return None
    if field is None and len(core) == 2:  # as in `Origin name`
        first, second = (_phrase([word]) for word in core)
        return first if first in LABELS and second in ("name", first) else None
    return field


def _bare_field(found: list[str], has_tier: bool) -> str | None:
    """For a header made only of tiers, places, units and the like. `Plant A` is a name, not a header."""
    if any(word in known.CURRENCIES for word in found):
        return "cost"
    if any(word in known.UNITS and len(word) > 1 for word in found):
        return "quantity"
    if any(word not in known.PLACES and word not in ("candidate", "potential") for word in found):
        return None
    if has_tier and not any(word in known.PLACES for word in found):
        return "name"
    return "place" if has_tier or any(word in known.PLACES for word in found) else None


def _phrase(found: list[str]) -> str | None:
    return known.FIELDS.get("".join(found)) or known.PHRASES.get(frozenset(found))


def _glued(word: str) -> str | None:
    """A header in one word, such as UNITCOST, PLANTNAME or COSTPERUNIT."""
    for cut in range(2, min(len(word) - 1, 30)):
        start, end = word[:cut], word[cut:]
        if (start in _NEUTRAL or start in _ANY_TIER) and cut > 3 and end in known.FIELDS:
            return known.FIELDS[end]
        if start in known.FIELDS and cut > 3 and end.removeprefix("per") in _COUNTED:
            return known.FIELDS[start]
    return None


def _resembled(found: list[str]) -> str | None:
    """The value field with the longest phrase among the words."""
    present = set(found)
    if present & known.OTHER_MEANING:
        return None
    matches = [
        (-len(phrase), _ORDER[field], field)
        for phrase, field in known.PHRASES.items()
        if phrase <= present and field in VALUES and field not in (*SETTINGS, *SWITCHES, "x", "y", "status")
    ]
    return min(matches)[2] if matches else None


def _refined(header: Header, found: list[str]) -> Header:
    """A cost is told apart by what it is for: a unit, a period or a distance."""
    by_distance = known.DISTANCES.intersection(found)
    if by_distance and (
        header.field in (*COSTS, "site_cost") or (header.field == "distance" and header.currency)
    ):
        return replace(header, field="distance_rate")
    if header.field == "fixed_cost" and header.unit and "per" in found:
        return replace(header, field="fixed_cost" if "fixed" in found else "site_cost", sure=False)
    if header.field == "capacity" and not header.unit and _MARKETS.search(header.text):
        return replace(header, unit="market")
    if header.field == "cost" and header.unit:
        return replace(header, field="unit_cost")
    if header.field in COSTS and "total" in found and not header.unit:
        return replace(header, sure=False)
    return header
