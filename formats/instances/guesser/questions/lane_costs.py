"""Figures on lanes that may not be the cost of one unit."""

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.guesser.bearing import header_bearing
from formats.instances.guesser.lanes.repeats import LegPiece
from formats.instances.guesser.lanes.rows import LaneRows
from formats.instances.guesser.roles.parts import CostMatrix
from formats.instances.guesser.words.headers import COSTS, SITE_FIELDS, parse_header
from formats.instances.guesser.words.vocabulary import NOT_COSTS
from sscwlp.data.arrays import Floats

_INTO_MARKETS = ("outbound", "direct")


def question_matrix(rows: LaneRows, log: Log) -> None:
    """A matrix is taken for costs unless its title, or its noughts and ones, say otherwise."""
    part = rows.part
    if not isinstance(part, CostMatrix) or rows.key == "distance" or part.measure.named:
        return
    table = part.table
    captions = (table.headers[part.labels], parse_header(table.title), parse_header(table.grid.name))
    caption = next(
        (each for each in captions if each.field in SITE_FIELDS or header_bearing(each) == "limit"), None
    )
    if part.measure.field == "distance_rate":
        doubt = f"{shown(part.measure.text)} is for a distance, not for a lane"
    elif part.measure.field:
        return
    elif other := next((each.text for each in captions if each.says(NOT_COSTS)), None):
        doubt = f"{shown(other)} seems to be no cost"
    elif caption and not part.leg and len(part.columns) + 1 == len(table.columns):
        doubt = f"it is called {shown(caption.text)}, but in this model a lane has only a cost per unit"
    elif len(rows.values) > 4 and set(np.unique(rows.values).tolist()) == {0, 1}:
        doubt = "it holds only 0 and 1, which may be no costs"
    else:
        return
    log.fault(
        f"{table.place}: {doubt}; to do without the table pass {table.option('ignore')}, or if it holds the "
        f"costs per unit {table.option('unit_cost')}"
    )


def question_cost_per_unit(piece: LegPiece, leg: str, market_demands: Floats | None, log: Log) -> None:
    """`market_demands` is `None` if there are several products."""
    rows, values, demands = piece.choice.rows, piece.values, None
    table, header = rows.part.table, rows.header
    if market_demands is not None and leg in _INTO_MARKETS:
        demands = market_demands[piece.choice.positions(leg)[1][piece.choice.target.of_lane[piece.lanes]]]
    if rows.key != "unit_cost" or header.named or (demands is not None and (demands == 1).all()):
        return
    _question_placeholder(rows, values, log)
    caption = None if header.unit or header.field == "unit_cost" else _caption_of_whole_costs(rows)
    text, is_titled = caption or header.text, caption is not None
    as_it_is = f"if it is for one unit pass {rows.option('unit_cost')}"
    if (header.is_for_whole_demand or is_titled) and leg in _INTO_MARKETS and not table.having("quantity"):
        log.fault(
            f"{table.place}: {shown(text)} seems to be for a market's whole demand; if so pass "
            f"{rows.option('total_cost')}, and {as_it_is}"
        )
    elif header.is_for_whole_demand and table.having("quantity", "demand"):
        log.fault(
            f"{table.place}: {shown(text)} seems to be for the whole quantity of a lane; to divide it by "
            f"that pass {table.option('load_size', table.having('quantity', 'demand')[0])}, and {as_it_is}"
        )
    elif header.is_for_whole_demand:
        log.warn(f"{table.place}: took {shown(text)} for the cost per unit")
    elif demands is None or header.field == "unit_cost" or header.unit:
        return
    elif _are_multiples(values, demands):
        log.fault(
            f"{table.place}: each cost is a multiple of its market's demand; if it is for the whole demand "
            f"pass {rows.option('total_cost')}, and {as_it_is}"
        )
    elif _follow(values, demands):
        log.warn(
            f"{table.place}: these were read as costs per unit, but they rise and fall with the demand; if "
            f"each is for a market's whole demand pass {rows.option('total_cost')}"
        )


def _caption_of_whole_costs(rows: LaneRows) -> str | None:
    """The title, or the corner of a matrix, if it speaks of costs that are not for one unit."""
    table = rows.part.table
    captions = [parse_header(table.title)]
    if isinstance(rows.part, CostMatrix):
        captions.append(table.headers[rows.part.labels])
    of_costs = (each for each in captions if each.field in COSTS or each.currency or each.says({"cost"}))
    return next(
        (each.text for each in of_costs if each.is_for_whole_demand and each.field != "fixed_cost"), None
    )


def _question_placeholder(rows: LaneRows, values: Floats, log: Log) -> None:
    """Exports often have -1 or -999 where there is no lane."""
    negative, place = values[values < 0], rows.part.table.place
    if set(negative.tolist()) not in ({-1}, {-99}, {-999}, {-9999}) or not (values > 0).any():
        return
    doubt = (
        f"{place}: a lane that costs {negative[0]:g} earns money; if that stands for no lane, leave those "
        "cells empty"
    )
    if negative.tolist() == [-1] or rows.header.text == "unit_cost":
        log.warn(doubt)
    else:
        log.fault(f"{doubt}, and if it is meant pass {rows.option('unit_cost')}")


def _are_multiples(costs: Floats, demands: Floats) -> bool:
    """Whether each cost is its demand times a short decimal, too often for chance."""
    chosen = np.flatnonzero(
        (costs > 0) & (costs < 1e11) & (demands > 0) & (demands < 1e11) & (demands % 1 == 0)
    )
    chosen = chosen[:: len(chosen) // 5000 + 1]
    if len(chosen) < 6:
        return False
    amounts, divisors = np.round(costs[chosen] * 10_000).astype(np.int64), demands[chosen].astype(np.int64)
    # Twos and fives divide any decimal, and a factor of all the costs may come from a rate.
    divisors //= np.gcd(divisors, 10**18)
    divisors //= np.gcd(divisors, np.gcd.reduce(amounts))
    return not (amounts % divisors).any() and np.log10(divisors).sum() > 3.5 and len(set(divisors) - {1}) > 1


def _follow(costs: Floats, demands: Floats) -> bool:
    """Whether costs are multiples of demands, or grow in step with them, as the costs of whole demands do."""
    chosen = np.flatnonzero(np.isfinite(costs) & (costs > 0) & (demands > 0))
    costs, demands = (each[chosen[:: len(chosen) // 5000 + 1]] for each in (costs, demands))
    if len(costs) < 8 or len(np.unique(demands)) < 3 or np.ptp(costs) == 0:
        return False
    if (costs % demands == 0).all():
        return True
    slope = np.polyfit(np.log(demands), np.log(costs), 1)[0]
    is_wide = len(np.unique(demands)) > 9 and demands.max() > 3 * demands.min()
    return bool(is_wide and slope > 0.7 and np.corrcoef(np.log(demands), np.log(costs))[0, 1] > 0.6)
