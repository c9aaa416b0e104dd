"""Synonyms in a wording file that can never be used."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ltfg.authoring.checks.problem import Problem
from ltfg.errors import LtfgError, did_you_mean
from ltfg.formats.wording_files import read_wording, synonym_keys
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.text.tokens import tokenize

_HINT = "the key is what the grammar says, and the list is what people say; give the words of lists with --lists"


def unused_synonyms(compiled: CompiledGrammar, files: Iterable[Path]) -> Iterator[Problem]:
    """Warn of each key that has no phrase whose words are all in the grammar."""
    for file in files:
        # Reading the grammar has already reported a file with a mistake.
        with suppress(LtfgError):
            read_wording(file, compiled.grammar)
            for key, place in synonym_keys(file):
                lacking = [_lacking(phrase, compiled) for phrase in key.split("|")]
                if all(lacking):
                    message = f"the grammar has no word '{lacking[0][0]}', so the synonyms of '{key}' are never used"
                    hint = did_you_mean(lacking[0][0], compiled.lexicon.words.values()).removeprefix("; ")
                    yield Problem("warning", "unused-synonym", message, hint or _HINT, place)


def _lacking(phrase: str, compiled: CompiledGrammar) -> list[str]:
    vocabulary, words = compiled.vocabulary, [token.spelling for token in tokenize(phrase)]
    needed = [word for word in words if word not in vocabulary.wording.light_words] or words
    return [word for word in needed if not vocabulary.symbols(word)]
