"""What a recognizer's tokens are: words, characters, syllables or phones.

A unit says how heard text is cut up, and how a word of the grammar is spelled in such pieces. All then go through the
same lexical analysis and the same chart.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, product
from typing import ClassVar

from ltfg.errors import InputError, did_you_mean
from ltfg.text.language import Language, Reading
from ltfg.text.pinyin import Pinyin
from ltfg.text.tokens import Token, is_unspaced, tokenize
from repair import costs
from repair.jokers import Phones, Words
from repair.phones import encode

_ARPABET = dict(
    pair.split(":")
    for pair in """AA:ɑ AE:æ AH:ʌ AH0:ə AO:ɔ AW:aʊ AX:ə AXR:ɚ AY:aɪ B:b CH:t͡ʃ D:d DH:ð DX:ɾ EH:ɛ ER:ɚ EY:eɪ F:f G:ɡ HH:h
    IH:ɪ IX:ɪ IY:i JH:d͡ʒ K:k L:l M:m N:n NG:ŋ OW:oʊ OY:ɔɪ P:p R:ɹ S:s SH:ʃ T:t TH:θ UH:ʊ UW:u V:v W:w Y:j Z:z
    ZH:ʒ""".split()  # noqa: SIM905
)
_NO_PHONE = re.compile(r"(?i)sil|sp|spn|nsn|[<+\[!].*|[|,.?]+")
# Kaldi marks a phone's place in its word.
_POSITION = re.compile(r"_[BIES]$")
_ONLY_IN_IPA = re.compile("[ɑæʌəɔɚɛɪʊɹʃʒθðŋɡɐʁɾːˈ]")
_FEWEST_PHONES = 4
_MOST_SPELLINGS = 16
_PRIVATE_LETTERS = 0xF0000


def ipa(label: str) -> list[str]:
    """The phone that an ARPAbet or IPA label stands for; none for silence or noise."""
    label = _POSITION.sub("", label.strip())
    if not label or _NO_PHONE.fullmatch(label):
        return []
    phone = _ARPABET.get(label) or _ARPABET.get(label.rstrip("012")) or label.strip("ˈˌ")
    return [phone] if phone else []


class Unit:
    """The unit of a recognizer's tokens. This base class is words, and characters in a script with no spaces."""

    name: ClassVar[str] = "words"
    split_cost: ClassVar[float] = costs.SPLIT
    """Of each place where a word of the grammar goes on into the next token."""
    tokens_in_a_word: ClassVar[int] = 1
    has_own_alphabet: ClassVar[bool] = False

    def __init__(self, language: Language, pronounce: Callable[[str], tuple[Phones, ...]]) -> None:
        self.language, self.pronounce = language, pronounce

    def tokenize(self, text: str) -> list[Token]:
        return tokenize(text)

    def readings(self, token: str) -> Sequence[Reading]:
        """The ways to write a heard token."""
        return self.language.readings(token)

    def sounds(self, token: str) -> tuple[Phones, ...]:
        return self.pronounce(token)

    def spellings(self, word: str) -> Iterable[Reading]:
        """The ways to write a word of the grammar."""
        return [Reading((letters,)) for letters in self.spell((word,))]

    def spell(self, words: Words) -> Iterable[str]:
        return map("".join, islice(product(*map(self._letters, words)), _MOST_SPELLINGS))

    def _letters(self, word: str) -> list[str]:
        return [word]

    def words_in(self, tokens: Words) -> Words:
        """Tokens as the guards read them."""
        return tokens


class _Characters(Unit):
    name, split_cost, tokens_in_a_word = "characters", 0.0, 6

    def readings(self, token: str) -> Sequence[Reading]:
        return self.language.readings(token)[:1]


class _Sounded(Unit):
    """A unit whose tokens are sounds. Each is one letter of a private alphabet, so that no word can end inside it."""

    split_cost, has_own_alphabet = 0.0, True

    def words_in(self, tokens: Words) -> Words:
        """Negations and question words get their spelling back, or a repair could drop them unseen."""
        heard = "".join(self.readings(token)[0].words[0] if self._is_token(token) else " " for token in tokens)
        words: list[Words] = [(token,) for token in tokens]
        for phrase in (*self.language.phrases("negations"), *self.language.phrases("question_words")):
            for letters in self.spell(phrase):
                for found in re.finditer(letters, heard) if self._is_telling(letters) else ():
                    words[found.start() : found.end()] = [phrase, *[()] * (len(letters) - 1)]
        return tuple(word for phrase in words for word in phrase)

    def _is_token(self, token: str) -> bool:
        return 0 < len(token) <= len("t͡ʃ")

    def _is_telling(self, letters: str) -> bool:
        return True


class _Phones(_Sounded):
    name, tokens_in_a_word = "phones", 5

    def tokenize(self, text: str) -> list[Token]:
        is_lower_arpabet = _are_arpabet(text.upper().split()) and not _ONLY_IN_IPA.search(text)
        found = ((each[0].upper() if is_lower_arpabet else each[0], each.span()) for each in re.finditer(r"\S+", text))
        return [Token(phone, *span) for label, span in found for phone in ipa(label)]

    def readings(self, token: str) -> Sequence[Reading]:
        return [Reading((_as_letters(phones),)) for phones in self.sounds(token)]

    def sounds(self, token: str) -> tuple[Phones, ...]:
        # Without stress marks, ARPAbet has one symbol for these two.
        return ((encode("ə"),), (encode(token),)) if token == "ʌ" else ((encode(token),),)

    def _letters(self, word: str) -> list[str]:
        return [*map(_as_letters, self.pronounce(word))]

    def _is_telling(self, letters: str) -> bool:
        # Two phones are found by chance inside other words.
        return len(letters) > 2


class _Syllables(_Sounded):
    """Pinyin, with tones or without."""

    name = "syllables"

    def __init__(self, language: Language, pronounce: Callable[[str], tuple[Phones, ...]]) -> None:
        super().__init__(language, pronounce)
        if not isinstance(language.dictionary, Pinyin):
            raise InputError('syllables are read as pinyin, which needs a Chinese grammar and pip install ".[zh]"')
        self.pinyin = language.dictionary

    def tokenize(self, text: str) -> list[Token]:
        return [token for each in re.finditer(r"\S+", text) for token in self._tokens(each[0], each.start())]

    def readings(self, token: str) -> Sequence[Reading]:
        number = self.pinyin.number(token)
        return self.language.readings(token) if number is None else [Reading((_as_letters((number,)),))]

    def sounds(self, token: str) -> tuple[Phones, ...]:
        return (tuple(map(encode, self.pinyin.phones(token))),) if self._is_token(token) else self.pronounce(token)

    def spellings(self, word: str) -> Iterable[Reading]:
        # A number may be said, and a name in another script written as it is.
        readings = self.language.readings(word)
        return [*readings, *(Reading((text,), cost) for words, cost in readings for text in self.spell(words))]

    def _tokens(self, text: str, start: int) -> list[Token]:
        if syllable := self.pinyin.syllable(text.strip(",.?!，。？！")):
            return [Token(syllable, start, start + len(text))]
        return [Token(spelling, start + first, start + end) for spelling, first, end in tokenize(text)]

    def _letters(self, word: str) -> list[str]:
        tonal = self.pinyin.syllables(word) if len(word) == 1 and is_unspaced(word) else []
        numbers = (self.pinyin.number(each) for each in dict.fromkeys([*tonal, *(each[:-1] for each in tonal)]))
        return [_as_letters((number,)) for number in numbers if number is not None]

    def _is_token(self, token: str) -> bool:
        return self.pinyin.number(token) is not None


UNITS: dict[str, type[Unit]] = {unit.name: unit for unit in (Unit, _Characters, _Syllables, _Phones)}


def unit_name(given: object, texts: Iterable[str], language: Language) -> str:
    """The unit that was named, or else the one that the texts are in."""
    if given is not None:
        if not isinstance(given, str) or given not in UNITS:
            hint = did_you_mean(str(given), UNITS) or f"; choose from {', '.join(UNITS)}"
            raise InputError(f"no unit is called {given!r:.40}{hint}")
        return given
    labels = [label for text in texts for label in text.split()]
    if len(labels) >= _FEWEST_PHONES and _are_phones(labels):
        return _Phones.name
    if language.has_syllables and labels and isinstance(pinyin := language.dictionary, Pinyin):
        syllables = sum(bool(pinyin.syllable(label.strip(",.?!"))) for label in labels)
        if 2 * syllables > len(labels) and not any(is_unspaced(letter) for label in labels for letter in label):
            return _Syllables.name
    is_spelled = len(labels) >= 2 * _FEWEST_PHONES and all(len(label) == 1 and label.isascii() for label in labels)
    return _Characters.name if is_spelled and any(map(str.isalpha, labels)) else Unit.name


def _are_phones(labels: Sequence[str]) -> bool:
    if _are_arpabet([label.upper() for label in labels]):
        # A row of letters, or of "uh" and "ah", is no row of phones.
        return len({len(label) > 1 for label in labels}) == 2 and len(set(labels)) >= _FEWEST_PHONES
    is_short = all(len(label.strip("ˈˌː")) <= 3 for label in labels) and 2 * len(labels) > len("".join(labels))
    return is_short and any(map(_ONLY_IN_IPA.search, labels))


def _are_arpabet(labels: Sequence[str]) -> bool:
    return all(_POSITION.sub("", label).rstrip("012") in _ARPABET or not ipa(label) for label in labels)


def _as_letters(numbers: Iterable[int]) -> str:
    return "".join(chr(_PRIVATE_LETTERS + number % 0xFFFE) for number in numbers)
