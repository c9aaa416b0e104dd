"""The reader of SRGS in its XML form."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ltfg.errors import GrammarError, did_you_mean
from ltfg.formats.expansions import Alternatives, Expansion, Reference, Rule, Series, Words
from ltfg.formats.rule_reading import read_language, read_weight
from ltfg.formats.srgs_file import SPECIAL, SrgsFile, repetition
from ltfg.formats.syntax import Source, within_depth
from ltfg.formats.xml_elements import Element, Text, parse_xml

_NAMESPACES = ("", "http://www.w3.org/2001/06/grammar")
_SCHEMA_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance "
_EXPANSIONS = ("item", "one-of", "ruleref", "token", "tag")
_CHILDREN = {
    "grammar": ("rule", "tag", "lexicon", "meta", "metadata"),
    "rule": (*_EXPANSIONS, "example"),
    "item": _EXPANSIONS,
    "one-of": ("item",),
}
_ATTRIBUTES = {
    "grammar": ("version", "mode", "root", "tag-format", "xml:lang", "xml:base"),
    "rule": ("id", "scope"),
    "item": ("repeat", "repeat-prob", "weight", "xml:lang"),
    "one-of": ("xml:lang",),
    "ruleref": ("uri", "special", "type", "xml:lang"),
    "token": ("xml:lang",),
    "tag": (),
}


def parse_grxml(text: str, path: Path) -> SrgsFile:
    top = parse_xml(Source(text, str(path)))
    if top.name != "grammar" or top.namespace not in _NAMESPACES:
        found = f"<{top.name}>" + (f" of {top.namespace}" if top.namespace else "")
        raise GrammarError(f"expected the <grammar> of SRGS, but found {found}", top.place)
    reader = _Reader(SrgsFile(path, top.place))
    reader.read_grammar(top)
    return reader.file


class _Reader:
    def __init__(self, file: SrgsFile) -> None:
        self.file = file

    def read_grammar(self, top: Element) -> None:
        file, given = self.file, top.attributes
        if given.get("version", "1.0") != "1.0":
            raise GrammarError(f"expected version 1.0 of SRGS, but found '{given['version']}'", top.place)
        file.set_mode(given.get("mode", "voice"), top.place)
        file.language = read_language(given["xml:lang"], top.place) if "xml:lang" in given else ""
        file.root = Reference(_composed(given["root"]), top.place) if "root" in given else None
        file.tag_format, file.base = given.get("tag-format", "").strip(), given.get("xml:base", "")
        for child in self._elements(top):
            if child.name == "rule":
                with within_depth(child.place):
                    file.add(self._rule(child))
            elif child.name == "tag":
                file.note_header_tag(self._text(child), child.place)
            elif child.name == "lexicon":
                file.note_lexicon(child.place)
            elif child.name == "meta" and child.attributes.get("name") == "base":
                file.base = file.base or child.attributes.get("content", "")

    def _rule(self, element: Element) -> Rule:
        name, scope = _composed(element.attributes.get("id", "")), element.attributes.get("scope", "private")
        if not name:
            raise GrammarError('a rule needs a name, as in <rule id="city">', element.place)
        if scope not in ("public", "private"):
            raise GrammarError(f"expected the scope 'public' or 'private', but found '{scope}'", element.place)
        if not (body := self._series(element)).items:
            raise GrammarError('this rule is empty; for no words, write <ruleref special="NULL"/>', element.place)
        return Rule(name, body, element.place, scope == "public")

    def _series(self, element: Element) -> Series:
        items: list[Expansion] = []
        for child in self._children(element):
            if isinstance(child, Text):
                items += [
                    Words(word, child.place) for word in _composed("".join(child.pieces)).replace('"', " ").split()
                ]
            elif child.name != "example":
                if child.name == "item" and "weight" in child.attributes:
                    self.file.warnings.append(("a weight outside <one-of> is left out", child.place))
                items.append(self._expansion(child))
        return Series(tuple(items))

    def _expansion(self, element: Element) -> Expansion:
        given, place = element.attributes, element.place
        if "xml:lang" in given:
            self.file.note_language(given["xml:lang"], place)
        match element.name:
            case "token":
                return Words(" ".join(self._text(element).split()), place)
            case "tag":
                return self.file.tag(self._text(element), place)
            case "ruleref":
                return self._reference(element)
            case "one-of":
                if not (items := list(self._elements(element))):
                    raise GrammarError("expected an <item> in this <one-of>", place)
                weights = tuple(read_weight(item.attributes.get("weight", "1"), item.place) for item in items)
                return Alternatives(tuple(map(self._expansion, items)), weights)
        if "repeat" in given:
            return repetition(self._series(element), given["repeat"], given.get("repeat-prob"), place)
        if "repeat-prob" in given:
            self.file.warnings.append(("a repeat-prob without a repeat is left out", place))
        return self._series(element)

    def _reference(self, element: Element) -> Expansion:
        given = element.attributes
        if self._text(element) or ("uri" in given) == ("special" in given):
            raise GrammarError("a <ruleref> has either 'uri' or 'special', and nothing inside", element.place)
        if "uri" in given:
            return Reference(_composed(given["uri"]).strip(), element.place)
        if given["special"] not in SPECIAL:
            raise GrammarError(f"expected NULL, VOID or GARBAGE, but found '{given['special']}'", element.place)
        return SPECIAL[given["special"]]

    def _text(self, element: Element) -> str:
        return _composed("".join("".join(each.pieces) for each in self._children(element) if isinstance(each, Text)))

    def _elements(self, element: Element) -> Iterator[Element]:
        for child in self._children(element):
            if isinstance(child, Text):
                wanted = _CHILDREN[element.name][0]
                raise GrammarError(f"words cannot stand in <{element.name}>; put them in <{wanted}>", child.place)
            yield child

    def _children(self, element: Element) -> Iterator[Element | Text]:
        """Checks the element's attributes and the names of its children on the way."""
        known, allowed = _ATTRIBUTES[element.name], _CHILDREN.get(element.name, ())
        for key in element.attributes:
            if key not in known and not key.startswith(_SCHEMA_NAMESPACE):
                name = key.rpartition(" ")[2]
                message = f"the attribute '{name}' of <{element.name}> is left out{did_you_mean(name, known)}"
                self.file.warnings.append((message, element.place))
        for child in element.children:
            if isinstance(child, Element) and child.namespace not in _NAMESPACES:
                message = f"<{child.name}> of {child.namespace} is left out, with all that is in it"
                self.file.warnings.append((message, child.place))
            elif isinstance(child, Element) and child.name not in allowed:
                hint = did_you_mean(child.name, allowed)
                raise GrammarError(f"<{child.name}> cannot stand in <{element.name}>{hint}", child.place)
            else:
                yield child


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
