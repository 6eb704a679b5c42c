"""Whether the figures agree in unit, period, currency and length. Nothing is converted unasked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from formats.base.notes import Log, listed, shown
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import Header, parse_header
from formats.instances.guesser.words.vocabulary import words

ASPECTS = ("unit", "period", "currency", "length")
_AMOUNTS = ("demand", "supply", "capacity", "min_throughput")
_NOT_GOODS = {"load": "trucks or containers", "area": "floor area", "hour": "hours", "money": "money"}
_NOT_GOODS |= {"dozen": "dozens", "market": "markets served"}
_SIZES = {
    **{"kg": "1", "tonne": "1000", "kilotonne": "1000000", "lb": "0.45359237"},
    **{"year": "1", "quarter": "1/4", "month": "1/12", "week": "1/52", "day": "1/365"},
    **{"km": "1", "mile": "1.609344"},
}
_FAMILIES = {code: known.CURRENCIES[word] for word, code in known.CURRENCY_CODES.items()}


@dataclass(frozen=True)
class ReadFigure:
    """A column or matrix that was read as `key`. `option` spells a `--column` option for it."""

    key: str
    header: Header
    place: str
    option: Callable[[str], str]

    def basis(self, aspect: str) -> str | None:
        header, is_amount = self.header, self.key in _AMOUNTS
        if aspect == "unit" and is_amount:
            return "money" if header.currency and not header.unit else header.unit
        if aspect == "unit" and self.key == "unit_cost" and not (header.unit or header.sure):
            return _unknown_unit(header.text)
        if aspect == "unit" and header.unit == "unit":
            return None  # a cost per unit is for whatever the demand is counted in
        if aspect == "length" and "distance" not in self.key and not self.key.endswith("_rate"):
            return None
        return None if aspect == "currency" and is_amount else getattr(header, aspect)


def _unknown_unit(text: str) -> str | None:
    """The `drum` of `Freight per drum`."""
    found = words(text.replace("/", " per "))
    if found[-2:-1] != ["per"] or not found[-1].isalpha():
        return None
    last = parse_header(found[-1])
    return None if last.field or last.tiers or last.period or found[-1] in known.RECORDS else found[-1]


def filled_in(header: Header, other: Header) -> Header:
    """`header`, with the unit, period, currency and length of `other` where it states none."""
    return replace(
        header, **{aspect: getattr(header, aspect) or getattr(other, aspect) for aspect in ASPECTS}
    )


def basis_of_rows(table: SheetTable, key: str, log: Log) -> Header:
    """What columns such as `UOM` or `Currency` say of a figure. They must say the same of every row."""
    found = Header("")
    aspects = {"fixed_cost": ("period", "currency")}.get(key, ASPECTS[: 2 if key in _AMOUNTS else 3])
    for column, header in enumerate(table.headers[:60]):
        if table.is_numeric(column):
            continue
        texts = [table.grid.text(code) for code in distinct(table.codes(column))[:50].tolist()]
        if known.BASIS.isdisjoint(words(header.text)) and (header.sure or not _are_bases(texts)):
            continue
        cells = list(map(parse_header, texts))
        for aspect in aspects:
            kinds = {getattr(cell, aspect): cell.text for cell in cells if getattr(cell, aspect)}
            if len(kinds) > 1:
                log.fault(
                    f"{table.at(None, column)}: the rows differ in {aspect} ({listed(kinds.values())}), and "
                    f"nothing is converted; put them on one basis, or if they are, pass "
                    f"{table.option('ignore', column)}"
                )
            elif kinds:
                found = replace(found, **{aspect: next(iter(kinds))})
    return found


def _are_bases(texts: list[str]) -> bool:
    """Whether cells can only be units or currencies, whatever their header: `per truck`, `kg`, `EUR`."""
    cells = {text.lower() for text in texts if text}
    return (
        all(cell.startswith(("per ", "/")) for cell in cells)
        or all(cell in known.CURRENCIES and len(cell) != 2 for cell in cells)
        or all(known.UNITS.get("".join(words(cell))) in _SIZES for cell in cells)
    )


def require_one_basis(figures: list[ReadFigure], log: Log) -> None:
    """The demand sets the basis where it states one. A figure with a factor is taken to be converted."""
    figures = sorted(figures, key=lambda figure: (figure.key != "demand", figure.key not in _AMOUNTS))
    figures = [figure for figure in figures if figure.header.factor is None]
    demands = {figure.basis("unit") for figure in figures if figure.key == "demand"}
    strange = [f for f in figures if f.basis("unit") in _NOT_GOODS.keys() - demands and not f.header.named]
    for figure in strange:
        log.fault(_not_for_goods(figure))
    for aspect in ASPECTS:
        stated = [figure for figure in figures if figure.basis(aspect) and figure not in strange]
        if odd := [figure for figure in stated if _differ(figure.basis(aspect), stated[0].basis(aspect))]:
            log.fault(_mismatch(stated[0], odd, aspect))


def _differ(first: str | None, second: str | None) -> bool:
    """`$` may be any dollar."""
    return first != second and _FAMILIES.get(str(first)) != second and _FAMILIES.get(str(second)) != first


def _not_for_goods(figure: ReadFigure) -> str:
    start = f"{figure.place}: {shown(figure.header.text)} is not in the unit of the demand, but"
    unit = _NOT_GOODS[str(figure.basis("unit"))]
    if figure.key in _AMOUNTS:
        return (
            f"{start} in {unit}; to do without it pass {figure.option('ignore')}; if one holds one unit pass "
            f"{figure.option('x1')}, or write x20 if it holds 20"
        )
    return (
        f"{start} for {unit}; if one holds one unit pass {figure.option('x1')}, or write x1/20 if it holds 20"
    )


def _mismatch(reference: ReadFigure, odd: list[ReadFigure], aspect: str) -> str:
    names = listed(dict.fromkeys(figure.header.text for figure in [*odd, reference]))
    bases = " and ".join(dict.fromkeys(str(figure.basis(aspect)) for figure in [*odd, reference]))
    as_they_are = " ".join(dict.fromkeys(figure.option("x1") for figure in odd))
    factors = [_conversion(figure, reference, aspect) for figure in odd]
    if all(factors):
        converted = " ".join(dict.fromkeys(f.option(str(x)) for f, x in zip(odd, factors, strict=True)))
        ways = f"to convert pass {converted}; if they are on one basis pass {as_they_are}"
    else:
        ways = f"if they are on one basis pass {as_they_are}, or else write the factor in place of the 1"
    return f"{odd[0].place}: {names} differ in {aspect} ({bases}), and nothing is converted unasked; {ways}"


def _conversion(figure: ReadFigure, reference: ReadFigure, aspect: str) -> str | None:
    """The factor that brings a figure to the basis of `reference`, if it is a matter of fact."""
    own, wanted = (_SIZES.get(str(each.basis(aspect))) for each in (figure, reference))
    others = (
        other for other in ASPECTS if other != aspect and figure.basis(other) and reference.basis(other)
    )
    if not own or not wanted or any(_differ(figure.basis(other), reference.basis(other)) for other in others):
        return None
    is_per = aspect == "period" or not (figure.key in _AMOUNTS or figure.key.endswith("distance"))
    ratio = Fraction(wanted) / Fraction(own) if is_per else Fraction(own) / Fraction(wanted)
    is_plain = min(ratio.numerator, ratio.denominator) < 100
    return f"x{ratio}" if is_plain else f"x{float(ratio):.12g}"
