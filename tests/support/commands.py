"""Running the command, in this process or as a real one."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from sscwlp_tui.cli import app

COMMAND = [sys.executable, "-m", "sscwlp_tui"]


class Run(NamedTuple):
    code: int
    out: str
    err: str


def run(*arguments):
    """Run `sscwlp` in this process, as if piped."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        code = app.run([str(argument) for argument in arguments])
    return Run(code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())
