"""`sscwlp init`."""

from typing import Annotated

import typer

from sscwlp_tui.cli.terminal.delivery import Bom
from sscwlp_tui.cli.terminal.printing import tell


def init(
    target: Annotated[str, typer.Argument(metavar="FILE", help="A new .xlsx workbook, or a folder.")],
    bom: Bom = False,
) -> None:
    """Write a small network to type your own over.

    It solves as it stands, and explains each column. No file is ever replaced.
    """
    from formats.instances.template.writing import write_template

    write_template(target, bom=bom)
    tell(
        f"wrote {target}: type your own network over it, and then run `sscwlp check` or `sscwlp solve` on it"
    )
