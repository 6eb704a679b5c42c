"""The names of one tier, and the matching of other spellings to them."""

from collections.abc import Iterable

from formats.instances.guesser.layout.table import folded, loose

UNKNOWN = -1


class Roster:
    """A name matches exactly, or else despite case and spacing, or else as a number, if only one does.

    A roster `is_closed` once a table has listed its names, so that a stranger is a fault.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names: list[str] = []
        self._exact: dict[str, int] = {}
        self._aliases: dict[str, int] = {}
        self._near: tuple[dict[str, int], dict[str, int]] = ({}, {})
        self._indexed = 0
        self.is_closed = False
        for name in names:
            self.add(name)

    def __len__(self) -> int:
        return len(self.names)

    def add(self, name: str) -> int:
        if name not in self._exact:
            self._exact[name] = len(self.names)
            self.names.append(name)
        return self._exact[name]

    def alias(self, other: str, index: int) -> None:
        """Let a site be found by its code as well as its name, or the other way round."""
        _enter(self._aliases, loose(other), index)

    def exact(self, name: str) -> str:
        """The roster's spelling of a name. A stranger's stays as it is."""
        return name if (index := self.find(name)) == UNKNOWN else self.names[index]

    def find(self, name: str) -> int:
        if name in self._exact:
            return self._exact[name]
        by_fold, by_number = self._near
        for index in range(self._indexed, len(self.names)):
            _enter(by_fold, folded(self.names[index]), index)
            _enter(by_number, loose(self.names[index]), index)
        self._indexed = len(self.names)
        key = loose(name)
        return by_fold.get(folded(name), by_number.get(key, self._aliases.get(key, UNKNOWN)))


def _enter(lookup: dict[str, int], key: str, index: int) -> None:
    lookup[key] = index if lookup.get(key, index) == index else UNKNOWN
