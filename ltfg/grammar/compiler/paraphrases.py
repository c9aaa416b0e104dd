"""Where a language's wording, an author's, and the grammar's own alternatives meet the grammar's words."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cache

from ltfg.grammar.compiler.usage import Usage
from ltfg.grammar.wording import Entry, WordingEntries, wording_entries
from ltfg.text.language import Language
from ltfg.text.plain_speech import plain_speech
from repair import costs
from repair.wording import ANY_MEANING, Paraphrase, Wording, Words

_NEVER_A_NAME = ("negations", "question_words", "times_and_conditions", "subjects", "retractions", "past_forms")
_LIGHT_WORDS = {"determiners": costs.DETERMINER, "prepositions": costs.PREPOSITION, "light_verbs": costs.LIGHT_VERB}


def compile_wording(language: Language, own: WordingEntries, usage: Usage) -> Wording:
    general = _general_entries(language)
    light = {word: cost for key, cost in _LIGHT_WORDS.items() for word in sorted(_words(language, key))}
    function_words = _words(language, "determiners") | _words(language, "prepositions")
    # An article may be a number too, and is still the first thing that people add.
    telling = usage.contrasts.keys() - _words(language, "determiners")
    unsaid = light.keys() - usage.contrasts.keys() - (_words(language, "determiners") - _words(language, "articles"))

    unsaid -= _words(language, "never_unsaid")

    @cache
    def meanings(intents: tuple[str, ...]) -> int:
        return usage.meanings_of_intents(intents) if intents else ANY_MEANING

    def paraphrases(entries: Iterable[Entry], cost: float) -> Iterator[Paraphrase]:
        for heard, meant, intents in entries:
            yield Paraphrase(heard, meant, cost if meant else costs.HARMLESS, meanings(intents))

    found = [Paraphrase((word,), (), cost) for word, cost in light.items()]
    found += paraphrases([*general.entries, *map(Entry, language.phrases("wording.wishes"))], costs.SYNONYM)
    found = [each for each in found if each.meant or each.heard[1:] or each.heard[0] not in telling]
    found += _alternatives(language, usage, function_words)
    found = [each for each in (_without_rivals(each, usage) for each in found) if each]
    found += paraphrases(own.entries, costs.OWN_SYNONYM)
    elided = tuple(f"'{ending}" for ending, *_ in language.phrases("elided_verbs"))
    synonyms = _by_first_word((x for x in found if x.meant), lambda x: x if x.endswith(elided) else language.stem(x))
    listed = {phrase[0] for key in _NEVER_A_NAME for phrase in language.phrases(key)} | light.keys()
    listed |= {phrase[0] for phrase in own.unsupported}
    return Wording(
        harmless=_by_first_word((each for each in found if not each.meant), str),
        synonyms=synonyms,
        greetings=_words(language, "greetings"),
        may_be_a_name=lambda word: (
            word not in listed and language.stem(word) not in synonyms and not language.is_number(word)
        ),
        wake_words=[*(each for each in general.wake_words if each[1:] or each[0] not in telling), *own.wake_words],
        wishes=language.phrases("wording.wishes"),
        after_wishes=language.phrases("wording.after_wishes"),
        unsupported=own.unsupported,
        determiners=_words(language, "determiners"),
        function_words=function_words,
        light_words={word: costs.UNSAID * cost for word, cost in light.items() if word in unsaid},
        particles=_words(language, "particles"),
        before_numbers=_words(language, "before_numbers"),
        compound_links=language.wording.get("compound_links", ()),
        compound_joins=language.phrases("wording.compound_joins"),
        states=_words(language, "particles").union(*language.phrases("opposites")),
        elided_verbs=elided,
        digit_homophones=language.wording.get("digit_homophones", {}),
        stem=language.stem,
        is_past=lambda word: bool(language.present_of(word)),
        is_number=language.is_number,
        is_a_word=plain_speech(language).is_a_word,
        said_as=language.said_as,
    )


@cache
def _general_entries(language: Language) -> WordingEntries:
    return wording_entries(language.wording)


def _words(language: Language, key: str) -> frozenset[str]:
    return frozenset(phrase[0] for phrase in language.phrases(f"wording.{key}"))


def _alternatives(language: Language, usage: Usage, function_words: Set[str]) -> Iterator[Paraphrase]:
    """Yield each of the grammar's alternatives for the others, unless it tells meanings apart somewhere else.

    "(up | down) to 20" and "(in | on) the hall" make no synonyms: they show only that the sense is no matter there."""
    opposites = [set(pair) for pair in language.phrases("opposites")]
    for group in usage.alternatives:
        words = {word for phrase in group for word in phrase}
        is_loose = any(pair <= words for pair in opposites) or any(set(each) <= function_words for each in group)
        if not (is_loose or language.negations_in([*words])):
            plain = (heard for heard in group if usage.contrasts.keys().isdisjoint(heard))
            yield from (Paraphrase(heard, group, costs.SYNONYM) for heard in plain)


def _without_rivals(paraphrase: Paraphrase, usage: Usage) -> Paraphrase | None:
    """Take out what the grammar sets against the heard phrase, as one that has both "stop" and "pause" does."""
    telling = [word for word in paraphrase.heard if word in usage.contrasts]
    if not (telling and paraphrase.meant):
        return paraphrase
    kept = [each for each in paraphrase.meant if not any(usage.are_rivals(x, y) for x in telling for y in each)]
    return paraphrase._replace(meant=tuple(kept)) if kept else None


def _by_first_word(paraphrases: Iterable[Paraphrase], form: Callable[[str], str]) -> dict[str, Sequence[Paraphrase]]:
    found = defaultdict[str, list[Paraphrase]](list)
    for each in paraphrases:
        heard: Words = tuple(map(form, each.heard))
        found[heard[0]].append(each._replace(heard=heard))
    return dict(found)
