"""A small network as tables, and ways to put tables on disk."""

import re
import shlex
from itertools import cycle

from openpyxl import Workbook

import formats
from sscwlp import Instance, Market, Plant, Warehouse

NETWORK = Instance(
    plants=[Plant("Hull", 900), Plant("Cork", 1500)],
    warehouses=[
        Warehouse("Derby", 700, 12000),
        Warehouse("Luton", 1200, 15500.5),
        Warehouse("Perth", 400, 9000),
    ],
    markets=[Market("Bath", 300), Market("York", 250), Market("Ely", 1100), Market("Ayr", 80)],
    inbound=[[1.5, 2, 4], [3, 2.25, 5]],
    outbound=[[2, 1.5, 3, 6], [2.5, 4, 1, 9], [8, 5, 7, 1.75]],
)
TABLES = {
    "plants": "plant,supply\nHull,900\nCork,1500\n",
    "warehouses": "warehouse,capacity,fixed_cost\nDerby,700,12000\nLuton,1200,15500.5\nPerth,400,9000\n",
    "markets": "market,demand\nBath,300\nYork,250\nEly,1100\nAyr,80\n",
    "inbound": ",Derby,Luton,Perth\nHull,1.5,2,4\nCork,3,2.25,5\n",
    "outbound": ",Bath,York,Ely,Ayr\nDerby,2,1.5,3,6\nLuton,2.5,4,1,9\nPerth,8,5,7,1.75\n",
}


def lane_list(header, row="{a},{b},{cost:g}", legs=("inbound", "outbound")):
    """The lanes of NETWORK, each written by the pattern `row`."""
    lines = [header]
    for leg in legs:
        sources, targets = NETWORK.ends(leg)
        for source, costs in zip(sources, getattr(NETWORK, leg), strict=True):
            for target, cost in zip(targets, costs, strict=True):
                lines.append(row.format(a=source.name, b=target.name, cost=cost, leg=leg, n=len(lines)))
    return "\n".join(lines) + "\n"


def as_folder(place, tables):
    """A file for each table that is not None."""
    folder = place / "network"
    folder.mkdir()
    for name, text in tables.items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def as_workbook(place, tables, change=None):
    """A sheet for each table, whose cells hold no commas. `change` may edit the book before it is saved."""
    book = Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        if text is not None:
            sheet = book.create_sheet(name)
            for line in text.splitlines():
                sheet.append([_typed(cell) for cell in line.split(",")])
    if change:
        change(book)
    book.save(place / "network.xlsx")
    return place / "network.xlsx"


def _typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def read_with_notes(path, **options):
    notes = []
    return formats.read(path, on_note=notes.append, **options), "\n".join(notes)


def facts(instance):
    """Everything about a network but the order of its sites."""
    found = {
        (site.kind, site.name): site for site in (*instance.plants, *instance.warehouses, *instance.markets)
    }
    for leg in ("inbound", "outbound", "direct"):
        sources, targets = instance.ends(leg)
        costs = getattr(instance, leg)
        for source, row in zip(sources, [] if costs is None else costs.tolist(), strict=False):
            lanes = zip(targets, row, strict=True)
            found |= {(leg, source.name, target.name): cost for target, cost in lanes if cost < float("inf")}
    return found


def edited(name, old, new, tables=TABLES):
    assert old in tables[name]
    return tables | {name: tables[name].replace(old, new)}


def widened(name, header, *values, tables=TABLES):
    """One more column on a table. Its `values` repeat down the rows."""
    first, *rest = tables[name].splitlines()
    rows = (f"{line},{value}" for line, value in zip(rest, cycle(values)))
    return tables | {name: "\n".join([f"{first},{header}", *rows])}


def ways_out(message):
    """The arguments of each run of options that a refusal offers, as a shell would pass them."""
    runs = re.findall(r"""(?: ?--column (?:'[^']*'|"[^"]*")+| ?--candidates markets)+""", message)
    return [shlex.split(run) for run in runs]


def as_keywords(arguments):
    """The keywords of `formats.read` for such arguments."""
    keywords = {"columns": {}}
    for flag, value in zip(arguments[::2], arguments[1::2], strict=True):
        if flag == "--column":
            field, header = value.split("=", 1)
            keywords["columns"].setdefault(field, []).append(header)
        else:
            keywords[flag.removeprefix("--")] = value
    return keywords
