"""The sentence that Home Assistant is given for what was heard."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import hassil
from hassil.errors import HassilError
from hassil.util import merge_dict, remove_punctuation

from ltfg.apps.home_assistant.names import Names
from ltfg.apps.home_assistant.several_commands import SeveralCommands
from ltfg.apps.home_assistant.triggers import Triggers
from ltfg.apps.service.current import CurrentParser, Settings, _Loaded
from ltfg.errors import GrammarError, Place
from ltfg.formats.built_in import PREFIX, built_in_file
from ltfg.formats.custom_sentences import read_built_in, with_built_in
from ltfg.formats.detection import read_documents
from ltfg.formats.documents import Document
from ltfg.formats.loading import grammar_files
from ltfg.grammar.lists import Lists, checked_context
from ltfg.grammar.meaning import comparable
from ltfg.grammar.trees import CUSTOM, Grammar
from ltfg.recognizers.hypotheses import Heard
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.results import Frame, Result
from ltfg.text.files import read_text
from ltfg.text.language import Language, language

_SOME_AREA = "(the satellite's area)"


@dataclass(frozen=True, slots=True)
class _WithIntents(_Loaded):
    intents: hassil.Intents | None
    """None if no grammar is hassil's."""


class Transcriber(CurrentParser):
    """A parser that keeps hassil on the same files and lists, to check the sentences that it hands on."""

    _loaded: _WithIntents

    def __init__(self, settings: Settings) -> None:
        # Wyoming does not say where the speaker is. Without an area, "turn on the lights" would be repaired.
        super().__init__(replace(settings, context={"area": _SOME_AREA, **settings.context}))
        self._triggers = Triggers((), self.language)
        self._excluded: list[str | Mapping[str, str]] = []

    def replace_names(self, names: Names) -> None:
        """Take the home's lists, and its unexposed names and triggers as things never to be repaired into others."""
        triggers = Triggers(names.triggers, self.language)
        with self._lock:
            self.replace_lists(names.lists)
            self._triggers = triggers
            self._excluded = [*names.unexposed, *({"sentence": each} for each in triggers.sentences)]

    def parse(self, heard: Heard) -> Result:
        read_recognition(heard, open_files=False)
        return self._parser.parse(heard, excluded=self._excluded)

    @property
    def language(self) -> str:
        return self._loaded.grammars[0].language

    def transcribe(self, heard: Heard) -> tuple[str, Result]:
        """For an accepted command, a sentence that hassil reads to its frames; otherwise the recognizer's own text."""
        with self._lock:
            result, intents = self.parse(heard), self._loaded.intents
            # Home Assistant tries its triggers first, so a repair must neither undo one nor make one.
            if not result.frames or self._triggers.match(result.heard):
                return result.heard, result
            frames, repaired = result.frames, result.analyses[0].text
            # All the commands of a sentence come from one grammar, so one of another's may have been bent to fit.
            if frames[1:] and self._loaded.grammars[1:]:
                return result.heard, result
            if intents is None or (not frames[1:] and frames[0]["intent"] not in intents.intents):
                sentences = [repaired] * (not frames[1:])
            else:
                # Commands come parted by semicolons, and the matcher of several knows only English.
                repaired = re.sub(r"\s*;\s*", " and ", repaired) if frames[1:] else repaired
                tried = [result.heard, repaired, _with_formal_numbers(repaired, language(self.language))]
                # Several commands go to a fuzzy matcher, which should not have to guess at the names again.
                tried = tried[1:] if frames[1:] and result.analyses[0].repairs else tried
                sentences = [each for each in dict.fromkeys(tried) if self._reads_as(each, frames, intents)]
            return next((each for each in sentences if not self._triggers.match(each)), result.heard), result

    def _reads_as(self, sentence: str, frames: Sequence[Frame], intents: hassil.Intents) -> bool:
        context, frame = dict(self.settings.context), frames[0]
        best = hassil.recognize_best(
            sentence, intents, self._lists, intent_context=context, best_metadata_key=CUSTOM, best_slot_name="name"
        )
        if frames[1:]:
            # hassil goes first and reads one command, and half of what was asked would be worse than an error.
            return best is None and self._several.reads_as(sentence, frames)
        if best is None or best.intent.name != frame["intent"]:
            return False
        return _unpunctuated({name: each.value for name, each in best.entities.items()}) == _unpunctuated(
            frame["slots"]
        )

    def _load(self) -> _WithIntents:
        loaded = super()._load()
        named = zip(self.settings.grammars, loaded.grammars, strict=True)
        intents = _intents({source: grammar for source, grammar in named if grammar.conventions.has_one_reading})
        return _WithIntents(loaded.grammars, loaded.lists, loaded.model, intents)

    def _serve(self, loaded: _Loaded, given: Lists) -> None:
        super()._serve(loaded, given)
        defined = self._loaded.intents.slot_lists if self._loaded.intents else {}
        empty: Lists = {name: [] for grammar in loaded.grammars for name in grammar.lists if name not in defined}
        lists = {**empty, **loaded.lists, **given}
        self._lists = {name: _slot_list(entries) for name, entries in lists.items()}
        self._several = SeveralCommands(lists, self.language, str(self.settings.context["area"]))


def _with_formal_numbers(sentence: str, spoken: Language) -> str:
    """Return a sentence with "one hundred" for "a hundred", and so on, as hassil reads only CLDR's words."""
    ways = {text: " ".join(spoken.said_as(digits)) for digits, text in spoken.numbers.get("scales", {}).items()}
    ways |= {zero: spoken.said_as("0")[0] for zero in spoken.numbers.get("zeros", ())}
    ways |= {sign: spoken.said_as("-1")[0] for sign in spoken.numbers.get("signs", ())}
    for informal, formal in ways.items():
        sentence = re.sub(rf"(?<!\S){re.escape(informal)}(?!\S)", formal, sentence)
    return sentence


def _unpunctuated(slots: Mapping[str, Any]) -> object:
    """Return the slots without punctuation, which hassil takes out of free text."""
    return comparable(
        {name: remove_punctuation(each) if isinstance(each, str) else each for name, each in slots.items()}
    )


def _documents(source: str, grammar: Grammar) -> list[Document]:
    files = grammar_files(source)
    if grammar.built_in and ".ltfg" in files[0].suffixes:
        return [read_built_in(built_in_file(PREFIX + grammar.built_in, Place(source)))]
    return with_built_in(read_documents([(path, read_text(path)) for path in files])[0])[0]


def _intents(sources: Mapping[str, Grammar]) -> hassil.Intents | None:
    merged: dict[str, Any] = {}
    documents: dict[str, Document] = {}
    for document in (each for source, grammar in sources.items() for each in _documents(source, grammar)):
        # Several grammars may rest on the built-in one, or on a part of it.
        if "intents" in document.content or document.name not in documents:
            documents[document.name] = document
    try:
        for document in documents.values():
            merge_dict(merged, document.content)
        return hassil.Intents.from_dict(merged) if merged else None
    except (HassilError, AssertionError, KeyError, TypeError) as error:
        raise GrammarError(f"hassil cannot read this: {error!r}", Place(", ".join(sources))) from None


def _slot_list(entries: Sequence[Any]) -> hassil.SlotList:
    fields = [each if isinstance(each, Mapping) else {"in": each} for each in entries]
    values = [
        (str(each["in"]), each.get("out", each["in"]), checked_context(each.get("context") or {})) for each in fields
    ]
    return hassil.TextSlotList.from_tuples(values, allow_template=False)
