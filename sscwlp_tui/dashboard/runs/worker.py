"""The solver's process. Each request ends with exactly one `Result` or `Failure`.

The solve runs in a child so that neither GLPK nor the compiler can hold the interface's GIL. The child
outlives a request, so that the next one pays for no imports.
"""

from queue import SimpleQueue
from typing import NoReturn

import sscwlp
from sscwlp_tui.dashboard.child.pipes import ParentLink
from sscwlp_tui.dashboard.child.process import Failure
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

    link = ParentLink()
    link.listen(take)
    while True:
        request, control = requests.get()
        try:
            link.send(
                sscwlp.solve(variant(request), **request.keywords, on_progress=link.send, control=control)
            )
        except (sscwlp.InputError, sscwlp.SolverError) as error:
            link.send(Failure(str(error)))
        except Exception as error:
            link.send(Failure(f"{type(error).__name__}: {error}"))


if __name__ == "__main__":
    main()
