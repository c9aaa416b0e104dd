"""Mandarin's characters as syllables, from pypinyin, and its syllables as phones, from the language's file."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

_TONE_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0300": "4"}
_TONES = ("", "1", "2", "3", "4", "5")
_SYLLABLE = re.compile(r"([zcs]h|[^aeiouv]?)([a-z]+)([1-5]?)")


class Pinyin:
    """A syllable is written with `v` for `ü`, and with its tone as a digit or with none."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._initials: Mapping[str, str] = data["initials"]
        self._finals: Mapping[str, str] = data["finals"]
        self._numbers = {
            initial + final: number
            for number, (initial, final) in enumerate((x, y) for x in self._initials for y in self._finals)
        }

    def pronounce(self, word: str) -> list[list[str]]:
        """Returns a word's phones without tones, which a recognizer that writes a wrong character mostly missed too."""
        if len(word) > 1:
            sounds = [self.pronounce(character) for character in word]
            return [[phone for ways in sounds for phone in ways[0]]] if all(sounds) else []
        return [self.phones(syllable) for syllable in self.syllables(word)]

    def syllables(self, character: str) -> list[str]:
        """Returns a character's readings with their tones, the usual one first."""
        from pypinyin import Style, pinyin

        found = pinyin(character, Style.TONE3, heteronym=True, errors="ignore", neutral_tone_with_five=True)
        return [syllable for ways in found for syllable in ways if self.number(syllable) is not None]

    def syllable(self, written: str) -> str:
        """Returns the syllable that some text spells in any usual way; nothing for other text."""
        letters = unicodedata.normalize("NFD", written.lower()).replace("u\u0308", "v").replace("u:", "v")
        tone = "".join(_TONE_MARKS.get(letter, "") for letter in letters)
        plain = "".join(letter for letter in letters if letter not in _TONE_MARKS).replace("0", "5") + tone
        return plain if self.number(plain) is not None else ""

    def number(self, syllable: str) -> int | None:
        match = _SYLLABLE.fullmatch(syllable)
        base = self._numbers.get(match[1] + match[2]) if match else None
        return None if match is None or base is None else base * len(_TONES) + _TONES.index(match[3])

    def phones(self, syllable: str) -> list[str]:
        match = _SYLLABLE.fullmatch(syllable)
        assert match is not None
        initial, final = match[1], match[2]
        if initial in ("j", "q", "x", "y") and final[0] == "u" and "v" + final[1:] in self._finals:
            final = "v" + final[1:]
        if initial in ("z", "c", "s", "zh", "ch", "sh", "r") and final == "i":
            return [self._initials[initial], "ɨ"]
        return f"{self._initials[initial]} {self._finals[final]}".split()
