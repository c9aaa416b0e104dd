"""The times of one parser on ambiguous CFGs, in ms, as JSON. usage: python -m bench.forests PARSER

`chart`, `nltk` and `lark` go from the words to a packed forest, and list no tree. `forest` does so by way of the
lexical analysis that a recognizer's output gets. `parse` is `Parser.parse`, which also ranks trees and decides.
"""

import gc
import json
import re
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

GRAMMARS = {
    "attachment": """
        S -> NP VP
        VP -> V NP | VP PP
        NP -> 'i' | D N | NP PP
        PP -> P NP
        D -> 'the' | 'a'
        N -> 'dog' | 'park' | 'hill' | 'lens'
        V -> 'saw'
        P -> 'in' | 'on' | 'with'
    """,
    "S -> S S": "S -> S S | 'go'",
}
_PHRASES = " in the park on a hill with the lens" * 9
SENTENCES = {
    "attachment": [f"i saw a dog{_PHRASES}".split()[:length] for length in (10, 19, 40, 79)],
    "S -> S S": [["go"] * length for length in (10, 20, 40, 80)],
}
_ENOUGH_SECONDS = 0.1

Parse = Callable[[list[str]], bool]
"""Whether the words are a sentence."""


def _ltfg(text: str, is_whole: bool) -> list[Parse]:
    import ltfg
    from ltfg.search.chart_search import ChartSearch
    from ltfg.search.input_graph import InputGraph

    parser = ltfg.Parser(ltfg.loads(text), repair="none")
    (domain,) = parser._domains.values()

    def forest(words: list[str]) -> bool:
        inputs = InputGraph([ltfg.Hypothesis(" ".join(words))], domain.compiled)
        search = ChartSearch(domain.analyse(inputs, {}), domain.compiled.table)
        search.parse_strictly()
        return bool(search.chart.forest.roots) and not search.chart.cut_short

    return [(lambda words: bool(parser.parse(" ".join(words)).analyses)) if is_whole else forest]


def _chart(text: str) -> list[Parse]:
    import ltfg
    from lig.chart import Chart
    from ltfg.grammar.compiler.compiled import CompiledGrammar
    from ltfg.grammar.compiler.rules import GOAL

    compiled = CompiledGrammar(ltfg.loads(text))
    symbols = {word: symbol for symbol, word in compiled.lexicon.words.items()}

    def parse(words: list[str]) -> bool:
        chart = Chart(compiled.table, GOAL, [0.0] * (len(words) + 1))
        for place, word in enumerate(words):
            chart.add_edge(symbols[word], place, place + 1, 0.0, None, 0, 0, False)
        chart.widen(compiled.table.in_use)
        chart.parse()
        return bool(chart.forest.roots)

    return [parse]


def _nltk(text: str) -> list[Parse]:
    import nltk

    def parse(parser: Any, words: list[str]) -> bool:
        return any(parser.chart_parse(words).select(start=0, end=len(words), lhs=grammar.start(), is_complete=True))

    grammar = nltk.CFG.fromstring(text)
    kinds = nltk.LeftCornerChartParser, nltk.BottomUpLeftCornerChartParser, nltk.IncrementalLeftCornerChartParser
    return [partial(parse, kind(grammar, max_time=None)) for kind in kinds]


def _lark(text: str) -> list[Parse]:
    from lark import Lark

    rules = re.sub(r"(?m)^ +", "", text).lower().replace(" ->", ":").replace("'", '"')
    parser = Lark(f'{rules}\n%ignore " "', start="s", parser="earley", lexer="basic", ambiguity="forest")
    return [lambda words: parser.parse(" ".join(words)) is not None]


PARSERS: dict[str, Callable[[str], list[Parse]]] = {
    "chart": _chart,
    "forest": partial(_ltfg, is_whole=False),
    "parse": partial(_ltfg, is_whole=True),
    "nltk": _nltk,
    "lark": _lark,
}


def _times(parse: Parse, words: list[str]) -> list[float]:
    times: list[float] = []
    while sum(times) < 1000 * _ENOUGH_SECONDS:
        started = time.process_time()
        if not parse(words):
            raise SystemExit(f"no parse of {len(words)} words")
        times.append(1000 * (time.process_time() - started))
    return times


def main(name: str) -> None:
    """Of a library's parsers, the fastest on each sentence counts. The longest is left to the best so far."""
    found = {}
    for title, text in GRAMMARS.items():
        parsers = PARSERS[name](text)
        for parse in parsers:
            parse(SENTENCES[title][0])  # whatever is loaded at first use
        gc.freeze()  # nor is a parser to pay for going through its library's modules
        for words in SENTENCES[title]:
            times = {each: _times(each, words) for each in (parsers[:1] if words is SENTENCES[title][-1] else parsers)}
            parsers = sorted(times, key=lambda each: statistics.median(times[each]))
            found[f"{title}, {len(words)} words"] = times[parsers[0]]
    print(json.dumps(found))


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in PARSERS:
        raise SystemExit(__doc__)
    main(sys.argv[1])
