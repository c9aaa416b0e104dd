"""The sentence that Home Assistant is given for what was heard."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import hassil
from hassil.errors import HassilError
from hassil.util import merge_dict, remove_punctuation

from ltfg.apps.service.current import CurrentParser, Settings, _Loaded
from ltfg.errors import GrammarError, Place
from ltfg.formats.documents import read_document
from ltfg.formats.loading import grammar_files
from ltfg.grammar.lists import Lists, checked_context
from ltfg.grammar.meaning import comparable
from ltfg.recognizers.hypotheses import Heard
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

    @property
    def language(self) -> str:
        return self._loaded.grammars[0].language

    def transcribe(self, heard: Heard) -> tuple[str, Result]:
        """For an accepted command, a sentence that hassil reads to its frames; otherwise the recognizer's own text."""
        with self._lock:
            result, intents = self.parse(heard), self._loaded.intents
            # hassil reads one command, and half of what was asked would be worse than an error.
            if len(result.frames) != 1:
                return result.heard, result
            frame, repaired = result.frames[0], result.analyses[0].text
            if intents is None or frame["intent"] not in intents.intents:
                return repaired, result
            sentences = (result.heard, repaired, _with_formal_numbers(repaired, language(self.language)))
            understood = (each for each in sentences if self._reads_as(each, frame, intents))
            return next(understood, result.heard), result

    def _reads_as(self, sentence: str, frame: Frame, intents: hassil.Intents) -> bool:
        context = dict(self.settings.context)
        best = hassil.recognize_best(sentence, intents, self._lists, intent_context=context, best_slot_name="name")
        if best is None or best.intent.name != frame["intent"]:
            return False
        return _unpunctuated({name: each.value for name, each in best.entities.items()}) == _unpunctuated(
            frame["slots"]
        )

    def _load(self) -> _WithIntents:
        loaded = super()._load()
        named = zip(self.settings.grammars, loaded.grammars, strict=True)
        intents = _intents([source for source, grammar in named if grammar.conventions.has_one_reading])
        return _WithIntents(loaded.grammars, loaded.lists, loaded.model, intents)

    def _serve(self, loaded: _Loaded, given: Lists) -> None:
        super()._serve(loaded, given)
        defined = self._loaded.intents.slot_lists if self._loaded.intents else {}
        empty: Lists = {name: [] for grammar in loaded.grammars for name in grammar.lists if name not in defined}
        self._lists = {name: _slot_list(entries) for name, entries in {**empty, **loaded.lists, **given}.items()}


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


def _intents(sources: Sequence[str]) -> hassil.Intents | None:
    merged: dict[str, Any] = {}
    try:
        for path in (path for source in sources for path in grammar_files(source)):
            merge_dict(merged, read_document(read_text(path), str(path)).content or {})
        return hassil.Intents.from_dict(merged) if merged else None
    except (HassilError, AssertionError, KeyError, TypeError) as error:
        raise GrammarError(f"hassil cannot read this: {error!r}", Place(", ".join(sources))) from None


def _slot_list(entries: Sequence[Any]) -> hassil.SlotList:
    fields = [each if isinstance(each, Mapping) else {"in": each} for each in entries]
    values = [
        (str(each["in"]), each.get("out", each["in"]), checked_context(each.get("context") or {})) for each in fields
    ]
    return hassil.TextSlotList.from_tuples(values, allow_template=False)
