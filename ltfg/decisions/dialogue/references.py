"""Pronouns and fragments that lean on the last accepted command: "turn it off", "and the hall".

The words that they stand for are put in, and the parser says whether the grammar allows them there.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ltfg.decisions.decision import Verdict
from ltfg.decisions.dialogue.memory import Filler, Sentence, Spoken, in_a_row
from ltfg.decisions.dialogue.turns import (
    MOST_PLACES,
    Turn,
    Wanted,
    best_of,
    filled,
    fills,
    is_bare,
    is_near,
    refused,
    words_of,
)
from ltfg.decisions.guarded import guards_on
from ltfg.grammar.meaning import comparable
from ltfg.search.candidates import Candidate
from ltfg.text.tokens import tokenize

_LOSSY = ("skip", "leftover", "redundant", "partial-name", "implied", "correction")
"""The strategies by which words that do not belong together could still make a sentence."""
_POLITE = ("courtesies", "filled_pauses")
_MOST_PRONOUNS = 2
_KINDS = ("it", "them", "there")


class _Pronoun(NamedTuple):
    kind: str
    before: str
    after: str


def resolved(last: Sequence[Sentence], turn: Turn, alone: Verdict) -> Verdict:
    """Return the verdict on an utterance with what it refers to; or else `alone`, the verdict on it as it stands."""
    best = best_of(alone)
    if not last or not turn.paths or alone.reason in ("excluded", "retracted"):
        return alone
    if best and best.is_exact and best.path.text == turn.text and not is_bare(best):
        return alone
    # The first may refer to nothing: "how warm is it in there".
    attempts = (_with_referents(last, turn, best, at) for at in range(len(_pronouns(turn, turn.text)[:_MOST_PRONOUNS])))
    if found := next(filter(None, attempts), None):
        return _guarded(found, turn)
    alone = alone if alone.decision == "accept" else _going_on(turn) or alone
    found = _with_wording(last[-1], turn, alone)
    return _guarded(found, turn) if found else alone


def _going_on(turn: Turn) -> Verdict | None:
    """Return the verdict on a whole command after "and", which only joins it to the last, if that is to accept."""
    if turn.without(turn.text, ("conjunctions",)) in ("", turn.without(turn.text)):
        return None
    verdict = turn.rewritten(lambda text: turn.without(text, ("conjunctions",)), lambda _: True)
    return verdict if verdict.decision == "accept" else None


def _guarded(verdict: Verdict, turn: Turn) -> Verdict:
    """To a guard, words that were not said in this turn are a repair."""
    best = best_of(verdict)
    guards = guards_on(best) if best and verdict.decision != "reject" else []
    if not all(guard.repair for guard in guards):
        return refused(verdict, "never-repaired")
    if turn.accept and any(guard.confirm for guard in guards):
        return verdict._replace(decision="confirm", reason="guarded", detail=None)
    return verdict


def _with_referents(last: Sequence[Sentence], turn: Turn, alone: Candidate | None, number: int) -> Verdict | None:
    """Put the last commands' objects in the place of the pronoun with this number."""
    if len(last) > MOST_PLACES:
        return None
    kind = _pronouns(turn, turn.text)[number].kind
    found = [_referent(sentence, number, turn, alone) for sentence in last]
    referents = {each[0]: each[1] for each in found if each}
    if not all(found) or (len(referents) > 1 and kind == "it"):
        return None
    if len(referents) == 1:
        return next(iter(referents.values()))
    if refusal := next((each for each in referents.values() if each.decision == "reject"), None):
        return refusal
    frames = [frame for each in referents.values() if (best := best_of(each)) for frame in best.frames]

    def for_each(text: str) -> str:
        return in_a_row([_replaced(turn, number, words, text) for words in referents], turn.language)

    verdict = turn.rewritten(for_each, lambda each: each.frames == frames)
    best = best_of(verdict)
    is_whole = len(frames) == len(referents) and best is not None and best.frames == frames
    return verdict if is_whole or verdict.reason == "inactive" else None


def _referent(sentence: Sentence, number: int, turn: Turn, alone: Candidate | None) -> tuple[str, Verdict] | None:
    """Return the words of one command that fit the pronoun's place: its whole object, or else just one of its names."""
    names, text, kind = _names(sentence, turn), sentence["text"], _pronouns(turn, turn.text)[number].kind
    form = turn.language.dialogue["place"] if kind == "there" else "{}"
    wholes = [[(text[start:end], names)] for start, end in _objects(sentence, turn)] if kind != "there" else []
    for choices in [*wholes, [(form.format(text[each["start"] : each["end"]]), [each]) for each in names]]:
        fitting = []
        for words, named in choices:
            wanted = partial(_has, named, kind == "there")
            verdict = turn.rewritten(partial(_replaced, turn, number, words), wanted)
            is_as_heard = _mends_no_more(verdict, alone) and not _displaces_a_value(verdict, words, turn)
            fitting += [(words, verdict)] if _fits(verdict, wanted) and is_as_heard else []
        if fitting:
            return fitting[0] if len(fitting) == 1 else None
    return None


def _has(names: Sequence[Filler], in_the_same_slot: bool, candidate: Candidate) -> bool:
    def key(filler: Filler) -> object:
        return comparable(filler["value"]), in_the_same_slot and filler["slot"]

    return {*map(key, names)} <= {key(each) for each in Spoken(candidate).sentence()["fillers"] if each["is_name"]}


def _fits(verdict: Verdict, wanted: Wanted) -> bool:
    """Tell whether the grammar allows the words that were put in, though a guard or the state may refuse them."""
    best = best_of(verdict)
    if best is None:
        return verdict.reason == "inactive"
    return wanted(best) and verdict.reason != "unlikely" and not any(x.strategy in _LOSSY for _, x in best.steps)


def _mends_no_more(verdict: Verdict, alone: Candidate | None) -> bool:
    """Tell whether it takes no word for misheard that would not be so without the referent."""
    best = best_of(verdict)
    return best is None or _misheard(best) <= (_misheard(alone) if alone else set())


def _displaces_a_value(verdict: Verdict, referent: str, turn: Turn) -> bool:
    """Tell whether a referent fits only as a later hypothesis lacks a value of the first, whose place it takes."""
    if verdict.assessment is None:
        return False
    vocabulary = turn.compiled.vocabulary

    def lists_of(words: Iterable[str]) -> set[int]:
        symbols = {symbol for word in words for symbol in vocabulary.symbols(word)} & turn.compiled.value_words
        return {site for site, category in vocabulary.categories.items() if not category.words.isdisjoint(symbols)}

    return bool(lists_of(verdict.assessment.summary.outvoted) & lists_of(x.spelling for x in tokenize(referent)))


def _misheard(candidate: Candidate) -> set[int]:
    return {edge.symbol for edge, note in candidate.steps if note.replaces and note.arcs}


def _pronouns(turn: Turn, text: str) -> list[_Pronoun]:
    """Find the pronouns before any conjunction. A later one may refer to something earlier in the same utterance."""
    tokens, words, listed = tokenize(text), words_of(text), turn.language.phrases
    spelled = tuple(token.spelling for token in tokens)  # an accent tells "là" from "la"
    determiners, conjunctions = listed("wording.determiners"), turn.phrases("conjunctions")
    pronouns = sorted(((x, kind) for kind in _KINDS for x in listed(f"dialogue.{kind}")), key=lambda x: -len(x[0]))
    follows = ("wording.particles", "wording.prepositions", "wording.before_numbers", *_POLITE)
    light = {phrase[0] for phrase in turn.phrases(*follows)}
    found: dict[int, _Pronoun] = {}  # by where they end, so that "in there" is one
    for at, token in enumerate(tokens):
        if at and words[at : at + 1] in conjunctions:
            break
        for phrase, kind in pronouns:
            end = at + len(phrase)
            # "That" is no pronoun in "that lamp".
            if spelled[at:end] == phrase and (phrase not in determiners or light.issuperset(words[end : end + 1])):
                found.setdefault(end, _Pronoun(kind, text[: token.start].rstrip("-"), text[tokens[end - 1].end :]))
                break
        for ending, kind in turn.language.dialogue.get("clitics", {}).items():
            verb, symbols = words[at].removesuffix(ending), turn.compiled.vocabulary.symbols
            if verb != words[at] and verb[2:] and symbols(verb) and not symbols(token.spelling):
                found.setdefault(at + 1, _Pronoun(kind, text[: token.start] + verb, text[token.end :]))
    return [*found.values()]


def _replaced(turn: Turn, number: int, words: str, text: str) -> str:
    found = _pronouns(turn, text)[number : number + 1]
    return " ".join(f"{found[0].before} {words} {found[0].after}".split()) if found else text


def _names(sentence: Sentence, turn: Turn) -> list[Filler]:
    """Return the values that a pronoun may stand for. A particle is none, though a list may hold "on" and "off"."""
    names, particles = (each for each in sentence["fillers"] if each["is_name"]), turn.phrases("wording.particles")
    return [x for x in names if words_of(sentence["text"][x["start"] : x["end"]]) not in particles][:MOST_PLACES]


def _objects(sentence: Sentence, turn: Turn) -> list[tuple[int, int]]:
    """Return the stretches that may be the command's object, such as "the kitchen lights", the likelier first."""
    if not (names := _names(sentence, turn)):
        return []
    text, first, end = sentence["text"], names[0]["start"], names[-1]["end"]
    tokens = [*zip(tokenize(text), words_of(text), strict=True)]
    particles = turn.phrases("wording.particles")
    stops = particles + turn.phrases("wording.prepositions", "wording.before_numbers", "wording.determiners")
    limit = min((each["start"] for each in sentence["fillers"] if each["start"] >= end), default=len(text))
    for token, word in tokens:
        if token.start >= end and (token.end > limit or (word,) in stops):
            break
        end = max(end, token.end)
    after_verb = next((token.start for token, word in tokens[1:] if (word,) not in particles), first)
    determiner = next((token.start for token, word in tokens if (word,) in turn.phrases("wording.determiners")), first)
    starts = [determiner] * (determiner < first) + [min(after_verb, first), 0]
    # The last command's particle would overrule the new one's.
    earliest = max((token.end for token, word in tokens if token.end <= first and (word,) in particles), default=0)
    return [(start, end) for start in dict.fromkeys(starts) if start >= earliest]


def _with_wording(sentence: Sentence, turn: Turn, alone: Verdict) -> Verdict | None:
    """Read "and the hall" as the last command, with the new words in the place of one value or of its object."""
    opening, closing = (*_POLITE, "conjunctions", "dialogue.likewise"), (*_POLITE, "dialogue.too")
    fragment, command = turn.without(turn.text, opening, closing), best_of(alone)
    if fragment in ("", turn.without(turn.text, _POLITE, _POLITE)):
        return None
    is_same = command is not None and [frame["intent"] for frame in command.frames] == sentence["intents"]
    if command and alone.decision == "accept" and (is_same or not is_bare(command)):
        return None
    slots = [each["slot"] for each in sentence["fillers"]]
    # A new item of an order takes nothing from the items before it.
    is_flat = len(set(slots)) == len(slots) <= MOST_PLACES and not any("." in slot for slot in slots)
    values = [(each["start"], each["end"]) for each in sentence["fillers"] if is_flat]
    for spans in (values, *([span] for span in _objects(sentence, turn) if span[0])):
        if fitting := [*_in_places(sentence, spans, turn, opening, closing)]:
            return fitting[0] if len(fitting) == 1 else refused(fitting[0], "no-referent")
    return refused(alone, "no-referent") if command and is_bare(command) and not is_same else None


def _in_places(
    sentence: Sentence, spans: Iterable[Sequence[int]], turn: Turn, opening: Sequence[str], closing: Sequence[str]
) -> Iterable[Verdict]:
    for span in spans:

        def complete(text: str, span: Sequence[int] = span) -> str:
            return filled(sentence["text"], span, turn.without(text, opening, closing))

        wanted = fills(sentence, span)
        verdict = turn.rewritten(complete, wanted)
        best = best_of(verdict)
        # Free text would take any words at all, so it is asked about.
        if best and verdict.decision == "accept" and turn.accept and _is_free(sentence, span):
            verdict = verdict._replace(decision="confirm", reason="unconfirmed")
        if _fits(verdict, wanted) and is_near(verdict) and not (best and best.holes):
            yield verdict


def _is_free(sentence: Sentence, span: Sequence[int]) -> bool:
    return any(x["start"] == span[0] and isinstance(x["value"], str) and not x["is_name"] for x in sentence["fillers"])
