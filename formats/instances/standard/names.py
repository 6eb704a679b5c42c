"""Finding the sites and products that a table mentions. Names match exactly or not at all."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from formats.base.notes import Log, listed, shown
from formats.instances.standard.tables import StandardTable
from sscwlp.data.arrays import Mask
from sscwlp.data.errors import suggestion

UNKNOWN = -1
_MOST_STRANGERS = 3
"""More unknown names in one column than this are one fault, not many."""


class NameIndex:
    """The names of one `kind`, such as `market`, in their order. An unknown name is logged as a fault."""

    def __init__(self, kind: str, names: Iterable[str], log: Log, advice: str = "") -> None:
        self.kind, self.names, self._log, self._advice = kind, list(names), log, advice
        self._positions = {name: position for position, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def require(self, name: str, at: Callable[[], str]) -> bool:
        if name not in self._positions:
            self._log.fault(f"{at()}: {self._unknown(name)}")
        return name in self._positions

    def _find(self, names: Sequence[str], matters: Mask, at: Callable[[int], str]) -> NDArray[np.int32]:
        """Where each name stands, or UNKNOWN, which is a fault if the name `matters`."""
        found = np.array([self._positions.get(name, UNKNOWN) for name in names], np.int32)
        strangers = np.flatnonzero((found == UNKNOWN) & matters).tolist()
        if len(strangers) > _MOST_STRANGERS:
            first, rest = strangers[0], listed((names[stranger] for stranger in strangers[1:]), 3)
            known = f"; the {self.kind}s are {listed(self.names, 3)}" if self.names else ""
            self._log.fault(f"{at(first)}: {self._unknown(names[first])}. Nor are there {rest}{known}")
        else:
            for stranger in strangers:
                self._log.fault(f"{at(stranger)}: {self._unknown(names[stranger])}")
        return found

    def positions_in(self, table: StandardTable, key: str, matters: Mask) -> NDArray[np.int32]:
        """The position of each row's name."""
        column = table.names(key)
        used = np.zeros(len(column.distinct), bool)
        used[column.of_row[matters]] = True

        def at(code: int) -> str:
            return table.at(int(np.argmax((column.of_row == code) & matters)), key)

        return self._find(column.distinct, used, at)[column.of_row]

    def rows_by_name(self, table: StandardTable, key: str) -> Iterator[tuple[str | None, Mask]]:
        """The rows of each name in a column, and under `None` those where it is blank."""
        column = table.names(key)
        blank = np.array([not name for name in column.distinct], bool)[column.of_row]
        if blank.any():
            yield None, blank
        if not blank.all():
            positions = self.positions_in(table, key, ~blank)
            for position in np.flatnonzero(np.bincount(positions[positions != UNKNOWN])).tolist():
                yield self.names[position], positions == position

    def _unknown(self, name: str) -> str:
        if not name:
            return f"the name of the {self.kind} is missing"
        return f"there is no {self.kind} {shown(name)}{suggestion(name, self.names) or self._advice}"
