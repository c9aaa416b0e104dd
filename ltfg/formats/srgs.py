"""What the two forms of SRGS share: declarations, repeats, and references from file to file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from ltfg.errors import GrammarError, Place, did_you_mean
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
    add_rule,
    is_file,
    link_rule,
    read_language,
    read_tag,
    read_weight,
    within_depth,
)
from ltfg.formats.rule_lowering import lower
from ltfg.formats.syntax import check_file_count
from ltfg.grammar.trees import Grammar
from ltfg.text.files import read_text

SPECIAL: dict[str, Expansion] = {"NULL": NULL, "VOID": VOID, "GARBAGE": Garbage()}

_COUNTS = re.compile(r"\s*([0-9]{1,18})\s*(?:(-)\s*([0-9]{1,18})?\s*)?")
_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|[/\\]{2}")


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
        """A language that is given to a part of the grammar."""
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


def link(main: SrgsFile) -> Grammar:
    """The root and the public rules of this file are the intents."""
    files, by_path = [main], {main.path.resolve(): main}

    def opened(path: Path, place: Place) -> SrgsFile:
        if path.resolve() not in by_path:
            check_file_count(len(files), place)
            files.append(file := by_path.setdefault(path.resolve(), _parse(read_text(path), path)))
            if file.language:
                main.note_language(file.language, place)
        return by_path[path.resolve()]

    for file in files:
        for rule in file.rules.values():
            with within_depth(rule.place):
                link_rule(rule, partial(_resolve, file=file, opened=opened))
    roots = [_named(main, main.root.target, main.root.place)] if main.root else []
    intents = list(dict.fromkeys(roots + [rule for rule in main.rules.values() if rule.is_public]))
    if not intents:
        raise GrammarError("there is no root and no public rule, so nothing can be said", main.place)
    warnings = [warning for file in files for warning in file.warnings]
    return lower(intents, main.language or "en", warnings, main.rules.values())


def _parse(text: str, path: Path) -> SrgsFile:
    # Either form may refer to the other, and both import this module.
    from ltfg.formats import srgs_abnf, srgs_xml

    return srgs_xml.parse(text, path) if text.lstrip().startswith("<") else srgs_abnf.parse(text, path)


def _resolve(reference: Reference, file: SrgsFile, opened: Callable[[Path, Place], SrgsFile]) -> Rule:
    (address, _, name), place = reference.target.partition("#"), reference.place
    if not address:
        return _named(file, name, place)
    if not _REMOTE.match(address) and (_REMOTE.match(file.base) or not address.startswith("/")):
        address = file.base[: file.base.rfind("/") + 1] + address if "/" in file.base else address
    if _REMOTE.match(address := unquote(address)):
        message = f"'{address}' is not fetched, as only local files are read; save that grammar and give its path"
        raise GrammarError(message, place)
    if not is_file(path := file.path.parent / address):
        raise GrammarError(f"cannot find the file {path}", place)
    other = opened(path, place)
    if not name:
        if other.root is None:
            raise GrammarError(f"'{address}' has no root; name one of its rules, as in {address}#rule", place)
        return _named(other, other.root.target, other.root.place)
    rule = _named(other, name, place)
    if not rule.is_public and other is not file:
        raise GrammarError(f"the rule '{name}' is not public, at {rule.place}", place)
    return rule


def _named(file: SrgsFile, name: str, place: Place) -> Rule:
    if name not in file.rules:
        where = "" if place.file == str(file.path) else f" in {file.path}"
        raise GrammarError(f"no rule is called '{name}'{where}{did_you_mean(name, file.rules)}", place)
    return file.rules[name]


def _most_tags(expansion: Expansion) -> int:
    """That one match can pass through. Right only as far as none, one or more."""
    match expansion:
        case Series(items):
            return sum(map(_most_tags, items))
        case Alternatives(items):
            return max(map(_most_tags, items), default=0)
        case Repetition(item, _, most):
            return _most_tags(item) * (2 if most is None else min(most, 2))
    return int(isinstance(expansion, Tag))
