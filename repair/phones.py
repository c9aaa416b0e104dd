"""How easily one phone is heard as another, from IPA features, so that one table serves every language."""

import threading
import unicodedata
from array import array
from functools import cache
from typing import NamedTuple

from repair import costs

TABLE_SIZE = 256
"""Phones below this number are in the tables. Others are characters with no features, which are equal or not."""

SUBSTITUTION = array("d", [1.0]) * (TABLE_SIZE * TABLE_SIZE)
OMISSION = array("d", [1.0]) * TABLE_SIZE
"""A phone that was said and not heard."""
INTRUSION = array("d", [1.0]) * TABLE_SIZE
"""A phone that was heard and not said."""


class _Consonant(NamedTuple):
    manner: str
    place: int
    is_voiced: bool


class _Vowel(NamedTuple):
    height: float
    backness: float
    is_rounded: bool


# Columns are places, from the lips to the glottis; in each the voiceless sound comes first.
_CONSONANT_CHART = {
    "stop": "pb -- -- td ʈɖ cɟ kɡ qɢ ʔ-",
    "affricate": "-- -- -- ʦʣ ʧʤ ʨʥ -- -- --",
    "fricative": "ɸβ fv θð sz ʃʒ çʝ xɣ χʁ hɦ",
    "nasal": "-m -ɱ -- -n -ɳ -ɲ -ŋ -ɴ --",
    "liquid": "-- -- -- -l -ɹ -ʎ -ɫ -ʀ --",
    "tap": "-- -- -- -ɾ -r -- -- -- --",
    "glide": "ʍw -ʋ -- -- -ɥ -j -ɰ -- --",
}
# Rows go from close to open, and columns from front to back; in each the unrounded sound comes first.
_VOWEL_CHART = ("iy ɨʉ ɯu", "ɪʏ -- -ʊ", "eø ɘɵ ɤo", "-- əɚ --", "ɛœ ɜɞ ʌɔ", "æ- ɐ- --", "-ɶ a- ɑɒ")
_CONSONANTS = {
    symbol: _Consonant(manner, place, bool(is_voiced))
    for manner, row in _CONSONANT_CHART.items()
    for place, pair in enumerate(row.split())
    for is_voiced, symbol in enumerate(pair)
    if symbol != "-"
}
_VOWELS = {
    symbol: _Vowel(height / 6, backness / 2, bool(is_rounded))
    for height, row in enumerate(_VOWEL_CHART)
    for backness, pair in enumerate(row.split())
    for is_rounded, symbol in enumerate(pair)
    if symbol != "-"
}
_SPELLINGS = {"tʃ": "ʧ", "dʒ": "ʤ", "ts": "ʦ", "dz": "ʣ", "tɕ": "ʨ", "dʑ": "ʥ"}
_VARIANTS = str.maketrans("gɕʑʂʐɝɻ", "ɡʃʒʃʒɚɹ")
_NEAR_MANNERS = {
    frozenset(pair.split())
    for pair in ("stop affricate", "affricate fricative", "stop fricative", "liquid glide", "liquid tap", "stop tap")
}
_VOWEL_LIKE = {"j": "iɪ", "w": "uʊo", "ɥ": "y", "ɹ": "ɚ", "ʁ": "ɐ", "l": "oʊ"}
_WEAK = frozenset("əɪtdhʔ")

_numbers: dict[str, int] = {}
_lock = threading.Lock()


@cache
def encode(phone: str) -> int:
    """The number of an IPA phone, or of a letter that stands in for one. Stress is left out."""
    phone = unicodedata.normalize("NFD", phone).replace("c\u0327", "ç").strip("ˈˌ") or phone
    with _lock:
        if phone not in _numbers:
            if not _bases(phone) or len(_numbers) == TABLE_SIZE:
                return TABLE_SIZE + ord(unicodedata.normalize("NFC", phone)[0])
            _numbers[phone] = len(_numbers)
            _fill_tables(phone)
        return _numbers[phone]


def apply_costs() -> None:
    """Bring the tables in line with `repair.costs`, for a script that moves those."""
    with _lock:
        for phone in _numbers:
            _fill_tables(phone)


def _fill_tables(phone: str) -> None:
    number, is_weak = _numbers[phone], _bases(phone) in _WEAK
    OMISSION[number] = costs.WEAK_OMISSION if is_weak else costs.OMISSION
    INTRUSION[number] = costs.WEAK_INTRUSION if is_weak else costs.INTRUSION
    for other, column in _numbers.items():
        cost = _confusion(*sorted((phone, other)))
        SUBSTITUTION[number * TABLE_SIZE + column] = SUBSTITUTION[column * TABLE_SIZE + number] = cost


@cache
def _bases(phone: str) -> str:
    """The symbols of the charts in a phone: two for a diphthong, and none of its diacritics."""
    bases = "".join(symbol for symbol in phone.translate(_VARIANTS) if symbol in _CONSONANTS or symbol in _VOWELS)
    return _SPELLINGS.get(bases, bases)


def _confusion(first: str, second: str) -> float:
    if first == second:
        return 0.0
    one, other = _bases(first), _bases(second)
    if one == other:
        return costs.DIACRITIC
    if one[0] in _VOWELS and other[0] in _VOWELS:
        if "ə" in (one, other):
            return costs.SCHWA
        apart = (2 * _vowel_distance(one[0], other[0]) + _vowel_distance(one[-1], other[-1])) / 3
        return min(1.0, costs.VOWEL + costs.VOWEL_DISTANCE * apart)
    if one[0] in _CONSONANTS and other[0] in _CONSONANTS:
        return _consonant_confusion(_CONSONANTS[one[0]], _CONSONANTS[other[0]])
    consonant, vowel = (one, other) if one[0] in _CONSONANTS else (other, one)
    return costs.VOWEL_FOR_GLIDE if vowel[0] in _VOWEL_LIKE.get(consonant, "") else costs.VOWEL_FOR_CONSONANT


def _vowel_distance(first: str, second: str) -> float:
    if first not in _VOWELS or second not in _VOWELS:
        return 1.0
    one, other = _VOWELS[first], _VOWELS[second]
    return abs(one.height - other.height) + abs(one.backness - other.backness) / 2 + (one[2] != other[2]) / 5


def _consonant_confusion(one: _Consonant, other: _Consonant) -> float:
    cost = costs.CONSONANT + costs.VOICING * (one.is_voiced != other.is_voiced)
    if one.place != other.place:
        cost += costs.PLACE + costs.PLACE_STEP * min(3, abs(one.place - other.place))
    if one.manner != other.manner:
        cost += costs.NEAR_MANNER if frozenset((one.manner, other.manner)) in _NEAR_MANNERS else costs.FAR_MANNER
    return min(1.0, cost)
