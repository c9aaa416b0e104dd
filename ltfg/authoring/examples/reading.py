"""The reader of tests files. Each line says by its first sign or word what it is."""

import re
from dataclasses import replace

from ltfg.authoring.examples.example import VERSION, Example, Settings, Suite
from ltfg.authoring.examples.scanning import Scanner
from ltfg.errors import InputError, Place, did_you_mean
from ltfg.grammar.lists import checked_context, list_trees
from repair import STRATEGIES

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_HEADER = re.compile(r"ltfg\s+tests\s+([^\s#]+)")
_OPENING = re.compile(r"([^\s>|=#\"]*)>|[|=+]|\w*")
_SETTINGS = ("context", "lists", "repair", "accept")


def lines_with_ends(text: str) -> list[str]:
    return _LINE.findall(text)


def read_suite(text: str, name: str) -> Suite:
    shared, examples = Settings(), list[Example]()
    for number, line in enumerate(lines_with_ends(text), 1):
        # A space stands in for a byte-order mark, so that offsets hold for the line as it is stored.
        whole = Place(name, number, 0, re.sub("^\ufeff", " ", line.rstrip("\r\n")))
        if (blank := Scanner(whole)).is_done():
            continue
        place = blank.place()
        if header := _HEADER.match(whole.source, place.column - 1):
            _check_version(header[1], replace(place, column=header.start(1) + 1))
            Scanner(whole, header.end()).finish()
            continue
        opening = _OPENING.match(whole.source, place.column - 1)
        assert opening
        mark, rest = opening[0], Scanner(whole, opening.end())
        if mark.endswith(">"):
            examples.append(Example(place, opening[1], (rest.hypothesis(),), number))
        elif mark == "+":
            examples.append(_next_turn(examples, rest, place))
        elif mark not in ("|", "=", *_SETTINGS):
            hint = did_you_mean(mark, _SETTINGS) or "; an input begins with '>', and what it should give with '='"
            raise InputError(f"expected '>', '|', '=', a setting or a comment{hint}", place)
        elif examples:
            examples[-1] = _continued(replace(examples[-1], last_line=number), mark, rest, place)
        elif mark in _SETTINGS:
            shared = shared.under(_setting(mark, rest))
        else:
            raise InputError(f"'{mark}' belongs to an example, which begins with '>'", place)
    return Suite(shared, examples)


def _check_version(version: str, place: Place) -> None:
    if version.removesuffix(".0") != str(VERSION):
        message = f"this ltfg reads tests of format {VERSION}, and the file is in format {version}; upgrade ltfg"
        raise InputError(message, place)


def _next_turn(examples: list[Example], rest: Scanner, place: Place) -> Example:
    if not examples:
        raise InputError("'+' goes on with a conversation, whose first turn begins with '>'", place)
    if examples[-1].category:
        raise InputError("'+' cannot follow the example of a phrase, as a turn is a whole sentence", place)
    return Example(place, "", (rest.hypothesis(),), place.line, examples[-1].settings, follows=True)


def _continued(example: Example, mark: str, rest: Scanner, place: Place) -> Example:
    if example.expectation_span:
        advice = {"=": "several frames go on one line, with ';' between", "|": "a new example begins with '>'"}
        hint = advice.get(mark, "a setting stands before its example's '=', or before the first example")
        raise InputError(f"the example above ended with its '=' on line {example.expectation_span[0]}; {hint}", place)
    if mark == "|":
        return replace(example, hypotheses=(*example.hypotheses, rest.hypothesis()))
    if mark != "=":
        return replace(example, settings=example.settings.under(_setting(mark, rest)))
    if rest.is_done():
        return replace(example, expectation_span=(place.line, rest.offset, rest.offset))
    start, expected = rest.next_offset(), rest.expectation(is_phrase=bool(example.category))
    rest.finish()
    return replace(example, expected=expected, expectation_span=(place.line, start, rest.offset))


def _setting(name: str, rest: Scanner) -> Settings:
    place = rest.place()
    if name == "context":
        settings = Settings(context=checked_context(rest.settings_fields()))
    elif name == "lists":
        settings = Settings(lists=rest.settings_fields())
        _check_lists(settings, place)
    elif name == "repair":
        settings = Settings(repair=",".join(_strategy(*each) for each in rest.names()))
    elif 0 <= (threshold := rest.number()) <= 1:
        settings = Settings(accept=threshold)
    else:
        raise InputError("accept must be from 0 to 1", place)
    rest.finish()
    return settings


def _check_lists(settings: Settings, place: Place) -> None:
    for name, entries in settings.lists.items():
        if not isinstance(entries, list):
            raise InputError(f'a list stands in brackets, as in {name}=["desk lamp"]', place)
        try:
            list_trees(name, entries)
        except InputError as error:
            raise InputError(error.message, place) from None


def _strategy(name: str, place: Place) -> str:
    known = ["all", "none", *(strategy.name for strategy in STRATEGIES)]
    if name not in known:
        raise InputError(f"no repair strategy is called '{name}'{did_you_mean(name, known)}", place)
    return name
