"""Uses the trained grammar to guess the sounds and spelling of a stretch, and to score a word or a graph."""

import threading
from collections.abc import Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from lig.chart import Chart
from lig.derivation import Derivation, Edge, walk
from lig.inside import inside_cost
from lig.kbest import best_derivations
from lig.rules import GAP
from ltfg.recognizers.recognitions import Lattice
from ltfg.search.words.context import SyllableNgram
from ltfg.search.words.entries import DictionaryFile, Sounds
from ltfg.search.words.first_stage import rescore
from ltfg.search.words.grammar import WordGrammar
from ltfg.search.words.heard import in_inventory, intrusion_cost
from ltfg.search.words.listed import ListedWords
from ltfg.search.words.spelling import Speller
from ltfg.search.words.training import Counts, trained_once
from ltfg.text.dictionary import Dictionary
from ltfg.text.kneser_ney import Ngrams
from ltfg.text.language import Language
from repair.phones import encode

_BEAM = 12.0
_SUMMING_BEAM = 14.0
_READ_BACK = 5
_MISREAD = 2.0
"""Nats for a spelling that would be pronounced otherwise."""

_lock = threading.Lock()


class Guess(NamedTuple):
    sounds: Sounds
    """IPA phonemes."""
    spelling: str
    """In small letters, with spaces if it is several words."""
    cost: float
    """Of the best derivation, in nats."""


class WordStructure:
    def __init__(self, counts: Counts, language: Language | None = None) -> None:
        """With a language, a spelling is preferred that it reads back to the same sounds."""
        self.grammar = WordGrammar(SyllableNgram(Ngrams(counts["parts"])), counts["phonemes"])
        self._speller = Speller(Ngrams(counts["letters"]), frozenset(counts["onsets"]))
        self._listed, self._language = ListedWords(counts["listed"]), language

    def guess(self, phones: Sequence[str]) -> Guess:
        """Return the word or words that these IPA phones most likely were."""
        heard = [bare for phone in phones if (bare := phone.strip("ˈˌ "))]
        if not heard:
            return Guess((), "", 0.0)
        grammar, known = self.grammar, in_inventory(heard, self.grammar.phonemes)
        choices = [known[phone] for phone in heard]

        def add_edges(chart: Chart) -> None:
            for start, phone in enumerate(heard):
                chart.add_edge(GAP, start, start + 1, intrusion_cost(phone))
                for own, cost in choices[start]:
                    chart.add_edge(grammar.symbols[f"[{own}]"], start, start + 1, cost)

        chart = grammar.parse("stretch", len(heard), add_edges, grammar.table.in_use, _BEAM)
        # Listed words are so cheap that they would set the beam, and push out a new word that begins like one.
        for start, sounds, cost in self._listed.within([[own for own, cost in each if not cost] for each in choices]):
            chart.add_edge(grammar.symbols["listed-word"], start, start + len(sounds), cost, sounds, takes_gaps=False)
        chart.parse()
        cost, derivation = next(best_derivations(chart.forest))
        words = self._words_in(derivation)
        return Guess(tuple(phoneme for word in words for phoneme in word), " ".join(map(self.spell, words)), cost)

    def spell(self, sounds: Sounds) -> str:
        """Return the likeliest spelling of one word's phonemes, of which there is at least one."""
        likely = self._speller.spellings(sounds)
        if listed := self._listed.spellings(sounds):
            return min(listed, key=lambda word: (listed[word], likely.get(word, inf), "'" in word, word))
        best = list(likely)[:_READ_BACK]
        return min(best, key=lambda word: likely[word] + _MISREAD * self._is_misread(word, sounds))

    def word_cost(self, sounds: Sequence[str], beam: float = _SUMMING_BEAM) -> float:
        """Minus the log probability that a word has these phonemes and no more, over all its trees within the beam.

        The words that the dictionary lists get no favour here, and nothing is taken as misheard.
        """
        grammar = self.grammar
        if not set(sounds) <= set(grammar.phonemes):
            return inf

        def add_edges(chart: Chart) -> None:
            for start, phoneme in enumerate(sounds):
                chart.add_edge(grammar.symbols[f"/{phoneme}/"], start, start + 1, 0.0)

        return inside_cost(grammar.parse("word", len(sounds), add_edges, grammar.down_to_phonemes, beam).forest)

    def rescore(self, lattice: Lattice) -> Lattice:
        """The ANGIE paper's first stage: a phone graph, scored anew with the syllable n-gram and pruned."""
        return rescore(self.grammar, lattice)

    def _words_in(self, derivation: Derivation | Edge) -> list[Sounds]:
        words: list[Sounds] = []
        for node in walk(derivation):
            name = self.grammar.names[node.symbol if isinstance(node, Edge) else self.grammar.rules[node.rule].left]
            if name == "word":
                words.append(())
            elif name.startswith("/"):
                words[-1] += (name.strip("/"),)
            elif isinstance(node, Edge) and isinstance(node.note, tuple):
                words.append(node.note)
        return words

    def _is_misread(self, word: str, sounds: Sounds) -> bool:
        return self._language is not None and tuple(map(encode, sounds)) not in self._language.pronunciations(word)


def word_structure(language: Language) -> WordStructure | None:
    """Return a language's word structure, trained on first use, or None if it has no pronouncing dictionary."""
    with _lock:
        return _word_structure(language)


@cache
def _word_structure(language: Language) -> WordStructure | None:
    if not isinstance(language.dictionary, Dictionary):
        return None
    return WordStructure(trained_once(DictionaryFile.of(language.dictionary)), language)
