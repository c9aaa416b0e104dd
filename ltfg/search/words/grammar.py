"""The layers as rules: words, morphs, syllables, onsets and rhymes, phonemes, and the phones heard.

Without their checks the rules are a probabilistic grammar whose only recursion is on the left, so it is regular.
"""

from collections.abc import Callable, Sequence
from math import inf, log

from lig.chart import Chart
from lig.rules import Rule
from lig.table import RuleTable
from ltfg.search.words.context import Check, SyllableNgram
from ltfg.search.words.entries import is_vowel
from ltfg.search.words.heard import heard_as
from ltfg.search.words.syllables import CODA, KINDS, ONSET, OTHER, role_of, sounds_of
from ltfg.text.kneser_ney import EDGE

# Set by hand: a dictionary says nothing of how words follow one another.
_ANOTHER_WORD = 0.3
_ONE_NEW_WORD = 0.2
_MIXED_WORDS = 0.005
"""Rare, because nearly every new word begins or ends with the sounds of a short listed one."""
_LONGER_CLUSTER = 0.5


class WordGrammar:
    def __init__(self, context: SyllableNgram, phonemes: Sequence[str]) -> None:
        self.context, self.phonemes = context, phonemes
        self.rules: list[Rule] = []
        self.symbols = {"gap": 0}
        """By name. A phoneme is `/p/`, and a phone that was heard is `[p]`."""
        self._add_words()
        self._add_syllables()
        self._add_rare_parts()
        first_heard = len(self.rules)
        for phoneme in phonemes:
            for phones, cost in heard_as(phoneme, phonemes):
                self.rules.append(Rule(self._symbol(f"/{phoneme}/"), self._right([f"[{p}]" for p in phones]), cost))
        self.names = list(self.symbols)
        self.table = RuleTable(self.rules)
        self.down_to_phonemes = bytearray(self.table.in_use)
        """The search space that leaves out the layer of phones heard."""
        for state in self.table.first_state[first_heard:]:
            self.down_to_phonemes[state] = False

    def parse(self, goal: str, last: int, add_edges: Callable[[Chart], None], space: bytearray, beam: float) -> Chart:
        """Parse with a beam that widens until an item finishes, since the best at a vertex may be one that cannot."""
        for width in (beam, 1.5 * beam, 3 * beam, inf):
            chart = Chart(self.table, self.symbols[goal], [0.0] * (last + 1), self.context.unify)
            add_edges(chart)
            chart.widen(space, width, margin=width)
            chart.parse()
            if chart.forest.roots:
                break
        return chart

    def _add_words(self) -> None:
        ends = self.context.alone[EDGE]
        self._add("stretch", ["word"], _ONE_NEW_WORD)
        self._add("stretch", ["listed-words"], 1 - _ONE_NEW_WORD - _MIXED_WORDS)
        self._add("stretch", ["any-words"], _MIXED_WORDS)
        for name in ("listed-word", "any-word"):
            self._add(f"{name}s", [name], 1 - _ANOTHER_WORD)
            self._add(f"{name}s", [f"{name}s", name], _ANOTHER_WORD)
        for name in ("word", "listed-word"):
            self._add("any-word", [name], 1 / 2)
        self._add("word", ["morphs"], 1.0, Check.END)
        self._add("morphs", ["morph"], ends, Check.FOLLOW)
        self._add("morphs", ["morphs", "morph"], 1 - ends, Check.JOIN, Check.FOLLOW)
        # Running speech sums over where words end, which keeps the chart linear in the length of the input.
        self._add("speech", ["pause"], 1.0)
        self._add("speech", ["speech", "pause"], 1.0, Check.PAUSE, 0)
        self._add("speech", ["speech", "morph"], 1.0, Check.JOIN, Check.RUN_ON)
        self._add("utterance", ["speech"], 1.0, Check.PAUSE)

    def _add_syllables(self) -> None:
        by_role: dict[str, dict[str, float]] = {}
        for token, probability in self.context.alone.items():
            by_role.setdefault(role_of(token), {})[token] = probability
        for kind in KINDS:
            self._add("morph", [str(kind)], sum(by_role[str(kind)].values()), Check.JOIN)
            self._add(str(kind), [ONSET, f"{kind}-rhyme"], 1.0, Check.JOIN, Check.JOIN)
            self._add(f"{kind}-rhyme", [f"{kind}-nucleus", CODA], 1.0, Check.JOIN, Check.JOIN)
            self._add_parts(f"{kind}-nucleus", by_role[str(kind)], "phoneme")
        for role in (ONSET, CODA):
            self._add_parts(role, by_role[role], "cluster")

    def _add_parts(self, left: str, rivals: dict[str, float], other: str) -> None:
        total = sum(rivals.values())
        for token, probability in rivals.items():
            sounds = sounds_of(token)
            right = self._right([other] if sounds == OTHER else [f"/{phoneme}/" for phoneme in sounds])
            features = self.context.features((token,))
            self.rules.append(Rule(self._symbol(left), right, log(total / probability), features=features))

    def _add_rare_parts(self) -> None:
        consonants = [phoneme for phoneme in self.phonemes if not is_vowel(phoneme)] or self.phonemes
        self._add("cluster", ["consonant"], 1 - _LONGER_CLUSTER)
        self._add("cluster", ["cluster", "consonant"], _LONGER_CLUSTER)
        for left, phonemes in (("consonant", consonants), ("phoneme", self.phonemes)):
            for phoneme in phonemes:
                self._add(left, [f"/{phoneme}/"], 1 / len(phonemes))

    def _add(self, left: str, right: Sequence[str], probability: float, *checks: int) -> None:
        self.rules.append(Rule(self._symbol(left), self._right(right), log(1 / probability), checks=checks))

    def _right(self, names: Sequence[str]) -> tuple[int, ...]:
        return tuple(map(self._symbol, names))

    def _symbol(self, name: str) -> int:
        return self.symbols.setdefault(name, len(self.symbols))
