"""SRGS grammars, in XML or ABNF, with the references from file to file resolved.

A `tag-format` that ends in `-literals` makes every tag literal, and any other makes every tag script. Several literal
tags in one match give a list, where the standard keeps the last.
"""

import re
from collections.abc import Callable
from functools import partial
from os.path import isfile
from pathlib import Path
from urllib.parse import unquote

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.expansions import Reference, Rule
from ltfg.formats.rule_lowering import lower
from ltfg.formats.rule_reading import link_rule
from ltfg.formats.srgs_abnf import parse_abnf
from ltfg.formats.srgs_file import SrgsFile
from ltfg.formats.srgs_xml import parse_grxml
from ltfg.formats.syntax import check_file_count, within_depth
from ltfg.grammar.trees import Grammar
from ltfg.text.files import read_text

_ABNF_HEADER = re.compile(r"\s*#\s*ABNF", re.IGNORECASE)
_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|[/\\]{2}")


def read(text: str, path: Path) -> Grammar:
    """Reads an SRGS file in either form. Its root and its public rules are the intents."""
    main = (parse_abnf if _ABNF_HEADER.match(text) else parse_grxml)(text, path)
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
    """Parses a file that is referred to, which may be in either form."""
    return parse_grxml(text, path) if text.lstrip().startswith("<") else parse_abnf(text, path)


def _resolve(reference: Reference, file: SrgsFile, opened: Callable[[Path, Place], SrgsFile]) -> Rule:
    (address, _, name), place = reference.target.partition("#"), reference.place
    if not address:
        return _named(file, name, place)
    if not _REMOTE.match(address) and (_REMOTE.match(file.base) or not address.startswith("/")):
        address = file.base[: file.base.rfind("/") + 1] + address if "/" in file.base else address
    if _REMOTE.match(address := unquote(address)):
        message = f"'{address}' is not fetched, as only local files are read; save that grammar and give its path"
        raise GrammarError(message, place)
    if not isfile(path := file.path.parent / address):  # noqa: PTH113 (Path.is_file raises on too long a name)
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
