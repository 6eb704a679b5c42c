"""Fixed costs of plants, which several formats can hold and the model cannot."""

from collections.abc import Iterable

from formats.base.notes import Log
from formats.instances.options import ReadOptions
from sscwlp.data.errors import InputError


def drop_plant_costs(costs: Iterable[float], options: ReadOptions, log: Log) -> None:
    """Refuse fixed costs of plants, unless they are all zero or the user chose to do without them."""
    if not any(costs):
        return
    if not options.ignore_plant_costs:
        raise InputError(
            "the plants have fixed costs, but in this model only warehouses are opened or closed; "
            "pass --ignore-plant-costs to keep every plant open at no cost"
        )
    log.note("ignored the fixed costs of the plants")
