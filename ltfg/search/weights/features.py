"""The features of an utterance, and of a derivation."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import exp, sqrt

from lig.derivation import Derivation, Edge, walk
from lig.graph import Graph
from lig.paths import costs_from_start, costs_to_end
from lig.rules import GAP
from ltfg.grammar.compiler.names import rule_name
from ltfg.grammar.lists import context_features as context_values
from ltfg.grammar.meaning import Value
from ltfg.search.candidates import ParseContext
from ltfg.search.results import Frame
from ltfg.search.weights.examples import Features
from ltfg.text.tokens import tokenize
from repair.jokers import evidence

_LEAST_SHARE = 0.01
_EDGE = "#"


def arc_shares(graph: Graph, sharpness: float = 1.0) -> list[float]:
    """Return each arc's posterior."""
    graph = Graph(graph.last, tuple([arc._replace(cost=sharpness * arc.cost) for arc in graph.arcs]))
    before, ahead = costs_from_start(graph), costs_to_end(graph)
    return [exp(ahead[0] - before[start] - cost - ahead[end]) for start, end, _, cost in graph.arcs]


def utterance_features(parse_context: ParseContext, shares: Sequence[float]) -> Features:
    """Return the caller's context, and the expected counts of up to three words in a row."""
    graph, counts = parse_context.inputs.graph, defaultdict[str, float](float)
    through = defaultdict[int, float](float)
    for arc, share in zip(graph.arcs, shares, strict=True):
        through[arc.start] += share
    histories = defaultdict[int, dict[tuple[str, ...], float]](dict, {0: {(_EDGE,): 1.0}})
    steps = [(arc.start, arc.end, arc.label, share) for arc, share in zip(graph.arcs, shares, strict=True) if share]
    for start, end, word, share in (*steps, (graph.last, -1, _EDGE, 1.0)):
        for history, before in histories[start].items():
            chance, words = before * share / (through[start] or 1.0), (*history, word)
            if chance > _LEAST_SHARE / 10:
                histories[end][words[-2:]] = histories[end].get(words[-2:], 0.0) + chance
                for first in range(len(words)):
                    counts[" ".join(words[first:])] += chance
    features = {words: sqrt(min(1.0, count)) for words, count in counts.items() if count > _LEAST_SHARE}
    features |= dict.fromkeys(context_names(parse_context.context), 1.0)
    silence = sum(exp(-cost) for cost in parse_context.inputs.silence)
    return features | {
        "doubt of the recognizer": 1 - parse_context.inputs.paths[0].share,
        "share of silence": sqrt(silence),
    }


def context_names(context: Mapping[str, Value]) -> list[str]:
    return [f"{key}: {value}" for key, values in context_values(context).items() for value in sorted(values)]


def context_features(frame: Frame, context: Mapping[str, Value]) -> Features:
    """Whether the context names a slot of the frame, or its value, as in "mentioned: food=thai"."""
    features: Features = {}
    for key, values in context_values(context).items():
        texts = [_words(value) for value in values]
        for slot, value in frame["slots"].items():
            for name, words in (("slot", _words(slot)), ("value", _words(str(value)))):
                if words.strip() and any(words in text for text in texts):
                    features |= {f"{name} in {key}": 1.0, f"{frame['intent']}.{slot} {name} in {key}": 1.0}
    return features


def derivation_features(derivation: Derivation | Edge, parse_context: ParseContext) -> Features:
    """Count a derivation's rules, pairs of head and modifier, soft clashes, repairs and skipped words."""
    compiled, arcs, names = parse_context.compiled, parse_context.inputs.graph.arcs, list[str]()
    words, rules = compiled.lexicon.words, compiled.table.rules
    heads: dict[int, str] = {}
    for node in reversed(walk(derivation)):
        if isinstance(node, Edge):
            note, heads[id(node)] = evidence(node), words.get(node.symbol, "")
            heard = " ".join(arcs[arc].label for arc in note.arcs)
            if note.strategy:
                names += [note.strategy, f"{heard} -> {'' if node.symbol == GAP else heads[id(node)] or '?'}"]
            continue
        names.append(f"rule {rule_name(compiled, node.rule)}")
        below = [heads[id(child)] for child in node.children]
        own = [heads[id(child)] for child in node.children if isinstance(child, Edge)]
        head = heads[id(node)] = next((word for word in (*own, *reversed(below)) if word), "")
        subtrees = (heads[id(child)] for child in node.children if isinstance(child, Derivation))
        names += [f"{head} over {word}" for word in subtrees if word and word != head]
        held = rules[node.rule].features
        for check, child in zip(rules[node.rule].checks if compiled.grammar.soft else (), node.children, strict=False):
            held, clashes = compiled.features.apply(check, held, child.features)
            names += [f"clash of {clash.feature}" for clash in clashes]
    return {name: float(count) for name, count in Counter(names).items()}


@lru_cache(1 << 12)
def _words(text: str) -> str:
    return f" {' '.join(token.spelling for token in tokenize(text))} "
