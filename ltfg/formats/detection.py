"""Telling a grammar's format from its content. A reader is imported only when it is needed."""

import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from ltfg.errors import GrammarError, Place
from ltfg.formats.guard_files import with_home_assistant_guards
from ltfg.grammar.trees import Grammar

_COMMENTS = re.compile(r"(?:\s+|#[^\n]*|//[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_ARPA = re.compile(r"^[ \t]*\\(data\\|1-grams:)[ \t]*$", re.MULTILINE | re.IGNORECASE)
_HEADERS = {"jsgf": r"\s*#\s*JSGF\s+v?\d", "srgs": r"\s*#\s*ABNF\s+\d"}
_FIRST_STATEMENTS = {
    "srgs": r"<[?!\w:]",
    "jsgf": r"grammar\s+[^\s;]+\s*;",
    "nltk_grammars": r"%\s*start\b|[^\s:=]+\s*->",
    "document": r"""\{|---|%YAML|["']?[\w-]+["']?[ \t]*:(\s|$)""",
}


def read_grammar(texts: Sequence[tuple[Path, str]], place: Place) -> Grammar:
    """Reads texts in whichever format they have. Several are merged, which `.ltfg` and hassil allow."""
    path, text = texts[0]
    name = _format(text) if len(texts) == 1 else "native" if ".ltfg" in path.suffixes else "document"
    if name == "document":
        return _read_documents(texts, place)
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


def _read_documents(texts: Sequence[tuple[Path, str]], place: Place) -> Grammar:
    from ltfg.formats import hassil
    from ltfg.formats.documents import read_document

    documents = [each for path, text in texts if (each := read_document(text, str(path))).content is not None]
    for document in documents:
        content = document.content if isinstance(document.content, dict) else {}
        if len(documents) == 1 and isinstance(content.get("context"), dict) and "intents" not in content:
            from ltfg.formats import rhino

            as_written = read_document(document.text, document.name, as_written=True)
            return rhino.read(as_written.content, document.text, Path(document.name))
        if content.keys().isdisjoint(hassil.KEYS):
            message = "this is no grammar of hassil, which has 'intents', nor of Rhino, which has 'context'"
            raise GrammarError(message, Place(document.name, 1))
    if not documents:
        raise GrammarError("there is no grammar here", place)
    return with_home_assistant_guards(hassil.read(documents))
