"""The solver's process. Each request ends with exactly one `Result` or `Failure`.

The solve runs in a child so that neither GLPK nor the compiler can hold the interface's GIL. The child
outlives a request, so that the next one pays for no imports.
"""

import warnings
from queue import SimpleQueue
from typing import NoReturn

import sscwlp
from sscwlp.cluster.errors import ClusterWarning
from sscwlp_tui.dashboard.child.pipes import ParentLink
from sscwlp_tui.dashboard.runs.messages import Command, SolveRequest, variant


def main() -> NoReturn:
    """Solve one request after another, until the dashboard goes away."""
    requests: SimpleQueue[tuple[SolveRequest, sscwlp.Control]] = SimpleQueue()
    latest = sscwlp.Control()

    def take(order: SolveRequest | Command) -> None:
        nonlocal latest
        match order:
            case SolveRequest():
                latest = sscwlp.Control()
                requests.put((order, latest))
            case Command.PAUSE:
                latest.pause()
            case Command.RESUME:
                latest.resume()
            case Command.CANCEL:
                latest.cancel()

    def pass_on(message: Warning | str, *_: object) -> None:
        if isinstance(message, ClusterWarning):
            link.send(message)

    link = ParentLink()
    warnings.showwarning = pass_on  # type: ignore[assignment]
    warnings.simplefilter("always", ClusterWarning)
    link.listen(take)
    while True:
        request, control = requests.get()
        with link.reporting_failure():
            link.send(
                sscwlp.solve(variant(request), **request.keywords, on_progress=link.send, control=control)
            )


if __name__ == "__main__":
    main()
