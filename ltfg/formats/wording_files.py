"""An author's synonyms and harmless phrases, in a side file for a grammar of any format."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.side_files import SideFile
from ltfg.grammar.trees import Grammar
from ltfg.grammar.wording import Entry, WordingEntries, wording_entries
from ltfg.text.cache import cached_value
from ltfg.text.files import read_text
from ltfg.text.language import language
from ltfg.text.tokens import tokenize

WordingSource = str | PathLike[str] | Mapping[str, Any]

VERSION = 1
NO_WORDING = "none"
"""In place of a file, this leaves out the side files and the one that is shipped."""

_LISTS = ("harmless", "wake_words", "unsupported")
_KEYS = ("format", *_LISTS, "synonyms", "intents")
_KEYS_OF_AN_INTENT = ("harmless", "synonyms")
_MOST_LISTED = 12


def read_wording(source: WordingSource, grammar: Grammar) -> WordingEntries:
    """Read a file, or a mapping like one, strictly."""
    if not isinstance(source, str | PathLike):
        _Checker(grammar, lambda *path: None).check(source)
        return wording_entries(source)
    file = SideFile(source, "wording", VERSION)
    _Checker(grammar, file.place).check(file.tables)
    return wording_entries(file.tables)


def read_shipped_wording(path: Path) -> WordingEntries:
    """Read one of our own files through the cache. It may name intents that a release of its grammar lacks."""

    def read() -> Any:
        own = wording_entries(SideFile(path, "wording", VERSION).tables)
        return own.entries, own.wake_words, own.unsupported

    rows, *lists = cached_value("wording", read_text(path), read)
    entries = (Entry(tuple(heard), tuple(map(tuple, meant)), tuple(intents)) for heard, meant, intents in rows)
    return WordingEntries(tuple(entries), *(tuple(map(tuple, phrases)) for phrases in lists))


def synonym_keys(path: Path) -> Iterator[tuple[str, Place]]:
    """Yield the key of each synonym in a file that has no mistake, with its place."""
    file = SideFile(path, "wording", VERSION)
    scoped = [(("intents", names), table) for names, table in file.tables.get("intents", {}).items()]
    for above, table in [((), file.tables), *scoped]:
        yield from ((key, file.place(*above, "synonyms", key)) for key in table.get("synonyms", {}))


class _Checker:
    """Raises an error at the first mistake. A `path` is the keys that lead to a value."""

    def __init__(self, grammar: Grammar, place: Callable[..., Place | None]) -> None:
        self._grammar, self._place = grammar, place

    def check(self, given: Any) -> None:
        tables = self._table(given, (), '{"harmless": ["for me"]}')
        if tables.get("format", VERSION) != VERSION:
            self._fail(f"this ltfg reads wording of format {VERSION}, not {tables['format']!r}", "format")
        self._section(tables, (), _KEYS)
        for names, table in self._table(tables.get("intents", {}), ("intents",), "[intents.NAME]").items():
            path = ("intents", names)
            for name in names.split("|"):
                self._intent(name.strip(), path)
            self._section(self._table(table, path, "[intents.NAME]"), path, _KEYS_OF_AN_INTENT)

    def _section(self, table: Mapping[str, Any], path: tuple[str, ...], keys: Sequence[str]) -> None:
        for key, value in table.items():
            if key in _KEYS and key not in keys:
                self._fail(f"'{key}' is for the whole grammar; move it above the first table", *path, key)
            if key not in keys:
                hint = f"; did you mean [intents.{key}]?" * (not path and key in self._grammar.intents())
                hint = hint or did_you_mean(key, keys) or f"; expected one of {', '.join(keys)}"
                self._fail(f"the wording has an unknown key '{key}'{hint}", *path, key)
            if key in _LISTS:
                # An intent may have its own sense of such a word, as the weather has of "outside".
                self._phrases(value, (*path, key), bars_negations=key != "unsupported" and not path)
        path = (*path, "synonyms")
        for key, others in self._table(table.get("synonyms", {}), path, '[synonyms] and then "on" = ["going"]').items():
            if key in _LISTS:
                self._fail(f"'{key}' stands among the synonyms; move it above their table", *path, key)
            if not all(map(tokenize, key.split("|"))):
                self._fail(f"the key '{key}' has a phrase with no words", *path, key)
            self._phrases(others, (*path, key), bars_negations=False)

    def _intent(self, name: str, path: Sequence[str]) -> None:
        if name not in (intents := self._grammar.intents()):
            listed = ", ".join(sorted(intents)[:_MOST_LISTED]) + ", ..." * (len(intents) > _MOST_LISTED)
            self._fail(
                f"the grammar has no intent '{name}'{did_you_mean(name, intents) or f'; it has {listed}'}", *path
            )

    def _table(self, value: object, path: Sequence[str], example: str) -> Mapping[str, Any]:
        if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
            self._fail(f"{repr(path[-1]) if path else 'the wording'} must be a table, as in {example}", *path)
        return value

    def _phrases(self, value: object, path: Sequence[str], bars_negations: bool) -> None:
        if not isinstance(value, list | tuple):
            hint = f'; did you mean ["{value}"]?' if isinstance(value, str) else f", not {value!r}"
            self._fail(f"'{path[-1]}' must be a list of phrases{hint}", *path)
        for phrase in value:
            if not isinstance(phrase, str):
                self._fail(f"'{path[-1]}' must hold phrases in quotes, not {phrase!r}", *path, str(phrase))
            if not (words := tuple(token.spelling for token in tokenize(phrase))):
                self._fail(f"'{path[-1]}' has a phrase with no words: {phrase!r}", *path, phrase)
            if not {*"|[]{}"}.isdisjoint(phrase):
                self._fail(f"'{phrase}' is a template; list each of its phrases by itself", *path, phrase)
            if bars_negations and self._is_negation(words):
                hint = 'list the whole phrase that it is harmless in, such as "if you don\'t mind", or name an intent'
                self._fail(f"'{phrase}' is a negation, which is never passed over everywhere; {hint}", *path, phrase)

    def _is_negation(self, words: tuple[str, ...]) -> bool:
        own = language(self._grammar.language)
        return words in own.phrases("negations") or own.negations_in(words) >= len(words)

    def _fail(self, message: str, *path: str) -> NoReturn:
        raise GrammarError(message, self._place(*path))
