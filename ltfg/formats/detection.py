"""Telling a grammar's format from its content. A reader is imported only when it is needed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ltfg.errors import GrammarError, Place
from ltfg.formats.guard_files import with_home_assistant_guards
from ltfg.grammar.trees import Grammar

if TYPE_CHECKING:
    from ltfg.formats.documents import Document

_COMMENTS = re.compile(r"(?:\s+|#[^\n]*|//[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_ARPA = re.compile(r"^[ \t]*\\(data\\|1-grams:)[ \t]*$", re.MULTILINE | re.IGNORECASE)
_HEADERS = {"jsgf": r"\s*#\s*JSGF\s+v?\d", "srgs": r"\s*#\s*ABNF\s+\d"}
_FIRST_STATEMENTS = {
    "srgs": r"<[?!\w:]",
    "jsgf": r"grammar\s+[^\s;]+\s*;",
    "nltk_grammars": r"%\s*start\b|[^\s:=]+\s*->",
    "document": r"""\{|---|%YAML|["']?[\w-]+["']?[ \t]*:(\s|$)""",
}


def read_grammar(texts: Sequence[tuple[Path, str]], place: Place, is_further: bool = False) -> Grammar:
    """Reads texts in whichever format they have. Several are merged, which `.ltfg` and hassil allow."""
    path, text = texts[0]
    name = _format(text) if len(texts) == 1 else "native" if ".ltfg" in path.suffixes else "document"
    if name == "document":
        return _read_documents(texts, place, is_further)
    if name != "native":
        grammar: Grammar = import_module(f"{__package__}.{name}").read(text, path)
        return grammar
    from ltfg.formats.native import NativeReader

    reader = NativeReader()
    for path, text in texts:
        reader.read_once(path, text)
    return reader.grammar(place)


def _format(text: str) -> str:
    if _ARPA.search(text):
        return "arpa"
    comments = _COMMENTS.match(text)
    statement = text[comments.end() if comments else 0 :]
    found = [name for name, pattern in _HEADERS.items() if re.match(pattern, text, re.IGNORECASE)]
    found += [name for name, pattern in _FIRST_STATEMENTS.items() if re.match(pattern, statement)]
    return found[0] if found else "native"


def read_documents(texts: Sequence[tuple[Path, str]]) -> "tuple[list[Document], list[Document]]":
    """Returns the documents that are hassil's, and the others that are not empty."""
    from ltfg.formats.documents import Document, read_document
    from ltfg.formats.hassil import KEYS

    ours, others = list[Document](), list[Document]()
    for path, text in texts:
        if (content := (document := read_document(text, str(path))).content) is not None:
            (ours if isinstance(content, dict) and content.keys() & KEYS else others).append(document)
    return ours, others


def _read_documents(texts: Sequence[tuple[Path, str]], place: Place, is_further: bool) -> Grammar:
    from ltfg.formats import hassil
    from ltfg.formats.custom_sentences import with_built_in
    from ltfg.formats.documents import Document, read_document

    documents, others = read_documents(texts)
    match documents + others:
        case [Document(name, text, {"context": dict()} as content)] if "intents" not in content:
            from ltfg.formats import rhino

            return rhino.read(read_document(text, name, as_written=True).content, text, Path(name))
        case []:
            raise GrammarError("there is no grammar here", place)
    if not documents:
        message = "this is no grammar of hassil, which has 'intents', nor of Rhino, which has 'context'"
        raise GrammarError(message, Place(others[0].name, 1))
    documents, built_in = with_built_in(documents, is_further)
    grammar = with_home_assistant_guards(hassil.read(documents))
    passed_over = [("this file has no sentences, rules or lists, and was left out", Place(x.name, 1)) for x in others]
    return replace(grammar, built_in=built_in, warnings=(*passed_over, *grammar.warnings))
