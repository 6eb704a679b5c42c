"""The rules that a plan was made under, which may have made it dearer."""

from sscwlp.analysis.service import distance_unit
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Warehouse
from sscwlp.display.numbers import amount, counted, listed


def rules_in_force(instance: Instance, most_names: int | None = 6) -> list[str]:
    """A phrase for each rule that goes beyond meeting demand within supply and capacity."""
    unit = distance_unit(instance)

    def length(distance: float) -> str:
        return f"{amount(distance)} {unit}".strip()

    rules = []
    for sites, prefix in ((instance.warehouses, ""), (instance.plants, "plant")):
        for status in ("open", "closed"):
            if names := [site.name for site in sites if site.status == status]:
                kind = prefix and f"{prefix}{'s' if len(names) > 1 else ''} "
                rules.append(f"{kind}{listed(names, most_names)} forced {status}")
    if count := _count_rule(instance.min_open, instance.max_open):
        rules.append(count)
    if instance.max_distance is not None:
        rules.append(f"no delivery longer than {length(instance.max_distance)}")
    for level in instance.service:
        rules.append(f"{100 * level.share:.10g}% of demand within {length(level.within)}")
    if single := sum(map(instance.is_single_sourced, instance.markets)):
        who = "every market" if single == len(instance.markets) else counted(single, "market")
        rules.append(f"a single source for {who}")
    if floors := sum(map(_has_minimum, instance.warehouses)):
        rules.append(f"a minimum throughput at {counted(floors, 'warehouse')}")
    return rules


def _has_minimum(site: Warehouse) -> bool:
    return site.min_throughput > 0 or any(size.min_throughput for size in site.sizes)


def _count_rule(least: int | None, most: int | None) -> str | None:
    if most is None:
        return f"at least {counted(least, 'warehouse')} open" if least else None
    start = "at most" if not least else "exactly" if least == most else f"{least:,} to"
    return f"{start} {counted(most, 'warehouse')} open"
