"""One SRGS file as either of its forms is parsed: its declarations, rules and repeats."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ltfg.errors import GrammarError, Place
from ltfg.formats.expansions import (
    NULL,
    VOID,
    Alternatives,
    Expansion,
    Garbage,
    Reference,
    Repetition,
    Rule,
    Series,
    Tag,
    Warnings,
)
from ltfg.formats.rule_reading import add_rule, read_language, read_tag, read_weight

SPECIAL: dict[str, Expansion] = {"NULL": NULL, "VOID": VOID, "GARBAGE": Garbage()}

_COUNTS = re.compile(r"\s*([0-9]{1,18})\s*(?:(-)\s*([0-9]{1,18})?\s*)?")


@dataclass(slots=True)
class SrgsFile:
    """One grammar in either form. A reference's target is a URI, such as `#rule` or `other.grxml#rule`."""

    path: Path
    place: Place
    rules: dict[str, Rule] = field(default_factory=dict)
    root: Reference | None = None
    language: str = ""
    tag_format: str = ""
    base: str = ""
    warnings: Warnings = field(default_factory=list)

    def set_mode(self, mode: str, place: Place) -> None:
        if mode != "voice":
            raise GrammarError(f"only the mode 'voice' can be read, and this is '{mode}'", place)

    def add(self, rule: Rule) -> None:
        if rule.name in SPECIAL:
            raise GrammarError(f"a rule cannot be called {rule.name}", rule.place)
        add_rule(self.rules, rule)
        if _most_tags(rule.body) > 1:
            message = f"several tags of '{rule.name}' can match at once; they give a list, rather than the last alone"
            self.warnings.append((message, rule.place))

    def tag(self, text: str, place: Place) -> Expansion:
        is_script = not self.tag_format.endswith("-literals") if self.tag_format else None
        return read_tag(text, place, self.warnings, is_script)

    def note_header_tag(self, text: str, place: Place) -> None:
        read_tag(text, place, self.warnings, is_script=True)

    def note_lexicon(self, place: Place) -> None:
        self.warnings.append(("a lexicon is not read, so its pronunciations are left out", place))

    def note_language(self, code: str, place: Place) -> None:
        """Warns if a part of the grammar is given another language."""
        own = self.language or "en"
        if read_language(code, place).split("-")[0] != own.split("-")[0]:
            self.warnings.append((f"a grammar has one language, so these words in {code} are read as {own}", place))


def repetition(item: Expansion, counts: str, probability: str | None, place: Place) -> Repetition:
    if not (found := _COUNTS.fullmatch(counts)):
        raise GrammarError(
            f"expected a repeat such as 3, 0-1 or 1-, of at most 18 digits, but found '{counts[:40]}'", place
        )
    least = int(found[1])
    most = int(found[3]) if found[3] else None if found[2] else least
    if most is not None and most < least:
        raise GrammarError(f"expected the smaller count first: {most}-{least}", place)
    if probability is None:
        return Repetition(item, least, most)
    if (chance := read_weight(probability, place)) > 1:
        raise GrammarError(f"expected a repeat probability from 0 to 1, but found {probability}", place)
    if chance == 1 and most is None:
        raise GrammarError("with a probability of 1 and no upper count, this repeat never ends", place)
    return Repetition(item, least, most, chance)


def _most_tags(expansion: Expansion) -> int:
    """Counts the tags that one match can pass through. It is right only as far as none, one or more."""
    match expansion:
        case Series(items):
            return sum(map(_most_tags, items))
        case Alternatives(items):
            return max(map(_most_tags, items), default=0)
        case Repetition(item, _, most):
            return _most_tags(item) * (2 if most is None else min(most, 2))
    return int(isinstance(expansion, Tag))
