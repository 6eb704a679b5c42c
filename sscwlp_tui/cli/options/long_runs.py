"""The options of a solve that outlasts one sitting or one machine."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import formats
from formats.base.files import STREAM
from formats.base.notes import located
from sscwlp import InputError, Instance
from sscwlp.search.checkpointer import require_match
from sscwlp_tui.cli.options.search import Solving
from sscwlp_tui.cli.terminal.delivery import require_spare

Cluster = Annotated[
    str | None,
    typer.Option(
        "--cluster",
        metavar="ADDRESS",
        help="Share the work over a Dask cluster: a scheduler's address, or 'local'.",
        rich_help_panel="Solving",
    ),
]
_Checkpoint = Annotated[
    Path | None,
    typer.Option(
        "--checkpoint",
        metavar="FILE",
        help="Save the search here as it goes. If the file exists, resume from it.",
        rich_help_panel="Solving",
    ),
]


@dataclass(frozen=True)
class LongRun:
    """Where to save the search, and who helps with it."""

    checkpoint: _Checkpoint = None
    cluster: Cluster = None

    def keywords(
        self, instance: Instance, solving: Solving, other_files: Iterable[Path | None]
    ) -> dict[str, Any]:
        """The keyword arguments for `sscwlp.solve`. A checkpoint that cannot serve is refused here."""
        path = self.checkpoint
        if path is None:
            return {"cluster": self.cluster}
        if path == Path(STREAM) or path.resolve() in [file.resolve() for file in other_files if file]:
            raise InputError(f"{path}: the checkpoint needs a file of its own")
        require_spare(path, [])
        resume = formats.read_checkpoint(path) if path.is_file() and path.stat().st_size else None
        if resume is not None:
            with located(str(path)):
                require_match(resume, instance, solving.gap, solving.alternatives)
        save = partial(formats.write_checkpoint, path=path)
        return {"cluster": self.cluster, "resume": resume, "on_checkpoint": save}
