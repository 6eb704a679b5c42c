"""The instances of the solver's benchmarks. The published ones are found through SSCWLP_DATA."""

import csv
import os
import platform
import sys
from collections.abc import Iterator
from pathlib import Path

import formats
from sscwlp import Instance
from sscwlp.generators import generate
from sscwlp.search.options import available_cores

Case = tuple[str, Instance]


def data_folder() -> Path:
    """The folder of instances with known optima. Without one, the benchmark ends with the reason."""
    folder = os.environ.get("SSCWLP_DATA")
    if not folder or not Path(folder).is_dir():
        print("skipped: SSCWLP_DATA does not name the folder of instances with known optima")
        sys.exit(0)
    return Path(folder)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def listed(*, quick_networks: bool = False) -> Iterator[Case]:
    """The instances of expected.csv, or only its quick networks."""
    for row in _rows(data_folder() / "expected.csv"):
        if not quick_networks or (row["quick"] == "yes" and row["path"].startswith("networks/")):
            path, ignore = data_folder() / row["path"], "--ignore-plant-costs" in row["options"]
            yield path.stem, formats.read(path, ignore_plant_costs=ignore)


def published(folder: str) -> list[dict[str, str]]:
    """The rows of published.csv for one research set."""
    return [row for row in _rows(data_folder() / "published.csv") if f"/{folder}/" in row["path"]]


def proved_optima() -> dict[str, float]:
    """The known optima of the real networks and the research sets, by the stem of the file."""
    rows = _rows(data_folder() / "geography" / "expected.csv") + _rows(data_folder() / "published.csv")
    return {Path(row["path"]).stem: float(row["objective"]) for row in rows if row["proved"] == "yes"}


def large_or_library() -> Iterator[Case]:
    """capa, capb and capc, at four capacities each."""
    folder = data_folder() / "orlib"
    for row in _rows(folder / "optima.csv"):
        if row["name"][-1].isalpha():
            instance = formats.read(folder / f"{row['name']}.txt", capacity=float(row["capacity"]))
            yield f"{row['name']} {row['capacity']}", instance


def paper_class(kind: str, count: int) -> Iterator[Case]:
    """The first instances of one of the paper's classes."""
    for seed in range(1, count + 1):
        yield f"{kind} seed {seed}", generate(kind, seed=seed)


def network(plants: int, warehouses: int, markets: int, ratio: float, seed: int) -> Case:
    """A generated network."""
    instance = generate(
        "network", seed=seed, plants=plants, warehouses=warehouses, markets=markets, ratio=ratio
    )
    return f"{plants}×{warehouses}×{markets}, ratio {ratio:g}, seed {seed}", instance


def machine() -> str:
    """What the figures were measured on."""
    info = (
        Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
        if Path("/proc/cpuinfo").exists()
        else []
    )
    model = next(
        (line.partition(": ")[2] for line in info if line.startswith("model name")), platform.machine()
    )
    return f"{model}, {available_cores()} cores, Python {platform.python_version()}"


def print_row(*cells: object, heading: bool = False) -> None:
    """One row of a Markdown table."""
    print("\n" * heading + "| " + " | ".join(map(str, cells)) + " |", flush=True)
    if heading:
        print("|---" + "|--:" * (len(cells) - 1) + "|")
