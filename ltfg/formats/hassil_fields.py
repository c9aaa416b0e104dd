"""The fields of hassil's files: merged over files, and checked as they are taken."""

import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeVar

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.documents import Document, PlacedText
from ltfg.limits import MOST_DIGITS

_T = TypeVar("_T")
_KINDS: Mapping[type, str] = {dict: "a mapping", list: "a list", str: "a text", bool: "true or false"}


class Fields:
    def __init__(self, documents: Sequence[Document]) -> None:
        self.documents = documents
        self.warnings: list[tuple[str, Place]] = []
        self.top: dict[str, Any] = {}
        for document in documents:
            self.top = self._merged(self.top, document.content)

    def place(self, text: object) -> Place:
        """Returns a text's place without searching, so for JSON only the file."""
        return text.place if isinstance(text, PlacedText) else Place(self.documents[0].name)

    def locate(self, text: object) -> Place:
        found = (document.find(text) for document in self.documents if type(text) is str)
        return next(filter(None, found), self.place(text))

    def error(self, message: str, near: object) -> GrammarError:
        return GrammarError(message, self.locate(near))

    def warn(self, message: str, near: object) -> None:
        self.warnings.append((message, self.locate(near)))

    def expect(self, value: object, kind: type[_T], what: str, near: object) -> _T:
        if not isinstance(value, kind):
            hint = "; put it in quotes" if kind is str and isinstance(value, int | float) else ""
            raise self.error(f"{what} must be {_KINDS[kind]}{hint}", value if isinstance(value, str) else near)
        return value

    def get(self, fields: Mapping[str, Any], key: str, default: object) -> Any:
        """Returns a field, which must have the type of its default."""
        if fields.get(key) is None:
            return default
        return self.expect(fields[key], type(default), f"'{key}'", next(name for name in fields if name == key))

    def words(self, value: object, what: str, near: object) -> str:
        """Returns a text, also where YAML has read it as a number."""
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return str(value) if is_number else self.expect(value, str, what, near)

    def number(self, fields: Mapping[str, Any], key: str, near: object) -> int:
        value: Any = fields.get(key)
        try:
            if float(value) == int(value) and abs(int(value)) < 10**MOST_DIGITS:
                return int(value)
        except (TypeError, ValueError, OverflowError):
            pass
        raise self.error(f"a range needs a whole number as its '{key}', of at most {MOST_DIGITS} digits", near)

    def value(self, value: object, near: object) -> Any:
        """Returns a copy of a value as plain JSON."""
        try:
            return json.loads(json.dumps(value, allow_nan=False))
        except (TypeError, ValueError, RecursionError):
            raise self.error("a value here is not one that JSON can hold", near) from None

    def warn_of_others(self, fields: Mapping[str, Any], known: Collection[str]) -> None:
        for key in fields:
            if key not in known:
                self.warn(f"'{key}' means nothing here, and was left out{did_you_mean(str(key), known)}", key)

    def _merged(self, earlier: dict[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
        """Merges two files' fields: mappings are joined, lists are extended, and anything else is replaced."""
        merged = dict(earlier)
        for key, value in later.items():
            old = merged.get(key)
            if isinstance(old, dict):
                value = self._merged(old, self.get(later, key, {}))
            elif isinstance(old, list):
                value = old + self.get(later, key, [])
            elif key == "language" and earlier is self.top and old not in (None, value):
                raise self.error(f"this file is in '{value}' and an earlier one in '{old}'; load one language", value)
            merged[key] = value
        return merged
