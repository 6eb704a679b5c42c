"""What a table can turn out to hold."""

from dataclasses import dataclass, field, replace

from formats.base.keys import LEG_ENDS
from formats.instances.guesser import vocabulary as known
from formats.instances.guesser.shapes.headers import COSTS, Header, parse_header
from formats.instances.guesser.shapes.scales import caption_scale
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.vocabulary import take


@dataclass
class SiteTable:
    """A row for each site. `tier` is known from the start only if a `type` column gave it.

    A `repeating` table is a list of lanes, in which a site and its values come again and again.
    """

    table: Table
    tier: str | None = None
    repeating: bool = False


@dataclass
class LaneList:
    """A row for each lane. Unless `directed`, the names must show which end is which.

    `leg` is what headers or titles suggest; it is binding if `typed`, that is, given by a `type` column.
    """

    table: Table
    ends: tuple[int, int]
    cost: int
    directed: bool
    leg: str | None
    typed: bool = False
    distances: bool = False


@dataclass
class Matrix:
    """Costs in `columns`, between the sites of the column `labels` and those of the header."""

    table: Table
    labels: int
    columns: list[int]
    leg: str | None
    measure: Header
    distances: bool = False


@dataclass
class Parts:
    """Everything that the tables hold, but not yet joined by names."""

    sites: list[SiteTable] = field(default_factory=list)
    lanes: list[LaneList | Matrix] = field(default_factory=list)
    settings: list[Table] = field(default_factory=list)
    instance_rows: list[Table] = field(default_factory=list)
    has_empty_plant_table: bool = False


def leg_between(tiers: tuple[str, ...] | list[str]) -> str | None:
    """The leg that joins two tiers, given in either order."""
    return next((leg for leg, ends in LEG_ENDS.items() if set(ends) == set(tiers)), None)


def leg_in(found: list[str]) -> str | None:
    """The leg that words such as `IB costs` or `plant to DC` speak of, if just one."""
    legs = set(take(found, known.LEGS)[0])
    if legs:
        return legs.pop() if len(legs) == 1 else None
    return leg_between(take(found, known.TIERS | known.LOOSE_TIERS)[0])


def captioned_leg(table: Table) -> str | None:
    return next(filter(None, map(leg_in, table.captions)), None)


def measure(table: Table, corner: str = "") -> Header | None:
    """The corner, title or sheet name that says what a matrix measures: costs, or distances."""
    for text in (corner, table.title, table.grid.name):
        header = parse_header(text)
        if header.field in (*COSTS, "distance", "distance_rate"):
            return header if header.scale == 1 else replace(header, scale=caption_scale(text))
    return None
