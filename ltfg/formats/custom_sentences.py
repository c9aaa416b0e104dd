"""Custom sentences, and what they take from Home Assistant's built-in grammar."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ltfg.formats.built_in import nearest_built_in
from ltfg.formats.documents import Document, read_document, with_places
from ltfg.formats.hassil_fields import Fields
from ltfg.grammar.trees import CUSTOM
from ltfg.text.files import read_text

_REFERENCE = re.compile(r"\\.|<([^<>]+)>|\{@?([^{}:]+)[^{}]*\}")
_Name = tuple[str, str]
"""A section of a grammar, and a name in it."""
_OF_THE_HOME = {("lists", name) for name in ("name", "area", "floor")}


def read_built_in(path: Path) -> Document:
    # The read is recorded, which is how the cache notices another version.
    return read_document(read_text(path), str(path))


def with_built_in(documents: Sequence[Document], is_further: bool = False) -> tuple[list[Document], str]:
    """Returns the documents with what they need of the built-in grammar, and its language if that is all of it.

    Those that cannot load alone are merged into it, as Home Assistant does. Those that lack only lists get just
    these, since a caller may fill them, and then the built-in sentences would be unwanted rivals. Nor does a
    further grammar of a parser get the sentences, as the first one may have them.
    """
    top = Fields(documents).top
    lacking = {name for name in _references(top, _blocks(top)) if not _has(top, name)} - _OF_THE_HOME
    only_extends = "intents" not in top
    has_all = not (lacking or only_extends) and "language" in top
    if has_all or not (path := _file_for(top.get("language"), Path(documents[0].name))):
        return list(documents), ""
    built_in = read_built_in(path)
    theirs = built_in.content
    found = {name for name in lacking if _has(theirs, name)}
    only_extends &= "skip_words" in top or any(_has(theirs, name) for name in _definitions(top))
    if only_extends or "language" not in top or any(section == "expansion_rules" for section, _ in found):
        theirs["language"] = top.get("language", theirs["language"])
        if is_further and "intents" in top:
            del theirs["intents"]
        return [built_in, *map(_as_custom, documents)], path.stem if "intents" in theirs else ""
    if not found:
        return list(documents), ""
    borrowed: dict[str, dict[str, Any]] = {"lists": {}, "expansion_rules": {}}
    uses = {"sentences": [f"{{{name}}}" for _, name in found]}
    for section, name in sorted(_references(theirs, [uses])):
        if _has(theirs, (section, name)) and not _has(top, (section, name)):
            borrowed[section][name] = theirs[section][name]
    return [*documents, replace(built_in, content={key: each for key, each in borrowed.items() if each})], ""


def _as_custom(document: Document) -> Document:
    """Marks each block as Home Assistant does, and keeps JSON's places apart from those of the built-in file."""
    is_placed = any(type(key) is not str for key in document.content)
    content = document.content if is_placed else with_places(document.content, document.text, document.name)
    for block in _blocks(content):
        if isinstance(metadata := block.get("metadata") or {}, dict):
            block["metadata"] = {**metadata, CUSTOM: True}
    return replace(document, content=content)


def _file_for(language: object, own: Path) -> Path | None:
    """Returns the built-in file of a language, or with none, of the folder under `custom_sentences`."""
    if language is None:
        language = next((each.name for each in own.absolute().parents if each.parent.name == "custom_sentences"), "")
    return nearest_built_in(language)


def _part(fields: object, key: str, kind: type) -> Any:
    """Returns a field, or an empty one if it is malformed, which the reader will report with its place."""
    value = fields.get(key) if isinstance(fields, dict) else None
    return value if isinstance(value, kind) else kind()


def _has(top: Mapping[str, Any], name: _Name) -> bool:
    return name[1] in _part(top, name[0], dict)


def _definitions(top: Mapping[str, Any]) -> list[_Name]:
    return [(section, name) for section in ("lists", "expansion_rules") for name in _part(top, section, dict)]


def _blocks(top: Mapping[str, Any]) -> list[dict[str, Any]]:
    intents = _part(top, "intents", dict).values()
    return [block for intent in intents for block in _part(intent, "data", list) if isinstance(block, dict)]


def _references(top: Mapping[str, Any], blocks: Sequence[Mapping[str, Any]]) -> set[_Name]:
    """Returns the rules and lists that the blocks' sentences lead to, apart from each block's own."""
    found, shared = set[_Name](), set[_Name]()
    for block in blocks:
        own = set(_definitions(block))
        seen, templates = set() if own else shared, [*_part(block, "sentences", list)]
        while templates:
            for name in set(_names_in(templates.pop())) - seen:
                seen.add(name)
                definition = ChainMap(_part(block, name[0], dict), _part(top, name[0], dict)).get(name[1])
                values = _part(definition, "values", list)
                templates += [definition, *(each.get("in") if isinstance(each, dict) else each for each in values)]
        found |= seen - own
    return found


def _names_in(template: object) -> Iterator[_Name]:
    for rule, listed in _REFERENCE.findall(template) if isinstance(template, str) else ():
        if rule or (listed and ".." not in listed):
            yield ("expansion_rules", rule) if rule else ("lists", listed)
