"""One turn of a dialogue: its words, and the verdict on a sentence that they complete."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from ltfg.decisions.decision import Verdict
from ltfg.decisions.dialogue.memory import Filler, Sentence, Spoken
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import comparable
from ltfg.recognizers.hypotheses import Heard
from ltfg.search.candidates import Candidate
from ltfg.search.expressions import Leaf
from ltfg.search.stages import Ranking
from ltfg.search.transcriptions import Path
from ltfg.text.language import Language
from ltfg.text.tokens import folded, tokenize
from repair.costs import HYPOTHESIS_SCALE
from repair.jokers import Words

MOST_PLACES = 8
"""How many values of a sentence are tried, since each costs a parse."""
_WORST_MATCH = 0.2
"""In whole confusions for each phone."""

Narrowing = Callable[[Ranking], Ranking]
Wanted = Callable[[Candidate], bool]


class Turn(NamedTuple):
    paths: Sequence[Path]
    compiled: CompiledGrammar
    accept: float
    judge: Callable[[Heard | None, Narrowing | None], Verdict]
    """Parses an N-best list, or else the turn's own words, with all that holds for the turn."""

    @property
    def language(self) -> Language:
        return self.compiled.lexicon.language

    @property
    def text(self) -> str:
        return self.paths[0].text if self.paths else ""

    def phrases(self, *keys: str) -> list[Words]:
        """Return some of the language's lists without their accents, the longest phrases first."""
        found = (tuple(map(folded, phrase)) for key in keys for phrase in self.language.phrases(key))
        return sorted(found, key=len, reverse=True)

    def without(self, text: str, opening: Sequence[str] = (), closing: Sequence[str] = ()) -> str:
        """Return a text without the phrases of some lists at its start and at its end."""
        tokens, words = tokenize(text), words_of(text)
        first, end, heads, tails = 0, len(words), self.phrases(*opening), self.phrases(*closing)
        while size := next((len(x) for x in heads if words[first:end][: len(x)] == x), 0):
            first += size
        while size := next((len(x) for x in tails if words[first:end][-len(x) :] == x), 0):
            end -= size
        return text[tokens[first].start : tokens[end - 1].end] if first < end else ""

    def rewritten(self, rewrite: Callable[[str], str], wanted: Wanted) -> Verdict:
        """Judge every hypothesis as rewritten. Readings that are not wanted are no rivals of one that is."""

        def narrow(ranking: Ranking) -> Ranking:
            kept = [each for each in ranking.candidates if wanted(each)]
            # A wanted reading is no likelier for the others' being ruled out, unless it has the very same words.
            is_best = bool(kept) and kept[0].sentence == ranking.candidates[0].sentence
            return ranking._replace(candidates=kept) if is_best else ranking

        return self.judge([(rewrite(path.text), -path.cost / HYPOTHESIS_SCALE) for path in self.paths], narrow)


def words_of(text: str) -> Words:
    return tuple(folded(token.spelling) for token in tokenize(text))


def best_of(verdict: Verdict) -> Candidate | None:
    return verdict.assessment.candidates[0] if verdict.assessment else None


def filled(text: str, span: Sequence[int], words: str) -> str:
    """Return a sentence with some words in one place. Those that they repeat from either side come once."""
    before, after, said = text[: span[0]], text[span[1] :], words_of(words)
    head, tail = words_of(before), words_of(after)
    most = range(1, len(said))
    if count := max((count for count in most if head[-count:] == said[:count]), default=0):
        before = before[: tokenize(before)[-count].start]
    if count := max((count for count in most if tail[:count] == said[-count:]), default=0):
        after = after[tokenize(after)[count - 1].end :]
    return " ".join(f"{before} {words} {after}".split())


def fills(sentence: Sentence, span: Sequence[int]) -> Wanted:
    """Return a test that a reading has a sentence's intents and its values outside a span, and some value more."""
    rest = _counted(x for x in sentence["fillers"] if x["end"] <= span[0] or x["start"] >= span[1])
    intents = [intent for intent, _ in groupby(sentence["intents"])]

    def is_wanted(candidate: Candidate) -> bool:
        own = Spoken(candidate).sentence()
        values = _counted(own["fillers"])
        return [intent for intent, _ in groupby(own["intents"])] == intents and rest < values

    return is_wanted


def _counted(fillers: Iterable[Filler]) -> Counter[object]:
    return Counter((each["slot"], comparable(each["value"])) for each in fillers if each["value"] is not None)


def wording_of(candidate: Candidate) -> list[Leaf]:
    """Return the heard words that choose its intent: those outside its values, apart from function words."""
    in_values = {id(leaf) for _, filler in candidate.phrase.fillers for leaf in filler.leaves}
    light = candidate.parse_context.compiled.vocabulary.wording.function_words
    return [x for x in candidate.phrase.leaves if id(x) not in in_values and x.arcs() and x.meant.lower() not in light]


def is_bare(candidate: Candidate) -> bool:
    """Tell whether it is values alone, which in a dialogue are more likely a fragment than a command."""
    return any(filler.leaves for _, filler in candidate.phrase.fillers) and not wording_of(candidate)


def is_near(verdict: Verdict) -> bool:
    """Tell whether its repairs only mend small mishearings. In the right sentence, any word would pass for a value."""
    edits = verdict.assessment.summary.overruled if verdict.assessment else []
    return all(edit.distance <= _WORST_MATCH * len(edit.said) for edit in edits)


def refused(verdict: Verdict, reason: str) -> Verdict:
    return verdict._replace(decision="reject", reason=reason, detail=None, unplaced=())
