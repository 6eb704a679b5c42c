"""A plan: what opens, and what moves."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self


class _Lane(NamedTuple):
    source: str
    target: str
    quantity: float


class Flow(_Lane):
    """A quantity sent along one lane, in units of its `product`. It unpacks to the first three."""

    source: str = _Lane.source
    target: str = _Lane.target
    quantity: float = _Lane.quantity
    product: str | None = None

    def __new__(cls, source: str, target: str, quantity: float, product: str | None = None) -> Self:
        flow = super().__new__(cls, source, target, quantity)
        if product is not None:
            flow.__dict__["product"] = product
        return flow

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a flow is read-only")

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and self.product == getattr(other, "product", self.product)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        return f"Flow({', '.join(f'{key}={value!r}' for key, value in self._asdict().items())})"

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | self.__dict__

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**(self._asdict() | changes))


@dataclass(frozen=True)
class Flows:
    """The lanes in use on each leg."""

    inbound: list[Flow] = field(default_factory=list)
    outbound: list[Flow] = field(default_factory=list)
    direct: list[Flow] = field(default_factory=list)
    transfer: list[Flow] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    """The warehouses to open, the goods to move, and the demand left unserved in each market.

    With products, `unserved` has a dict by product for each market. `open_plants` is filled only where
    plants have a fixed cost or a status, and `sizes` names the size of each open warehouse that has some.
    """

    open: list[str]
    flows: Flows = field(default_factory=Flows)
    unserved: dict[str, Any] = field(default_factory=dict)
    open_plants: list[str] = field(default_factory=list)
    sizes: dict[str, str] = field(default_factory=dict)

    def throughput(self, volumes: dict[str, float] | None = None) -> dict[str, float]:
        """What each open warehouse ships, transfers too: in units, or in volume if given each product's."""
        shipped = dict.fromkeys(self.open, 0.0)
        for flow in (*self.flows.outbound, *self.flows.transfer):
            volume = volumes[flow.product] if volumes and flow.product is not None else 1.0
            shipped[flow.source] = shipped.get(flow.source, 0.0) + flow.quantity * volume
        return shipped
