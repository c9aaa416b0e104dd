"""Learns synonyms and harmless words from the lines with `frames`.

A sentence supports a harmless word if its right meaning leaves that word over, and a synonym if it gets its right
meaning with that phrase in the word's stead. An entry is tried on every sentence with its word, and is kept only if
none comes out worse.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from functools import partial
from typing import NamedTuple

from ltfg.errors import LtfgError
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.rewriting import WordingReader, leftovers, rewritten, words_of
from ltfg.learning.training_data import Line, TrainingData
from ltfg.parser import Parser
from ltfg.search.model.wording import Learned, apply
from ltfg.search.results import Analysis
from repair.jokers import Words

_FEWEST_SENTENCES = 3
_FEWEST_INTENTS = 3
"""A word that is harmless in so many intents is tried in all."""
_MOST_TARGETS = 12
_MOST_TRIED = 8
_MOST_SHOWN = 12
_WRONG, _UNREAD, _RIGHT = range(3)


class _Sentence(NamedTuple):
    text: str
    line: Line

    @property
    def intent(self) -> str:
        """Empty unless it is one command."""
        return str(self.line["frames"][0]["intent"]) if len(self.line["frames"]) == 1 else ""

    def means(self, analysis: Analysis) -> bool:
        return meaning(analysis.frames) == meaning(self.line["frames"])


class _Finding(NamedTuple):
    """What the right analysis of a sentence shows. With none, any of its words may be a synonym."""

    is_read: bool
    words: Words
    phrases: Sequence[Words] = ()


def learn(training: TrainingData) -> list[Learned] | None:
    if training.domain.reader.takes_any_words or training.compiled.classes:
        return None
    reader, sentences = WordingReader(training.domain), _sentences(training.lines)
    with_stem = defaultdict[str, list[_Sentence]](list)
    for sentence in sentences:
        for stem in set(map(reader.language.stem, words_of(sentence.text))):
            with_stem[stem].append(sentence)
    learned = list[Learned]()
    proposals = [*_proposals(training, reader, [each for each in sentences if each.intent])]
    for choices in training.progress.count("trying wording", proposals, len(proposals)):
        for entry in choices:
            trial = WordingReader(apply(training.domain, [*learned, entry]))
            affected = with_stem[reader.language.stem(entry["heard"])]
            if not any(_is_worse(each, reader, trial) for each in affected):
                learned, reader = [*learned, entry], trial
                break
    if learned:
        shown = [" for ".join(filter(None, (each["heard"], each["meant"]))) for each in learned]
        more = ", ..." * (len(shown) > _MOST_SHOWN)
        training.progress.say(f"{len(learned)} harmless words and synonyms: {', '.join(shown[:_MOST_SHOWN])}{more}")
    return learned or None


def _sentences(lines: Sequence[Line]) -> list[_Sentence]:
    """Return what was said in each labelled line, once. A recognizer's hypotheses do not tell that."""
    found = {}
    for line in lines:
        is_recognized = line.keys() & {"nbest", "cnet", "ctc", "lattice", "keywords"}
        text = line.get("transcript", None if is_recognized else line.get("text"))
        if "frames" in line and isinstance(text, str):
            found[words_of(text), repr(line["frames"])] = _Sentence(text, line)
    return [*found.values()]


def _is_worse(sentence: _Sentence, before: WordingReader, after: WordingReader) -> bool:
    def outcome(reader: WordingReader) -> int:
        analysis = reader.whole(*sentence)
        return _UNREAD if analysis is None else _RIGHT if sentence.means(analysis) else _WRONG

    now = outcome(after)
    return now != _RIGHT and now < outcome(before)


def _proposals(training: TrainingData, reader: WordingReader, commands: Sequence[_Sentence]) -> Iterator[list[Learned]]:
    """Yield the entries that enough sentences support. Each list has one word's choices, the widest first."""
    stems = Counter(stem for each in commands for stem in set(map(reader.language.stem, _foreign_words(reader, each))))
    often = {stem for stem, count in stems.items() if count >= _FEWEST_SENTENCES}
    findings = training.each("wording", partial(_finding, reader, training.parser(), often), commands)
    left_over, unread = (defaultdict[tuple[str, str], list[_Sentence]](list) for _ in range(2))
    phrases = defaultdict[str, Counter[Words]](Counter)
    for sentence, finding in zip(commands, findings, strict=True):
        phrases[sentence.intent].update(finding.phrases)
        for word in finding.words:
            (left_over if finding.is_read else unread)[word, sentence.intent].append(sentence)
    # The forms of a word support one another, in any intent.
    support = defaultdict[str, Counter[str]](Counter)
    for (word, intent), sentences in sorted(left_over.items()):
        support[reader.language.stem(word)][intent] += len(sentences)
    for word in sorted({word for word, _ in left_over}):
        if (counts := support[reader.language.stem(word)]).total() >= _FEWEST_SENTENCES:
            alone = [[name] for name, count in counts.most_common() if _FEWEST_SENTENCES <= count < counts.total()]
            is_general = len(counts) >= _FEWEST_INTENTS and reader.is_foreign(word)
            scopes = [*[list[str]()] * is_general, sorted(counts), *alone]
            yield [Learned(heard=word, meant="", intents=scope) for scope in scopes]
    for (word, intent), sentences in sorted(unread.items()):
        if len(sentences) >= _FEWEST_SENTENCES:
            common = [phrase for phrase, _ in phrases[intent].most_common(_MOST_TARGETS)]
            targets = [*dict.fromkeys([*common, *reader.own_words([intent])])][:_MOST_TARGETS]
            meant = _synonyms(reader, word, targets, sorted(sentences, key=lambda each: len(each.text))[:_MOST_TRIED])
            yield [Learned(heard=word, meant=" ".join(phrase), intents=[intent]) for phrase in meant]


def _foreign_words(reader: WordingReader, sentence: _Sentence) -> list[str]:
    """Return the words that could be learned: those that the grammar lacks, or has only for other intents."""
    usage, said = reader.compiled.usage, words_of(sentence.text)
    own, idle = usage.meanings_of_intents([sentence.intent]), reader.compiled.vocabulary.wording.harmless
    elsewhere = (word for word in said if word in usage.words and not usage.meanings_with(word) & own)
    found = dict.fromkeys([*reader.unknown_words(said), *(word for word in elsewhere if word not in idle)])
    return [word for word in found if not reader.is_telling(word)]


def _finding(reader: WordingReader, parser: Parser, often: Set[str], sentence: _Sentence) -> _Finding:
    """`often` has the stems that enough sentences share. Any other sentence is spared the dearer search."""
    words = [word for word in _foreign_words(reader, sentence) if reader.language.stem(word) in often]
    analyses = reader.analyses(*sentence) if words else filter(None, [reader.whole(*sentence)])
    if right := next(filter(sentence.means, analyses), None):
        words = [word for word in words if word in leftovers(right)]
    if words and "transcript" not in sentence.line:
        # A plain text may be a recognizer's too, so a word that its sound explains is no evidence.
        explained = _explained_by_sound(reader, parser, sentence)
        words = [word for word in words if word not in explained]
    return _Finding(right is not None, tuple(words), reader.phrases(right) if right else ())


def _explained_by_sound(reader: WordingReader, parser: Parser, sentence: _Sentence) -> set[str]:
    try:
        analyses = parser.parse(sentence.line).analyses
    except LtfgError:
        return set()
    return {word for each in analyses if sentence.means(each) for word in reader.misheard(each)}


def _synonyms(
    reader: WordingReader, word: str, targets: Sequence[Words], sentences: Sequence[_Sentence]
) -> list[Words]:
    """Return the phrases that give enough sentences their right meaning in a word's stead, the best first."""

    def is_mended(sentence: _Sentence, phrase: Words) -> bool:
        best = next(reader.analyses(rewritten(sentence.text, word, phrase), sentence.line), None)
        return best is not None and sentence.means(best) and set(phrase).isdisjoint(leftovers(best))

    support = {phrase: sum(is_mended(each, phrase) for each in sentences) for phrase in targets if word not in phrase}
    supported = (phrase for phrase, count in support.items() if count >= _FEWEST_SENTENCES)
    return sorted(supported, key=lambda phrase: (-support[phrase], len(phrase)))
