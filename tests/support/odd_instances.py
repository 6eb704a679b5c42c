"""Instances that are hard to write down: every optional key, treacherous names, and all the digits."""

import math
import random

from sscwlp import Instance, Market, Plant, Warehouse

NAMES = [
    *(
        "NA",
        "007",
        "7",
        "7.0",
        "1e3",
        "1,5",
        "1.250",
        "nan",
        "inf",
        "None",
        "null",
        "TRUE",
        "#N/A",
        "-",
        "0",
        "1",
        "2",
    ),
    *(
        "=1+1",
        "+44",
        "-5",
        "@home",
        "'=x",
        "'",
        "''",
        '\'"a"',
        '="007"',
        '"',
        'say "hi"',
        "a,b",
        "a;b;c;d",
        "a|b",
    ),
    *(
        " lead",
        "trail ",
        "two  spaces",
        "two spaces",
        "tab\there",
        "line\nbreak",
        "cr\rlf\r\n",
        "\x1b[31m",
        "nul\x00",
    ),
    *(
        "Pune",
        "pune",
        "PUNE",
        "A-1",
        "A 1",
        "A_1",
        "_x000D_",
        "<b>&amp;",
        "Zürich",
        "東京",
        "مرحبا",
        "🏭",
        "a\xa0",
        "\u200bz",
    ),
    *(
        "Total",
        "Sum",
        "Total demand",
        "demand",
        "capacity",
        "name",
        "from",
        "to",
        "type",
        "plant",
        "warehouse",
    ),
    *(
        "market",
        "x",
        "cost",
        "max_open",
        "setting",
        "unlimited",
        "no lane",
        "# note",
        "sep=;",
        "[DEPOTS]",
        "2024-01-02",
    ),
]


def odd_instance(seed):
    rng = random.Random(seed)
    names = rng.sample(NAMES, rng.choice([5, 12]))
    placing = rng.choice([None, None, ("lat", "lon"), ("x", "y")])

    def amount():
        return rng.choice(
            [0, 1, rng.randint(2, 999), 1.25, 1.234, 0.1 + 0.2, rng.random() * 10 ** rng.randint(-9, 25)]
        )

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.3 else otherwise

    def tier(make, least):
        return [
            make(name, **{key: rng.uniform(-90, 90) for key in placing or ()})
            for name in rng.sample(names, rng.randint(least, 5))
        ]

    plants = tier(lambda name, **at: Plant(name, maybe(math.inf, amount()), maybe(-amount(), 0), **at), 0)
    warehouses = tier(
        lambda name, **at: Warehouse(
            name,
            maybe(math.inf, amount()),
            amount(),
            maybe(amount(), 0),
            maybe(rng.choice(["open", "closed"])),
            **at,
        ),
        1,
    )
    markets = tier(lambda name, **at: Market(name, amount(), maybe(amount()), **at), 1)
    keys = {"min_open": maybe(rng.randint(0, 1)), "max_open": maybe(rng.randint(1, 9))}
    keys |= {"road_factor": maybe(1 + rng.random()), "max_distance": maybe(amount()) if placing else None}
    legs = {
        "inbound": (plants, warehouses),
        "outbound": (warehouses, markets),
        "direct": (maybe(plants), markets),
    }
    for leg, (sources, targets) in legs.items():
        present = rng.choice([0, 0.5, 1, 1])
        if sources and placing and rng.random() < 0.5:
            keys[f"{leg}_rate"] = rng.choice([amount(), None])
        elif sources:
            keys[leg] = [
                [rng.choice([1, 1, -1]) * amount() if rng.random() < present else None for _ in targets]
                for _ in sources
            ]
    return Instance(
        name=rng.choice(["", "out", *names]), plants=plants, warehouses=warehouses, markets=markets, **keys
    )
