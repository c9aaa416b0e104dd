"""SRGS 1.0, in its XML form."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ltfg.authoring.exports.recursion import right_recursive
from ltfg.authoring.exports.speaking import SpokenGrammar, listed
from ltfg.authoring.exports.word_rules import ANY, ROOT, Export, Symbol, decimal

_NAMESPACE = "http://www.w3.org/2001/06/grammar"


def write(versions: Iterable[SpokenGrammar]) -> Export:
    rules, warnings, language = next(iter(versions))
    rules, nested = right_recursive(rules, may_widen=False)
    if nested:
        warnings.append(f"recursion in {listed(nested)} is kept, and a recognizer for SRGS need not support it")
    if ANY in rules.words():
        warnings.append("free text is GARBAGE, which may match nothing, and whose words a recognizer need not return")
    names = rules.identifiers()
    grammar = Element("grammar", {"xmlns": _NAMESPACE, "xml:lang": language}, version="1.0", root=names[ROOT])
    for category, options in enumerate(rules.options):
        rule = SubElement(grammar, "rule", {"scope": "public"} if category == ROOT else {}, id=names[category])
        choice = SubElement(rule, "one-of") if options[1:] else rule
        is_weighted = len({decimal(option.weight) for option in options}) > 1
        for weight, symbols in options:
            _fill(SubElement(choice, "item", {"weight": decimal(weight)} if is_weighted else {}), symbols, names)
    indent(grammar)
    return Export(f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(grammar, "unicode")}\n', warnings)


def _fill(item: Element, symbols: Sequence[Symbol], names: Sequence[str]) -> None:
    if not symbols:
        SubElement(item, "ruleref", special="NULL")
    for are_words, run in groupby(symbols, lambda symbol: isinstance(symbol, str) and symbol != ANY):
        if not are_words:
            for each in run:
                SubElement(
                    item, "ruleref", {"uri": f"#{names[each]}"} if isinstance(each, int) else {"special": "GARBAGE"}
                )
        elif len(item):
            item[-1].tail = f" {' '.join(map(str, run))} "
        else:
            item.text = " ".join(map(str, run))
