"""The layouts with I plants, J warehouses, K markets and L products. All costs are per unit.

two-stage (Fernandes)  I J K; K demands; I × (supply, fixed cost); I × J costs;
                       J × (capacity, fixed cost); J × K costs
mauri                  I J K L; K × L demands; I × (L supplies, fixed cost); L × I × J costs;
                       J × (L capacities, fixed cost); L × J × K costs
"""

from typing import Any

from formats.instances.text.numbered import numbered_markets, numbered_plants, numbered_warehouses, split
from sscwlp.data.arrays import Floats
from sscwlp.data.products import Product


def two_stage(body: Floats, plants: int, warehouses: int, markets: int, products: int = 0) -> dict[str, Any]:
    """The keys of the instance. Fernandes's layout is Mauri's for one product, which has no name."""
    names = [f"product{number}" for number in range(1, products + 1)]
    count = products or 1
    demand, sources, inbound, depots, outbound = split(
        body, markets * count, plants * (count + 1), count * plants * warehouses, warehouses * (count + 1)
    )

    def figure(values: Any) -> Any:
        return dict(zip(names, values, strict=True)) if products else values[0]

    def limits_and_costs(part: Floats) -> tuple[list[Any], list[float]]:
        rows = part.reshape(-1, count + 1).tolist()
        return [figure(row[:-1]) for row in rows], [row[-1] for row in rows]

    return {
        "products": [Product(name) for name in names],
        "plants": numbered_plants(*limits_and_costs(sources)),
        "warehouses": numbered_warehouses(*limits_and_costs(depots)),
        "markets": numbered_markets(map(figure, demand.reshape(markets, count).tolist())),
        "inbound": figure(inbound.reshape(count, plants, warehouses)),
        "outbound": figure(outbound.reshape(count, warehouses, markets)),
    }
