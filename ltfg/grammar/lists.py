"""Word lists that a caller gives at run time. Their words are data, never templates."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.grammar.features import Feature
from ltfg.grammar.meaning import Constant, Meaning, Value
from ltfg.grammar.trees import Anchor, ElementaryTree, Node, words
from ltfg.text.json_values import read_json
from ltfg.text.tokens import tokenize

Lists = Mapping[str, Sequence[str | Mapping[str, Any]]]


def read_lists(path: str | None) -> Lists | None:
    try:
        return None if path is None else checked_lists(read_json(path))
    except InputError as error:
        raise InputError(error.message, error.place or Place(str(path))) from None


def checked_lists(lists: object) -> Lists:
    if not isinstance(lists, Mapping) or not all(isinstance(entries, list | tuple) for entries in lists.values()):
        raise InputError('lists must look like {"name": ["a value", {"in": "words", "out": "value"}]}')
    return lists


def checked_context(context: object) -> dict[str, Value]:
    """Returns a context's values, unwrapping {"value": ...} as Home Assistant gives it."""
    if not isinstance(context, Mapping):
        raise InputError('a context must look like {"key": "value"}')
    return {str(key): value.get("value") if isinstance(value, Mapping) else value for key, value in context.items()}


def context_features(context: object) -> dict[str, frozenset[str]]:
    """Returns a feature for each key of a context; a list gives it several values."""
    values = {
        key: value if isinstance(value, list | tuple) else [value] for key, value in checked_context(context).items()
    }
    return {key: frozenset(map(_feature_value, found)) for key, found in values.items() if found and found != [None]}


def entry_meaning(value: Value, context: object) -> tuple[Meaning, tuple[Feature, ...]]:
    """Returns the meaning and the features of a list's entry. Without a value, its words are its value."""
    brought = tuple((key, Constant(each)) for key, each in checked_context(context).items())
    features = tuple(Feature(*feature) for feature in context_features(context).items())
    return Meaning(value=None if value is None else Constant(value), context=brought), features


def _feature_value(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def list_sounds(name: str, entries: Sequence[object]) -> dict[str, str]:
    """The `sounds` of the entries of one word. A longer one is pronounced from its spelling."""
    sounds = {}
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, Mapping) and (phones := entry.get("sounds")):
            if not isinstance(phones, str) or phones.isspace():
                raise InputError(
                    f"entry {number} of the list '{name}' needs its 'sounds' as phones with spaces between"
                )
            if len(tokens := tokenize(str(entry.get("in")))) == 1:
                sounds[tokens[0].spelling] = phones
    return sounds


def list_trees(name: str, entries: Sequence[object]) -> list[ElementaryTree]:
    trees = []
    for number, entry in enumerate(entries, 1):
        fields = entry if isinstance(entry, Mapping) else {"in": entry}
        spoken = fields.get("in")
        children = words(str(spoken)) if isinstance(spoken, str | int | float) and not isinstance(spoken, bool) else []
        if not any(isinstance(child, Anchor) for child in children):
            raise InputError(f"entry {number} of the list '{name}' needs words to say, as a string or under 'in'")
        value = fields.get("out", None if isinstance(spoken, str) else spoken)
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"entry {number} of the list '{name}' has the value {value}, which JSON cannot hold")
        meaning, features = entry_meaning(value, fields.get("context") or {})
        trees.append(ElementaryTree(Node(name, tuple(children), features=features), meaning, is_template=True))
    return trees
