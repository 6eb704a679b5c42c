"""The options that change the question without changing the file."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any

import typer

from sscwlp import InputError, Instance
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Site
from sscwlp.data.variants import forced, forced_plants


def _option(name: str, metavar: str | None, text: str) -> Any:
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
    open_plant: Annotated[list[str] | None, _option("--open-plant", "NAME", "Force a plant open.")] = None
    close_plant: Annotated[list[str] | None, _option("--close-plant", "NAME", "Force a plant closed.")] = None
    min_open: Annotated[int | None, _option("--min-open", "N", "Open at least N warehouses.")] = None
    max_open: Annotated[int | None, _option("--max-open", "N", "Open at most N warehouses.")] = None
    inbound_rate: Annotated[
        float | None, _option("--inbound-rate", "R", "Cost per unit and distance, plant to warehouse.")
    ] = None
    transfer_rate: Annotated[
        float | None, _option("--transfer-rate", "R", "Cost per unit and distance, between warehouses.")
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
    single_source: Annotated[
        bool, _option("--single-source", None, "Serve each market from one site, unless it says otherwise.")
    ] = False
    service: Annotated[
        list[str] | None,
        _option(
            "--service", "D:SHARE", "Deliver this share of demand from within D, as in 300:0.9. Repeatable."
        ),
    ] = None

    def apply(self, instance: Instance) -> Instance:
        """`instance` with the options in force."""
        given = {key.name: getattr(self, key.name) for key in fields(self)}
        instance = forced(
            instance, *(_names(given.pop(key), instance.warehouses) for key in ("open", "close"))
        )
        instance = forced_plants(
            instance, *(_names(given.pop(key), instance.plants) for key in ("open_plant", "close_plant"))
        )
        given["single_source"] = self.single_source or None
        given["service"] = [_service_level(text) for text in self.service] if self.service else None
        changes = {key: value for key, value in given.items() if value is not None}
        return replace(instance, **changes) if changes else instance


def _names(words: list[str] | None, sites: Sequence[Site]) -> list[str]:
    """Split at commas, except in the name of a site such as `Portland, OR`."""
    known = {site.name for site in sites}
    return [
        name
        for word in words or []
        for name in ([word] if word in known else map(str.strip, word.split(",")))
    ]


def _service_level(text: str) -> ServiceLevel:
    """`300:0.9`, or `300:90%`."""
    within, _, share = text.strip().partition(":")
    try:
        numbers = float(within), float(share.removesuffix("%")) / (100 if share.endswith("%") else 1)
    except ValueError:
        raise InputError(f"--service takes a distance and a share, such as 300:0.9, not {text!r}") from None
    return ServiceLevel(*numbers)
