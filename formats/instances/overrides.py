"""The reading options that change an instance, whatever its format."""

from collections.abc import Mapping
from dataclasses import replace

from formats.base.notes import Log, listed
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance


def without_plant_costs(instance: Instance, log: Log) -> Instance:
    if not any(plant.fixed_cost for plant in instance.plants):
        return instance
    log.note("ignored the fixed costs of the plants")
    return replace(instance, plants=[replace(plant, fixed_cost=0.0) for plant in instance.plants])


def with_capacity(instance: Instance, capacity: float, log: Log) -> Instance:
    """One capacity for every warehouse. It would make all sizes of one alike, so they are refused."""
    sites = instance.warehouses
    if not sites:
        raise InputError("--capacity is for warehouses, and there are none")
    if sized := [site.name for site in sites if site.sizes]:
        raise InputError(
            f"--capacity cannot stand beside the sizes of {listed(sized, 3)}, which each have their own; "
            "change those in the file"
        )
    if all(site.capacity == capacity for site in sites):
        return instance
    note = f"--capacity sets every warehouse's capacity to {capacity:.15g}"
    if by_product := [site.name for site in sites if isinstance(site.capacity, Mapping)]:
        log.warn(
            f"{note}, for the volume of all products together; "
            f"the limits by product of {listed(by_product, 3)} no longer hold"
        )
    else:
        log.note(note)
    return replace(instance, warehouses=[replace(site, capacity=capacity) for site in sites])
