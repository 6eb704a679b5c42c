"""What `sscwlp` says before any command is named."""

from typing import Annotated

import typer


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"sscwlp {version('sscwlp')}")
        except PackageNotFoundError:
            print("sscwlp (run from source, not installed)")
        raise typer.Exit


def about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Decide which warehouses to open, and prove that no plan is cheaper."""
