"""A whole grammar as it was compiled."""

from ltfg.grammar.layers import layers
from ltfg.parser import Parser
from ltfg.views.explanation.notation import Notation
from ltfg.views.explanation.outcome import grammars_of
from ltfg.views.explanation.parts import Listing


def listing(parser: Parser) -> Listing:
    """Of its first grammar, with the parser's lists and its model's probabilities."""
    notation = Notation(grammars_of(parser)[0], is_listing=True)
    named = [list(dict.fromkeys(map(notation.category, layer))) for layer in layers(notation.compiled.grammar)]
    return Listing(list(notation.rules()), named)
