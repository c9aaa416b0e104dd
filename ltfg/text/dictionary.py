"""Pronunciations from a gruut language package: its dictionary, and its guess from the spelling for other words."""

import base64
import re
import threading
from collections.abc import Mapping
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ltfg.text.dictionary_index import Index
from ltfg.text.pinyin import Pinyin
from ltfg.text.tokens import folded

_MOST_GUESSED_LETTERS = 100
_CONTEXT_LETTERS = 3
_STRESS = re.compile("[ˈˌ'²]")


class Dictionary:
    def __init__(self, folder: Path, data: Mapping[str, Any]) -> None:
        """`data` is the language's data file."""
        self.index = Index(folder / "lexicon.db")
        self._guessing_model = folder / "g2p" / "model.crf"
        self._foreign_letter = re.compile(f"[^{data.get('letters', 'a-z')}]")
        self._unlisted_letters = frozenset(data.get("unlisted_letters", ""))
        self._guesses_first: bool = data.get("guess_first", False)
        self._corrections: Mapping[str, str] = data.get("pronunciations", {})
        self.rewrites = [(re.compile(rf"(?<!\S)(?:{old})(?!\S)"), new) for old, new in data.get("phones", {}).items()]
        self._lock = threading.Lock()

    def pronounce(self, word: str) -> list[list[str]]:
        """Returns a word's pronunciations as IPA phones; none for a word in another script."""
        with self._lock:
            found = [_STRESS.sub("", phones) for phones in self._pronounce(word)]
        for old, new in self.rewrites:
            found = [old.sub(new, phones) for phones in found]
        return [phones.split() for phones in found if phones.strip()]

    def _pronounce(self, word: str) -> list[str]:
        # The model makes up sounds for letters that it has hardly seen.
        plain = self._foreign_letter.sub(lambda letter: folded(letter[0]).strip("'"), word)
        can_guess = bool(plain) and not self._foreign_letter.search(plain)
        if known := self.look_up(word) or self.look_up(plain):
            return [self._guess(plain), *known] if self._guesses_first and can_guess else known
        head, _, rest = word.partition("'")
        # An elided word before another, as opposed to an ending of one letter after an apostrophe.
        if len(rest) > 1 and (elided := self.look_up(head + "'")):
            return [f"{elided[0]} {phones}" for phones in self._pronounce(rest)]
        return self.look_up(plain.replace("'", "")) or ([self._guess(plain)] if can_guess else [])

    def misses(self, word: str) -> bool:
        """Whether a word is absent though it could be listed, which hints at a slip or a name."""
        return self._unlisted_letters.isdisjoint(word) and not self.look_up(word)

    def look_up(self, word: str) -> list[str]:
        return [self._corrections[word]] if word in self._corrections else self.index.look_up(word)

    @cached_property
    def _guesser(self) -> Any:
        import pycrfsuite

        guesser = pycrfsuite.Tagger()
        guesser.open(str(self._guessing_model))
        return guesser

    def _guess(self, word: str) -> str:
        # The model names letters and phones in base 64; a letter gives `_` for no phone, or `a|b` for two.
        letters = [base64.b64encode(letter.encode()).decode() for letter in word[:_MOST_GUESSED_LETTERS]]
        features = []
        for place in range(len(letters)):
            near = range(max(0, place - _CONTEXT_LETTERS), min(len(letters), place + _CONTEXT_LETTERS + 1))
            names = [f"grapheme{f'{other - place:+}' if other != place else ''}:{letters[other]}" for other in near]
            features.append(["bias", *names, *["begin"] * (place == 0), *["end"] * (place == len(letters) - 1)])
        labels = [base64.b64decode(label).decode() for label in self._guesser.tag(features)]
        return " ".join(phone for label in labels for phone in label.split("|") if phone != "_")


def find_dictionary(data: Mapping[str, Any]) -> Dictionary | Pinyin | None:
    """Returns the dictionary that a language's data file names, if it is installed."""
    spec = find_spec(data["dictionary"]) if "dictionary" in data else None
    if spec and "initials" in data:
        return Pinyin(data)
    return Dictionary(Path(spec.origin).parent, data) if spec and spec.origin else None
