"""The options that change the question without changing the file."""

from dataclasses import dataclass, fields, replace
from typing import Annotated, Any

import typer

from sscwlp import Instance
from sscwlp.data.variants import forced


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Modelling", show_default=False)


@dataclass(frozen=True)
class Modelling:
    """Each option replaces the instance's own key of the same name."""

    open: Annotated[
        list[str] | None,
        _option("--open", "NAME", "Force a warehouse open. Repeat it, or separate names by commas."),
    ] = None
    close: Annotated[list[str] | None, _option("--close", "NAME", "Force a warehouse closed, likewise.")] = (
        None
    )
    min_open: Annotated[int | None, _option("--min-open", "N", "Open at least N warehouses.")] = None
    max_open: Annotated[int | None, _option("--max-open", "N", "Open at most N warehouses.")] = None
    inbound_rate: Annotated[
        float | None, _option("--inbound-rate", "R", "Cost per unit and distance, plant to warehouse.")
    ] = None
    outbound_rate: Annotated[
        float | None, _option("--outbound-rate", "R", "Cost per unit and distance, warehouse to market.")
    ] = None
    direct_rate: Annotated[
        float | None, _option("--direct-rate", "R", "Cost per unit and distance, plant to market.")
    ] = None
    road_factor: Annotated[
        float | None, _option("--road-factor", "F", "Road distance over straight-line distance.")
    ] = None
    max_distance: Annotated[
        float | None, _option("--max-distance", "D", "Drop lanes into markets that are longer by road.")
    ] = None

    def apply(self, instance: Instance) -> Instance:
        """`instance` with the options in force."""
        given = {key.name: getattr(self, key.name) for key in fields(self)}
        opened, closed = (_names(given.pop(key) or [], instance) for key in ("open", "close"))
        changes = {key: value for key, value in given.items() if value is not None}
        instance = forced(instance, opened, closed)
        return replace(instance, **changes) if changes else instance


def _names(words: list[str], instance: Instance) -> list[str]:
    """Split at commas, except in the name of a warehouse such as `Portland, OR`."""
    known = {site.name for site in instance.warehouses}
    return [name for word in words for name in ([word] if word in known else map(str.strip, word.split(",")))]
