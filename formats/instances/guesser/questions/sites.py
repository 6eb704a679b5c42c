"""Tables of sites that give nothing, markets with no demand, and degrees that are taken for a plane."""

import re

import numpy as np

from formats.base.notes import Log, listed
from formats.instances.guesser.bearing import bearing
from formats.instances.guesser.questions.products import question_products
from formats.instances.guesser.questions.site_columns import question_left_over
from formats.instances.guesser.sites.reading import SiteTables
from formats.instances.guesser.sites.tiers import Listing
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.named import column_option
from formats.instances.guesser.words.vocabulary import take

_RULE_TITLE = re.compile(
    rf"\b(?:{'|'.join(sorted(known.RULES))}"
    r"|open|closed?|closing|keep|shortlist|forced|excluded?|blocked|banned)\b"
)


def question_sites(sites: SiteTables, log: Log) -> None:
    for source in sites.product_sources:
        question_products(source, log)
    faults = len(log.faults)
    for listing in sites.listings:
        if not listing.is_variant:
            question_left_over(listing, sites.given(listing.tier) | sites.overridden, log)
        is_cut = sum(other.table.identity is listing.table.identity for other in sites.listings) > 1
        if not (listing.columns or listing.settled or is_cut) and sites.given(listing.tier):
            _question_hidden_rule(listing, log)
            if listing.tier == "warehouse" and not sites.tiers["plant"].listings:
                _question_lost_plants(listing, log)
    markets = sites.tiers["market"].listings
    if markets and "demand" not in sites.given("market") and len(log.faults) == faults:
        log.fault(_no_demand(markets[0]))


def _question_hidden_rule(listing: Listing, log: Log) -> None:
    """A table with no figures may still say, by its title or by pairs of names, what must or must not be."""
    table = listing.table
    names = [table.headers[column] for column in table.having("name")]
    tiers = {header.tiers for header in names if header.tiers and not header.loose}
    titles = (" ".join(take(found, known.TIERS)[1]) for found in table.captions)
    if len(table.columns) == len(tiers) == 2 or any(map(_RULE_TITLE.search, titles)):
        log.fault(
            f"{table.place}: it seems to state a rule for {listed(table.texts(listing.key), 3)}, and is not "
            "used; give sites a column 'status' and leave out the lanes that may not be used, or to do "
            f"without it pass {table.option('ignore')}"
        )


def _question_lost_plants(listing: Listing, log: Log) -> None:
    """With no table of plants, unexplained figures for each warehouse may be the costs from them."""
    table = listing.table
    if not all(table.headers[column].field or bearing(table, column) for column in table.figure_columns()):
        log.fault(
            f"{table.place}: cannot tell what these figures are; to do without them pass "
            f"{table.option('ignore')}, or if they are costs from plants {table.option('unit_cost')}"
        )


def _no_demand(listing: Listing) -> str:
    table, start = listing.table, f"{listing.table.place}: the markets have no demand column"
    for column in listing.spare:
        if table.is_numeric(column) and not table.is_index(column):
            return f"{start}; if it is {table.heading(column)} pass {table.option('demand', column)}"
    return f"{start}; add one, headed 'demand'"


def question_degrees(sites: SiteTables, log: Log) -> None:
    """Degrees are small, have fractions, and do not spread from near 0 as the points of a grid do."""
    x, y = (np.concatenate([tier.figures(key) for tier in sites.tiers.values()]) for key in "xy")
    x, y = x[~np.isnan(x + y)], y[~np.isnan(x + y)]
    listing = next((each for each in sites.listings if {"x", "y"} <= each.columns.keys()), None)
    if listing is None or not ((x % 1).any() and (y % 1).any()):
        return
    table, (first, second) = listing.table, (listing.columns[key][0] for key in "xy")
    is_standard = table.headers[first].text == "x" and table.headers[listing.key].text == "name"
    if is_standard or table.headers[first].named:
        return
    is_off_centre = any(np.abs(axis).min() > np.ptp(axis) / 2 for axis in (x, y))
    nearer, farther = sorted(np.abs(axis).max() for axis in (x, y))
    if is_off_centre and nearer <= 90 and farther <= 180:
        lon, lat = table.header_texts((first, second) if np.abs(y).max() <= 90 else (second, first))
        log.warn(
            f"{table.place}: {table.heading(first)} and {table.heading(second)} look like degrees, but "
            f"were read as points on a plane; for degrees pass {column_option('lon', lon)} "
            f"{column_option('lat', lat)}"
        )
