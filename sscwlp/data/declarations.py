"""How a record declares its keys. Checks, JSON, tables and scenarios all follow from these declarations."""

from collections.abc import Mapping
from dataclasses import MISSING, field, fields
from typing import Any, Literal, NamedTuple, NoReturn, TypeAlias, TypeVar

import numpy as np

from sscwlp.data.errors import InputError
from sscwlp.data.numbers import LARGEST, checked_number

Value = TypeVar("Value")


class ByProduct(dict[str, Value]):
    """A read-only value for each product's name."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return ByProduct, (dict(self),)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("an instance is read-only; use dataclasses.replace for a variant")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


Figure: TypeAlias = float | Mapping[str, float]
"""One number for all products, which counts volume; or one for each product, which counts its units."""


class Key(NamedTuple):
    """One key of a record. `default` is `dataclasses.MISSING` if the key must be given.

    A `number` lies from `low` to `high`, or is `inf` if `unlimited`. A `figure` is such a number, or one
    for each product. `names` is a list of products, and `records` a list of nested records. Any value but
    the default brings in the `rule` of the general model, if the key has one.
    """

    name: str
    kind: Literal["name", "number", "figure", "status", "switch", "names", "records"]
    default: Any = MISSING
    low: float = -LARGEST
    high: float = LARGEST
    unlimited: bool = False
    rule: str | None = None


_KEYS: dict[type, tuple[Key, ...]] = {}


def declare(kind: str, default: Any = MISSING, **details: Any) -> Any:
    """A dataclass field that is a `Key`."""
    return field(default=default, metadata={"kind": kind, **details})


def keys_of(record: Any) -> tuple[Key, ...]:
    """The keys that a class declares."""
    if record not in _KEYS:
        declared = (each for each in fields(record) if "kind" in each.metadata)
        _KEYS[record] = tuple(Key(each.name, default=each.default, **each.metadata) for each in declared)
    return _KEYS[record]


def settle(record: Any) -> None:
    """Check each value of a frozen record, and store it in its one form."""
    if not isinstance(record.name, str) or not record.name.strip():
        raise InputError(f"a {record.kind}'s name must be text and not blank, but is {record.name!r}")
    for key in keys_of(type(record)):
        value = getattr(record, key.name)
        if value is key.default or key.kind in ("name", "records"):
            continue
        if (
            type(value) is not float
            or key.kind not in ("number", "figure")
            or not key.low <= value <= key.high
        ):
            what = f"{record.kind} {record.name!r}: {key.name}"
            object.__setattr__(record, key.name, checked_value(key, value, what))


def checked_value(key: Key, value: Any, what: str) -> Any:
    """The value as it is stored, or an InputError that starts with `what`."""
    if key.kind == "status":
        if not isinstance(value, str) or value not in ("open", "closed"):
            raise InputError(f"{what} must be 'open' or 'closed', not {value!r}")
        return value
    if key.kind == "switch":
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{what} must be true or false, not {value!r}")
        return bool(value)
    if key.kind == "names":
        return _checked_names(value, what)
    if key.kind == "figure" and isinstance(value, Mapping):
        # Where a key may be absent, as a penalty may, `inf` stands for its absence from one product.
        unlimited = key.unlimited or key.default is None
        return ByProduct(
            (
                product,
                checked_number(number, f"{what} of {product!r}", key.low, key.high, unlimited=unlimited),
            )
            for product, number in value.items()
        )
    return checked_number(value, what, key.low, key.high, unlimited=key.unlimited)


def _checked_names(value: Any, what: str) -> tuple[str, ...]:
    if not isinstance(value, list | tuple | set | frozenset) or not all(isinstance(n, str) for n in value):
        raise InputError(f"{what} must be a list of names, not {value!r}")
    if not value:
        raise InputError(f"{what} is empty; name at least one, or leave it out to allow all")
    return tuple(sorted(value) if isinstance(value, set | frozenset) else dict.fromkeys(value))


def checked_records(values: Any, record: type, what: str) -> tuple[Any, ...]:
    """A tuple of `record`s, from a list of them or of dicts of their keys."""
    if isinstance(values, str | Mapping) or not hasattr(values, "__iter__") or hasattr(values, "columns"):
        raise InputError(f"{what} must be a list of {record.__name__}s, not a {type(values).__name__}")
    try:
        made = tuple(record(**value) if isinstance(value, Mapping) else value for value in values)
    except TypeError as error:
        raise InputError(f"{what}: {error}") from None
    for value in made:
        if not isinstance(value, record):
            raise InputError(f"{what} must be a list of {record.__name__}s, but holds {value!r}")
    return made


def require_unique(records: tuple[Any, ...], what: str, scope: str = "") -> None:
    """Refuse two records of one name."""
    seen = set()
    for record in records:
        if record.name in seen:
            raise InputError(f"{what}: duplicate name {record.name!r}; names must be unique{scope}")
        seen.add(record.name)
