"""The words that may stand in a cell beside a number, or in place of one. All are in lower case."""


def _meanings(**entries: str) -> dict[str, str]:
    return {word: meaning for meaning, words in entries.items() for word in words.split(", ")}


CURRENCIES = _meanings(
    dollar="$, us$, usd, dollar, cad, aud, nzd, sgd, mxn, hkd, a$, c$",
    euro="€, eur, euro",
    sterling="£, gbp",
    rupee="₹, inr, rs, rupee",
    yen="¥, ￥, jpy, cny, rmb, yuan, yen",
    franc="chf, fr",
    krona="kr, sek, nok, dkk",
    real="r$, brl",
    zloty="zł, pln",
)

CURRENCY_CODES = _meanings(
    usd="usd, us$",
    cad="cad, c$",
    aud="aud, a$",
    nzd="nzd",
    sgd="sgd",
    mxn="mxn",
    hkd="hkd",
    jpy="jpy, yen",
    cny="cny, rmb, yuan",
    sek="sek",
    nok="nok",
    dkk="dkk",
)
"""Which of several currencies with one sign is meant, where the word says so."""

UNITS = _meanings(
    unit="unit, item, piece, pc, ea, stuck, stk",
    tonne="tonne, ton, t, mt, metric, tonnen, tonelada",
    kilotonne="kt, kton, ktonne, kilotonne, kiloton",
    cwt="cwt, hundredweight",
    kg="kg, kilo, kilogram",
    lb="lb, pound",
    pallet="pallet, plt, palette, paletten",
    case="case, carton, box, crate",
    barrel="barrel, bbl, bl",
    litre="litre, liter, l",
    m3="m3, cbm",
    load="load, truck, truckload, trip, container, teu",
)

PERCENT = "%"
"""The unit of a percentage, whose value is the fraction: 90% is 0.9."""

MARKERS = _meanings(
    unlimited="unlimited, inf, infinity, infinite, ∞, no limit, uncapacitated, unbegrenzt",
    no_lane="no lane, no route, none, x",
    dash="-, --, ---, –, —",
    null="na, nan, null, n/a, \\n",
)
