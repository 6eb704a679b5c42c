"""Exit codes, which scripts rely on."""

from enum import IntEnum

from sscwlp import Result, Status
from sscwlp_tui.cli.terminal import signals


class ExitCode(IntEnum):
    """Every exit code but those of signals, which are 128 plus the signal."""

    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    LIMIT = 4


_CODES = {
    Status.OPTIMAL: ExitCode.DONE,
    Status.GAP_LIMIT: ExitCode.DONE,
    Status.INFEASIBLE: ExitCode.INFEASIBLE,
    Status.TIME_LIMIT: ExitCode.LIMIT,
    Status.NODE_LIMIT: ExitCode.LIMIT,
}


def code_of(result: Result) -> int:
    """The exit code of a solve. One interrupted without a signal counts as Ctrl-C."""
    return signals.exit_code() if result.status == Status.INTERRUPTED else int(_CODES[result.status])
