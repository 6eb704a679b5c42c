"""The keys of the instance itself, from the table of settings."""

from typing import Any

from formats.base.keys import whole
from formats.base.notes import Log, shown
from formats.instances.standard.cell_values import flag
from formats.instances.standard.columns import SETTING_NAMES, kind_of
from formats.instances.standard.tables import StandardTable
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.numbers import checked_number


def read_settings(tables: list[StandardTable], log: Log) -> dict[str, Any]:
    """A setting with a blank value is not set, but for the name, which may be blank."""
    settings: dict[str, Any] = {}
    for table in tables:
        for row, (key, cell) in enumerate(zip(table.values("setting"), table.values("value"), strict=True)):
            if key not in SETTING_NAMES:
                hint = (
                    suggestion(key or "", SETTING_NAMES) or f"; the settings are {', '.join(SETTING_NAMES)}"
                )
                log.fault(f"{table.at(row, 'setting')}: there is no setting {shown(key or '')}{hint}")
            elif cell is not None or key == "name":
                with log.catching(table.at(row, "value")):
                    value = _value(key, cell)
                    if settings.setdefault(key, value) != value:
                        raise InputError(
                            f"{key} is given twice, as {shown(settings[key])} and as {shown(value)}"
                        )
    return settings


def _value(key: str, cell: Any) -> Any:
    if kind_of(key) == "text":
        return "" if cell is None else str(whole(cell))
    if kind_of(key) == "flag":
        return flag(cell, key)
    number = checked_number(cell, key, 0)
    if kind_of(key) != "count":
        return number
    if not number.is_integer():
        raise InputError(f"{key} must be a whole number, not {number:.15g}")
    return int(number)
