"""Words that the dictionary does not have."""

from collections.abc import Iterable, Iterator

from ltfg.authoring.checks.problem import Problem
from ltfg.errors import Place
from ltfg.grammar.compiler.lexicon import Lexicon
from ltfg.grammar.numbers import ordinal_endings
from ltfg.grammar.trees import Anchor, ElementaryTree
from ltfg.text.dictionary import Dictionary
from ltfg.text.language import Language
from ltfg.text.tokens import folded, spelling

_CODE = "no-pronunciation"
_MOST_TOLD_SINGLY = 20


def unpronounced(trees: Iterable[ElementaryTree], lexicon: Lexicon, grammar: Place) -> Iterator[Problem]:
    language, seen = lexicon.language, set(lexicon.own_sounds)
    if (dictionary := language.dictionary) is None:
        message = f"there is no pronouncing dictionary for '{language.code}', so sounds are compared by their spelling"
        yield Problem("warning", _CODE, message, "see docs/languages.md for the dictionaries to install", grammar)
        return
    unknown = []
    for tree in trees:
        for leaf in tree.frontier():
            if isinstance(leaf, Anchor) and (word := spelling(leaf.word)) not in seen:
                seen.add(word)
                unknown += [] if _is_known(word, language) else [(leaf.word, tree.place.at(leaf.word))]
    for written, place in unknown[:_MOST_TOLD_SINGLY]:
        guess = " ".join(next(iter(dictionary.pronounce(spelling(written))), ()))
        message = f"'{written}' has no known pronunciation" + (f", and is guessed as /{guess}/" if guess else "")
        yield Problem("warning", _CODE, message, _hint(spelling(written), guess, place), place)
    if rest := unknown[_MOST_TOLD_SINGLY:]:
        message = f"more words have no known pronunciation: {', '.join(written for written, _ in rest)}"
        yield Problem("warning", _CODE, message, "check their spellings, from which they are guessed", rest[0][1])


def _is_known(word: str, language: Language) -> bool:
    dictionary = language.dictionary
    if not any(map(str.isalpha, word)) or language.is_number(word):
        return True
    if not isinstance(dictionary, Dictionary):
        return bool(dictionary and dictionary.pronounce(word))
    # An ending or an elided word is told by the rest.
    longest = max(word.split("'"), key=len)
    return not all(map(dictionary.misses, (word, folded(word), longest))) or word in ordinal_endings(language.code)


def _hint(word: str, guess: str, place: Place) -> str:
    if ".ltfg" in place.file:
        return f'check its spelling, or add: pronounce "{word}" = "{guess or "IPA phones"}"'
    return "check its spelling; if it is said otherwise, add a spelling that sounds right"
