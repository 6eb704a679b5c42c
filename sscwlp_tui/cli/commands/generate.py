"""`sscwlp generate`."""

from typing import Annotated

import typer

import formats
from formats.base.files import STREAM
from formats.instances.writing import output_format
from sscwlp import generators
from sscwlp_tui.cli.terminal.delivery import Bom, Force, require_instance_output
from sscwlp_tui.cli.terminal.printing import note, tell
from sscwlp_tui.render import counted


def generate(
    kind: Annotated[str, typer.Argument(metavar="CLASS", help=f"One of {', '.join(generators.KINDS)}.")],
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A file in any format, a folder ending in /, or -."
        ),
    ] = STREAM,
    seed: Annotated[int, typer.Option("--seed", help="The same seed gives the same instance.")] = 1,
    plants: Annotated[int | None, typer.Option("--plants", help="How many plants; 0 for none.")] = None,
    warehouses: Annotated[
        int | None, typer.Option("--warehouses", help="How many candidate warehouses.")
    ] = None,
    markets: Annotated[int | None, typer.Option("--markets", help="How many markets.")] = None,
    ratio: Annotated[float | None, typer.Option("--ratio", help="Total capacity over total demand.")] = None,
    rules: Annotated[
        str | None,
        typer.Option(
            "--rules",
            metavar="NAMES",
            help=f"For general, some of these, with commas between: {', '.join(generators.RULES)}.",
        ),
    ] = None,
    products: Annotated[
        int | None, typer.Option("--products", help="For general: how many products.")
    ] = None,
    hubs: Annotated[
        int | None, typer.Option("--hubs", help="For general: how many of the warehouses are hubs.")
    ] = None,
    to: Annotated[
        str | None, typer.Option("--to", metavar="FORMAT", help="The format, if the name does not tell.")
    ] = None,
    force: Force = False,
    bom: Bom = False,
) -> None:
    """Make a random instance.

    A, B and P1 to P4 are the paper's classes. A network has coordinates, and by default 10 plants,
    50 warehouses, 100 markets and a ratio of 3. A general one uses every rule, unless told which.
    """
    require_instance_output(output, output_format(output, to), force)
    instance = generators.generate(
        kind,
        seed=seed,
        plants=plants,
        warehouses=warehouses,
        markets=markets,
        ratio=ratio,
        rules=rules,
        products=products,
        hubs=hubs,
    )
    formats.write(instance, output, format=to, on_note=note, bom=bom)
    if output != STREAM:
        tiers = ((instance.plants, "plant"), (instance.warehouses, "warehouse"), (instance.markets, "market"))
        tell(f"wrote {output}: {', '.join(counted(len(sites), noun) for sites, noun in tiers)}")
