"""Lanes that are given more than once: by several modes, of which the cheapest counts, or by mistake."""

from dataclasses import dataclass

import numpy as np

from formats.base.keys import number_text
from formats.base.notes import Log
from formats.instances.guesser.lanes.legs import LegChoice
from formats.instances.guesser.roles.parts import LaneList
from formats.instances.guesser.sites.repeats import is_time, telling_apart
from formats.instances.guesser.words.vocabulary import MODE_WORDS
from formats.instances.standard.tables import Names
from sscwlp.data.arrays import Floats, Ints


@dataclass(eq=False)
class LegPiece:
    """The `lanes` of one table that lie on one leg. Equal `keys` are the same ends and the same product."""

    choice: LegChoice
    lanes: Ints
    keys: Ints
    products: Names | None

    @property
    def values(self) -> Floats:
        return self.choice.rows.values[self.lanes]

    @property
    def is_modal(self) -> bool:
        """Whether its lanes are those of one mode of transport or of several."""
        table = self.choice.rows.part.table
        return bool(table.having("mode")) or "mode" in table.said or table.caption_says(MODE_WORDS)


def keep_cheapest(pieces: list[LegPiece], log: Log) -> None:
    modal = [piece for piece in pieces if piece.is_modal]
    is_choice = len(modal) > 1 or any(piece.choice.rows.part.table.having("mode") for piece in modal)
    if not is_choice or len({piece.choice.rows.key for piece in modal}) > 1:
        return
    keys, values = np.concatenate([p.keys for p in modal]), np.concatenate([p.values for p in modal])
    order = np.lexsort((values, keys))
    kept = np.zeros(len(keys), bool)
    kept[order[np.diff(keys[order], prepend=-1) > 0]] = True
    for piece, own in zip(modal, np.split(kept, np.cumsum([len(p.keys) for p in modal])[:-1]), strict=True):
        piece.lanes, piece.keys = piece.lanes[own], piece.keys[own]
        if not own.all():
            log.note(
                f"{piece.choice.rows.part.table.place}: where a lane has several modes, the cheapest counts"
            )


def first_clash(pieces: list[LegPiece], values: list[Floats]) -> str | None:
    """What to say of the first lane that has two different `values`, if there is one."""
    if not pieces:
        return None
    keys, figures = np.concatenate([piece.keys for piece in pieces]), np.concatenate(values)
    if (np.diff(keys) > 0).all():
        return None
    order = np.argsort(keys, kind="stable")
    keys, ordered = keys[order], figures[order]
    differ = (ordered[1:] != ordered[:-1]) & ~np.isnan(ordered[1:]) & ~np.isnan(ordered[:-1])
    clashes = np.flatnonzero((keys[1:] == keys[:-1]) & differ)
    if not len(clashes):
        return None
    at = clashes[order[clashes + 1].argmin()]
    starts = np.cumsum([0, *(len(piece.keys) for piece in pieces)])
    found = []
    for position in order[at : at + 2]:
        owner = int(np.searchsorted(starts, position, side="right")) - 1
        found.append(
            (pieces[owner].choice, int(pieces[owner].lanes[position - starts[owner]]), figures[position])
        )
    return _described(found[0], found[1], len(clashes))


def _described(first: tuple[LegChoice, int, float], second: tuple[LegChoice, int, float], count: int) -> str:
    (earlier, earlier_lane, earlier_value), (choice, lane, value) = first, second
    table, other = choice.rows.part.table, earlier.rows.part.table
    word = "distance" if choice.rows.key == "distance" else "cost"
    where = earlier.rows.where(earlier_lane).removeprefix(table.grid.place + ", ")
    text = (
        f"{choice.describe(lane)} is given twice, with the {word} {_text(value)} here and "
        f"{_text(earlier_value)} in {where}"
    )
    if count > 1:
        text += f", and {count - 1:,} more likewise"
    if table.anchor != other.anchor or table.grid is not other.grid:
        return (
            f"{text}; to do without one table pass {other.option('ignore')} or {table.option('ignore')}; to "
            f"use the cheaper pass {other.option('mode')} {table.option('mode')}"
        )
    part = choice.rows.part
    if not isinstance(part, LaneList):
        return text
    spare = [column for column in part.others if column not in choice.rows.columns.values()]
    if (column := telling_apart(table, (earlier_lane, lane), spare)) is None:
        return text
    text += f". The rows differ in {table.heading(column)}"
    if is_time(table, column) or table.headers[column].holds("product"):
        return f"{text}, which the demand does not; a recipe can pick some"
    return f"{text}; if the cheapest counts pass {table.option('mode', column)}"


def _text(figure: float) -> str:
    return "'no lane'" if figure == np.inf else number_text(float(figure))
