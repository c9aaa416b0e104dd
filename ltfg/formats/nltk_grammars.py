"""The reader of NLTK's CFG and PCFG, as text and as objects."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.expansions import VOID, Alternatives, Reference, Rule, Series, Warnings, Words, references
from ltfg.formats.rule_lowering import lower
from ltfg.formats.rule_reading import parse_statements, read_weight
from ltfg.formats.syntax import Source, normalized_source
from ltfg.grammar.faults import collected, report
from ltfg.grammar.trees import Grammar

_DESCRIPTIONS = {
    "START": "'%start'",
    "SYMBOL": "a nonterminal",
    "STRING": "a 'quoted' word",
    "BRACKETS": "a [probability]",
    "_END": "a new line",
}
_NO_FEATURES = "NLTK's feature grammars cannot be read, only CFG and PCFG; the .ltfg format has features"
_WITH_FEATURES = re.compile(r"^[^\S\n]*[\w/^<>-]+(\[)", re.MULTILINE)
_TOLERANCE = 0.01
"""How far from 1 NLTK lets the probabilities of a nonterminal add up."""


class _Production(NamedTuple):
    left: str
    right: tuple[Words | Reference, ...]
    probability: float | None
    place: Place


def read(text: str, path: Path) -> Grammar:
    source = normalized_source(text, path)
    if found := _WITH_FEATURES.search(source.text):
        line = source.text.count("\n", 0, found.start()) + 1
        raise GrammarError(_NO_FEATURES, source.place(line, len(found[0])))
    start, productions = None, list[_Production]()
    for statement in parse_statements(source, "nltk_grammars.lark", _DESCRIPTIONS):
        children: list[Any] = statement.children
        if statement.data == "start_symbol":
            start = Reference(str(children[1]), source.place_of(children[1]))
        else:
            productions += [_production(children[0], option.children, source) for option in children[1:]]
    if not productions:
        raise GrammarError("expected a production, such as S -> 'hello'", source.place(1, 1))
    return _grammar(start or Reference(productions[0].left, productions[0].place), productions)


def from_object(grammar: Any) -> Grammar:
    """Read an `nltk.CFG` or `nltk.PCFG`. In a place, the line is the number of the production."""
    from nltk.grammar import CFG, FeatureGrammar, Nonterminal

    if not isinstance(grammar, CFG):
        raise TypeError(f"expected a path, or NLTK's CFG or PCFG, but got {type(grammar).__name__}")
    name = f"<{type(grammar).__name__}>"
    if isinstance(grammar, FeatureGrammar):
        raise GrammarError(_NO_FEATURES, Place(name))
    symbols: dict[str, object] = {}

    def symbol(nonterminal: Any, place: Place) -> str:
        written = str(nonterminal.symbol())
        if not written or symbols.setdefault(written, nonterminal) != nonterminal:
            raise GrammarError(f"each nonterminal needs a name of its own, and '{written}' is not one", place)
        return written

    productions = []
    for number, production in enumerate(grammar.productions(), 1):
        place = Place(name, number, 1, str(production))
        if not all(isinstance(part, Nonterminal | str) for part in production.rhs()):
            raise GrammarError("a terminal must be a string", place)
        right = [
            Words(x, place) if isinstance(x, str) else Reference(symbol(x, place), place) for x in production.rhs()
        ]
        probability = production.prob() if hasattr(production, "prob") else None
        productions.append(_Production(symbol(production.lhs(), place), tuple(right), probability, place))
    return _grammar(Reference(symbol(grammar.start(), Place(name)), Place(name)), productions)


def _production(left: Token, tokens: Sequence[Token], source: Source) -> _Production:
    right: list[Words | Reference] = []
    probability = None
    for token in tokens:
        place = source.place_of(token)
        if token.type != "BRACKETS":
            right.append(Words(token[1:-1], place) if token.type == "STRING" else Reference(str(token), place))
        elif re.match(r"\[\s*[-+]?[^\W\d]", token):
            raise GrammarError(_NO_FEATURES, place)
        elif probability is not None:
            raise GrammarError("this alternative has a probability already; expected '|' before another", place)
        else:
            probability = read_weight(token[1:-1], place)
    return _Production(str(left), tuple(right), probability, source.place_of(tokens[0] if tokens else left))


def _grammar(start: Reference, productions: Sequence[_Production]) -> Grammar:
    is_probabilistic = any(production.probability is not None for production in productions)
    warnings: Warnings = []
    by_left: dict[str, list[_Production]] = {}
    for production in productions:
        by_left.setdefault(production.left, []).append(production)
        if is_probabilistic and production.probability is None:
            warnings.append(("this has no probability, which in a PCFG is 0, so it never matches", production.place))
    rules = {name: _rule(name, own, is_probabilistic) for name, own in by_left.items()}
    if start.target not in rules:
        raise GrammarError(f"nothing defines '{start.target}'{did_you_mean(start.target, rules)}", start.place)
    for rule in list(rules.values()):
        for reference in references(rule):
            if (name := reference.target) not in rules:
                hint = did_you_mean(name, by_left) or "; a word needs quotes"
                message = f"nothing defines '{name}', so it never matches{hint}"
                # NLTK takes such a grammar, so loading does too.
                if faults := collected():
                    faults.errors.append(("undefined", GrammarError(message, reference.place)))
                    faults.broken.add(name)
                else:
                    warnings.append((message, reference.place))
                rules[name] = Rule(name, VOID, reference.place)
            rule.targets[name] = rules[name]
    return lower([rules[start.target]], "en", warnings, [rules[name] for name in by_left])


def _rule(name: str, productions: Sequence[_Production], is_probabilistic: bool) -> Rule:
    weights = tuple(each.probability or 0.0 if is_probabilistic else 1.0 for each in productions)
    if is_probabilistic and (min(weights) < 0 or not 1 - _TOLERANCE < sum(weights) < 1 + _TOLERANCE):
        message = f"the probabilities of '{name}' add up to {sum(weights):g}; expected 1"
        report("invalid", GrammarError(message, productions[0].place))
    return Rule(name, Alternatives(tuple(Series(each.right) for each in productions), weights), productions[0].place)
