"""Whether the figures agree in unit, period, currency and length. Nothing is converted unasked."""

import re
from fractions import Fraction

from formats.base.notes import Log, listed, shown
from formats.instances.guesser.figures import FigureReader, ReadFigure
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import AMOUNTS, ASPECTS, Header, parse_header
from formats.instances.guesser.words.scales import doubtful_scale

_SUBSCRIPT = re.compile(r"_(?:i|j|ij|jk|ik|ijk)$", re.IGNORECASE)
_IN_A_YEAR = {"day": 365, "week": 52}
_NOT_GOODS = {"load": "trucks or containers", "area": "floor area", "hour": "hours", "money": "money"}
_NOT_GOODS |= {"dozen": "dozens", "market": "markets served"}
_SIZES = {
    **{"kg": "1", "tonne": "1000", "kilotonne": "1000000", "lb": "0.45359237"},
    **{"year": "1", "quarter": "1/4", "month": "1/12", "week": "1/52", "day": "1/365"},
    **{"km": "1", "mile": "1.609344"},
}
_FAMILIES = {code: known.CURRENCIES[word] for word, code in known.CURRENCY_CODES.items()}


def question_units(reader: FigureReader, tables: list[SheetTable], has_degrees: bool, log: Log) -> None:
    """`has_degrees` if distances may come from latitudes and longitudes, which give kilometres."""
    figures = [figure for figure in reader.read if figure.header.factor is None]  # others are converted
    if not any(_SUBSCRIPT.search(header.text) for table in tables for header in table.headers[:60]):
        _question_last_letters(figures, log)
    _question_periods(reader.read, log)
    _question_brackets(figures, log)
    if has_degrees and not any(figure.key in ("distance", "road_factor") for figure in reader.read):
        figures.insert(0, ReadFigure("distance", Header("lat and lon", length="km"), "", str))
    _require_one_basis(figures, log)


def _question_last_letters(figures: list[ReadFigure], log: Log) -> None:
    for figure in figures:
        header = figure.header
        is_open = header.scale == 1 and not header.named and figure.key != "distance"
        if is_open and (scale := doubtful_scale(header.text)):
            log.fault(
                f"{figure.place}: {shown(header.text)} may be in "
                f"{'thousands' if scale == 1000 else 'millions'}; if so pass {figure.option(f'x{scale}')}, "
                f"and if not {figure.option('x1')}"
            )


def _question_brackets(figures: list[ReadFigure], log: Log) -> None:
    """A strange word that two figures share is their unit. Among several of one key, it is a label."""
    for figure in figures:
        if not figure.header.unknown_words or figure.header.scale != 1:
            continue
        others = [other for other in figures if other is not figure]
        strange = figure.header.unknown_words.difference(*(other.header.words for other in others))
        is_alone = not any(other.key == figure.key and other.place == figure.place for other in others)
        if len(strange) == 1 and is_alone and not figure.header.named:
            log.warn(
                f"{figure.place}: read {shown(figure.header.text)} as it stands; if its brackets state a "
                f"scale or another unit, give the factor, as in {figure.option('x1000')}"
            )


def _question_periods(figures: list[ReadFigure], log: Log) -> None:
    """A building is paid for once. Rent is often quoted by the day or the week, and demand seldom."""
    periods = [figure.header.period for figure in figures if figure.header.period]
    is_demand_timed = any(figure.key == "demand" and figure.header.period for figure in figures)
    for figure in figures:
        header, start = figure.header, f"{figure.place}: {shown(figure.header.text)}"
        if figure.key != "fixed_cost" or header.factor is not None:
            continue
        if periods and not header.period and header.says(known.ONE_OFF):
            log.warn(
                f"{start} counts in full against one {periods[0]}; to spread it over ten pass "
                f"{figure.option('x1/10')}"
            )
        elif header.period in _IN_A_YEAR and not is_demand_timed:
            log.warn(
                f"{start} is for a {header.period}, so the demand was taken to be too; if that is for a year "
                f"pass {figure.option(f'x{_IN_A_YEAR[header.period]}')}"
            )


def _basis(figure: ReadFigure, aspect: str) -> str | None:
    header, is_amount = figure.header, figure.key in AMOUNTS
    if aspect == "unit" and is_amount:
        return "money" if header.currency and not header.unit else header.unit
    if aspect == "unit" and figure.key == "unit_cost" and not (header.unit or header.sure):
        return _unknown_unit(header.words)
    if aspect == "unit" and header.unit == "unit":
        return None  # a cost per unit is for whatever the demand is counted in
    if aspect == "length" and "distance" not in figure.key and not figure.key.endswith("_rate"):
        return None
    return None if aspect == "currency" and is_amount else getattr(header, aspect)


def _unknown_unit(found: list[str]) -> str | None:
    """The `drum` of `Freight per drum`."""
    if found[-2:-1] != ["per"] or not found[-1].isalpha():
        return None
    last = parse_header(found[-1])
    return None if last.field or last.tiers or last.period or found[-1] in known.RECORDS else found[-1]


def _require_one_basis(figures: list[ReadFigure], log: Log) -> None:
    """The demand sets the basis where it states one."""
    figures = sorted(figures, key=lambda figure: (figure.key != "demand", figure.key not in AMOUNTS))
    demands = {_basis(figure, "unit") for figure in figures if figure.key == "demand"}
    strange = [f for f in figures if _basis(f, "unit") in _NOT_GOODS.keys() - demands and not f.header.named]
    for figure in strange:
        log.fault(_not_for_goods(figure))
    for aspect in ASPECTS:
        stated = [figure for figure in figures if _basis(figure, aspect) and figure not in strange]
        if odd := [figure for figure in stated if _differ(_basis(figure, aspect), _basis(stated[0], aspect))]:
            log.fault(_mismatch(stated[0], odd, aspect))


def _differ(first: str | None, second: str | None) -> bool:
    """`$` may be any dollar."""
    return first != second and _FAMILIES.get(str(first)) != second and _FAMILIES.get(str(second)) != first


def _not_for_goods(figure: ReadFigure) -> str:
    start = f"{figure.place}: {shown(figure.header.text)} is not in the unit of the demand, but"
    unit = _NOT_GOODS[str(_basis(figure, "unit"))]
    if figure.key in AMOUNTS:
        return (
            f"{start} in {unit}; to do without it pass {figure.option('ignore')}; if one holds one unit pass "
            f"{figure.option('x1')}, or write x20 if it holds 20"
        )
    return (
        f"{start} for {unit}; if one holds one unit pass {figure.option('x1')}, or write x1/20 if it holds 20"
    )


def _mismatch(reference: ReadFigure, odd: list[ReadFigure], aspect: str) -> str:
    names = listed(dict.fromkeys(figure.header.text for figure in [*odd, reference]))
    bases = " and ".join(dict.fromkeys(str(_basis(figure, aspect)) for figure in [*odd, reference]))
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
    own, wanted = (_SIZES.get(str(_basis(each, aspect))) for each in (figure, reference))
    others = (
        other for other in ASPECTS if other != aspect and _basis(figure, other) and _basis(reference, other)
    )
    if (
        not own
        or not wanted
        or any(_differ(_basis(figure, other), _basis(reference, other)) for other in others)
    ):
        return None
    is_per = aspect == "period" or not (figure.key in AMOUNTS or figure.key.endswith("distance"))
    ratio = Fraction(wanted) / Fraction(own) if is_per else Fraction(own) / Fraction(wanted)
    is_plain = min(ratio.numerator, ratio.denominator) < 100
    return f"x{ratio}" if is_plain else f"x{float(ratio):.12g}"
