"""The options of the search."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

from sscwlp.data.result import OPTIMAL_GAP
from sscwlp.search.options import METHODS, Options


def _option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Solving")


@dataclass(frozen=True)
class Searching:
    """The settings of `sscwlp.solve`. A bad one is refused here, before any file is read."""

    method: Annotated[
        str | None,
        _option("--method", "M", f"One of {', '.join(METHODS)}. The default is vd."),
    ] = None
    gap: Annotated[
        float, _option("--gap", "G", "Stop when proved within this fraction of the best; 0.01 is 1%.")
    ] = OPTIMAL_GAP
    time_limit: Annotated[
        float | None, _option("--time-limit", "S", "Stop after S seconds with the best plan so far.")
    ] = None
    node_limit: Annotated[int | None, _option("--node-limit", "N", "Stop after N nodes of the search.")] = (
        None
    )
    threads: Annotated[int | None, _option("--threads", "N", "Search with N threads.")] = None

    def __post_init__(self) -> None:
        Options(**{key: value for key, value in self.keywords().items() if key != "reversals"})

    def keywords(self) -> dict[str, Any]:
        """The keyword arguments for `sscwlp.solve`."""
        return asdict(self)


@dataclass(frozen=True)
class Solving(Searching):
    """Those, and the further questions that one solve can answer."""

    alternatives: Annotated[
        int | None, _option("--alternatives", "N", "List the N cheapest distinct sets of warehouses.")
    ] = None
    reversals: Annotated[
        bool, _option("--reversals", None, "Give the extra cost of reversing each warehouse's decision.")
    ] = False
