"""What a table can turn out to hold."""

from dataclasses import dataclass, field, replace

from formats.instances.guesser.layout.shared_names import SharedNames
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, Header, parse_header
from formats.instances.guesser.words.named import factor_in
from formats.instances.guesser.words.scales import caption_scale
from formats.instances.guesser.words.vocabulary import take
from formats.instances.standard.columns import LEG_TIERS

LEG_ENDS = {leg: (start[:-1], end[:-1]) for leg, (start, end) in LEG_TIERS.items()}
_MEASURES = (*COSTS, "distance", "distance_rate")


@dataclass
class SiteTable:
    """A row for each site. `tier` is known from the start only if a `type` column gave it.

    A `repeating` table is a list of lanes, in which a site and its values come again and again.
    """

    table: SheetTable
    tier: str | None = None
    repeating: bool = False


@dataclass
class LaneList:
    """A row for each lane. Unless `directed`, the names must show which end is which.

    Costs and distances are among the `others` of its columns. `leg` is what headers or titles suggest; it
    is binding if `typed`, that is, given by a `type` column.
    """

    table: SheetTable
    ends: tuple[int, int]
    others: list[int]
    directed: bool
    leg: str | None
    typed: bool = False


@dataclass
class CostMatrix:
    """Costs or distances in `columns`, between the sites of the column `labels` and those of the header."""

    table: SheetTable
    labels: int
    columns: list[int]
    leg: str | None
    measure: Header
    directed = typed = False


LaneTable = LaneList | CostMatrix


@dataclass
class Roles:
    """The tables by what they hold, not yet joined by names.

    `remarks` are loose texts with their places. `set_aside` were taken not to be input. `margins` are the
    columns beside a matrix that give nothing. `switches` are matrices of yes and no.
    """

    shared: SharedNames = field(default_factory=lambda: SharedNames([]))
    sites: list[SiteTable] = field(default_factory=list)
    lanes: list[LaneTable] = field(default_factory=list)
    switches: list[CostMatrix] = field(default_factory=list)
    products: list[SheetTable] = field(default_factory=list)
    service: list[SheetTable] = field(default_factory=list)
    settings: list[SheetTable] = field(default_factory=list)
    instance_rows: list[SheetTable] = field(default_factory=list)
    unknown: list[SheetTable] = field(default_factory=list)
    set_aside: list[SheetTable] = field(default_factory=list)
    margins: list[tuple[SheetTable, list[int]]] = field(default_factory=list)
    remarks: list[tuple[str, str]] = field(default_factory=list)
    has_empty_plant_table: bool = False


def leg_between(tiers: tuple[str, ...] | list[str]) -> str | None:
    """The leg that joins two different tiers, given in either order."""
    legs = (leg for leg, ends in LEG_ENDS.items() if leg != "transfer" and set(ends) == set(tiers))
    return next(legs, None)


def leg_in(found: list[str]) -> str | None:
    """The leg that words such as `IB costs` or `plant to DC` speak of, if just one."""
    legs = set(take(found, known.LEGS)[0])
    if named := legs - {"transfer"}:
        return named.pop() if len(named) == 1 else None
    return leg_between(take(found, known.TIERS | known.LOOSE_TIERS)[0]) or next(iter(legs), None)


def captioned_leg(table: SheetTable) -> str | None:
    return next(filter(None, map(leg_in, table.captions)), None)


def measure(table: SheetTable, corner: Header | None = None) -> Header:
    """The corner, title or sheet name that says what a matrix measures: costs, distances, or nothing."""
    if corner and corner.holds("from", "to"):  # the user may have said so of a corner that has a caption
        corner = replace(parse_header(corner.text), factor=corner.factor)
    captions = [corner or Header(""), parse_header(table.title), parse_header(table.grid.name)]
    found = next((caption for caption in captions if caption.field in _MEASURES), Header(""))
    if found.scale != 1:
        found = replace(found, scale=caption_scale(found.text))
    if said := next((word for word in table.said if word in _MEASURES), None):
        found = replace(found, field=said, sure=True, named=True)
    factor = factor_in(table.said)
    return replace(found, factor=captions[0].factor if factor is None else factor)
