"""Fields, numbers and times, as vendors spell them in JSON and in their libraries' objects."""

import math
from collections.abc import Iterable, Mapping
from datetime import timedelta
from functools import cache
from typing import Any
from unicodedata import normalize

from ltfg.errors import InputError, Place

_PLAIN = (str, bytes, int, float, list, type(None))


def get(record: object, *path: str) -> Any:
    """A key or attribute, or one within another; "is_final" also finds isFinal and IsFinal. None if it is absent."""
    for name in path:
        if isinstance(record, Mapping):
            record = next((record[key] for key in _spellings(name) if key in record), None)
        else:
            record = None if isinstance(record, _PLAIN) else getattr(record, name, None)
    return record


@cache
def _spellings(name: str) -> tuple[str, ...]:
    capitalized = name.title().replace("_", "")
    return name, name[0] + capitalized[1:], capitalized


def is_list(value: object) -> bool:
    """Whether a value is a list, also of a library's own type. A named tuple is a record, and not one."""
    is_record = isinstance(value, str | bytes | Mapping) or hasattr(value, "_asdict")
    return isinstance(value, Iterable) and hasattr(value, "__len__") and not is_record


def entries(record: object, *path: str) -> list[Any]:
    """The list in a field, which is empty if the field is absent."""
    found = get(record, *path)
    if found is not None and not is_list(found):
        raise InputError(f"'{path[-1]}' must be a list")
    return [] if found is None else list(found)


def first(record: object, *path: str) -> Any:
    """The first entry of the list in a field, or None. It never fails, so it suits telling formats apart."""
    found = get(record, *path)
    return next(iter(found), None) if is_list(found) else None


def text_of(record: object, name: str) -> str:
    """Returns a text field, or "" if it is absent, since protocol buffers leave an empty string out."""
    found = get(record, name)
    if isinstance(record, _PLAIN) or not isinstance(found, str | None):
        raise InputError(f"expected an object with a string as its '{name}', not {record!r:.40}")
    return found or ""


def number(value: Any, what: str, place: Place | None = None) -> float:
    """Reads a finite number, also from a string, which may have a decimal comma or a typeset minus."""
    try:
        found = float(normalize("NFKC", value).replace(",", ".").replace("−", "-") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        found = math.nan
    if isinstance(value, bool) or not math.isfinite(found):
        raise InputError(f"{what} must be a finite number, not {value!r:.40}", place)
    return found


def seconds(value: object) -> float:
    """Reads a time from a number, "3.5s", a timedelta, or a protocol buffer's seconds and nanos."""
    if isinstance(value, timedelta):
        return value.total_seconds()
    whole, nanos = get(value, "seconds"), get(value, "nanos")
    if whole is not None or nanos is not None or (isinstance(value, Mapping) and not value):
        return number(whole or 0, "a time") + number(nanos or 0, "a time") / 1e9
    return number(value.removesuffix("s") if isinstance(value, str) else value, "a time")


def times_of(record: object, start_name: str = "start", end_name: str = "end") -> tuple[float, float] | None:
    start, end = get(record, start_name), get(record, end_name)
    return None if start is None or end is None else (seconds(start), seconds(end))


def first_channel(records: list[Any], name: str) -> list[Any]:
    """Keeps the records of the first channel. Another is another speaker, or the same words again."""
    return [record for record in records if get(record, name) == get(records[0], name)]
