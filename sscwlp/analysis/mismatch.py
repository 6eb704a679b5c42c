"""Refusing a plan that was made for another instance."""

from collections.abc import Iterator

from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.plan import Plan


def require_match(instance: Instance, plan: Plan) -> None:
    """Raise an InputError if the plan names a site, a leg or a product that the instance lacks."""
    if unknown := next(_unknown(instance, plan), None):
        raise InputError(f"this is not a result of this instance, which has no {unknown}")


def _unknown(instance: Instance, plan: Plan) -> Iterator[str]:
    named = [
        (plan.open, instance.warehouses),
        (plan.open_plants, instance.plants),
        (plan.unserved, instance.markets),
    ]
    products: list[str | None] = [product.name for product in instance.products] or [None]
    for leg in LEGS:
        flows, (sources, targets) = getattr(plan.flows, leg), instance.ends(leg)
        if flows and not instance.has_leg(leg):
            yield f"{leg} lanes"
        yield from (f"product {flow.product!r}" for flow in flows if flow.product not in products)
        named += [([flow.source for flow in flows], sources), ([flow.target for flow in flows], targets)]
    for names, sites in named:
        known = {site.name for site in sites}
        yield from (f"site {name!r}" for name in names if name not in known)
