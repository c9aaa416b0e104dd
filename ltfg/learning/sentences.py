"""The strict parses of a corpus: each distinct sentence once, and no more of them than a bound on the work allows."""

import json
import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from lig.forest import Forest
from ltfg.errors import LtfgError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import checked_context
from ltfg.learning.training_data import Line, TrainingData
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.recognitions import Lattice, Posteriors
from ltfg.search.chart_search import ChartSearch
from ltfg.search.domains import Domain, with_lists
from ltfg.search.input_graph import InputGraph

_T = TypeVar("_T")

MOST_WORK = 10_000_000
"""In links of the chart. Work is counted and not timed, so that every machine learns the same model."""
_FOR_EACH_VERTEX = 15
_FOR_EACH_TAGGED_WORD = 200
_RULES_FOR_A_LINK = 20


class Parse(NamedTuple):
    """The forest of some lines that say the same."""

    lines: Sequence[Line]
    compiled: CompiledGrammar
    """The grammar with those lines' own lists."""
    inputs: InputGraph
    forest: Forest


def parses(
    training: TrainingData, title: str, keep: Callable[[Parse], tuple[_T, int]], most_work: int = MOST_WORK
) -> tuple[list[tuple[_T, float]], str]:
    """Return what is kept of each sentence's parse, with the number of lines that it stands for, and a summary.

    `keep` returns what is wanted of a parse, and the work that this adds.
    """
    groups: dict[str, list[Line]] = {}
    for number, line in enumerate(training.lines):
        groups.setdefault(_key(training.compiled, line) or str(number), []).append(line)
    # Priority sampling (Duffield, Lund and Thorup): common sentences come first, and rare ones stand for the rest.
    priority = {key: len(lines) * 2**32 / (zlib.crc32(key.encode()) + 1) for key, lines in groups.items()}
    found, work, tried, threshold = [], 0, 0, 1.0
    for key in training.progress.count(title, sorted(groups, key=lambda key: -priority[key]), len(groups)):
        if work > most_work:
            threshold = priority[key]
            break
        tried += len(groups[key])
        if (parse := _parse(training.domain, groups[key])) is None:
            continue
        work += len(parse.forest.links) + _FOR_EACH_VERTEX * parse.inputs.graph.last
        work += len(parse.forest.table.left) // _RULES_FOR_A_LINK
        work += _FOR_EACH_TAGGED_WORD * len(parse.inputs.graph.arcs) if training.compiled.classes else 0
        if parse.forest.roots:
            kept, more_work = keep(parse)
            found.append((kept, len(groups[key])))
            work += more_work
    parsed = sum(count for _, count in found)
    summary = f"{parsed} lines parse as they stand, and {tried - parsed} do not"
    if tried < len(training.lines):
        summary += f"; {len(training.lines) - tried} more are left out, to bound the time"
    return [(kept, max(count / threshold, 1.0)) for kept, count in found], summary


def _key(compiled: CompiledGrammar, line: Line) -> str:
    """Return one key for lines that parse alike. A graph has none, as it is unlikely to come twice."""
    said = line["transcript"] if "transcript" in line else read_recognition(line)
    if isinstance(said, Lattice | Posteriors):
        return ""
    context = checked_context(line.get("context", {}))
    if not compiled.grammar.conventions.passes_features_up:
        context = {key: value for key, value in context.items() if key in compiled.features.names}
    return json.dumps([said, context, line.get("lists"), line.get("unit")], default=repr)


def _parse(domain: Domain, lines: Sequence[Line]) -> Parse | None:
    line = lines[0]
    said, unit = (line["transcript"], None) if "transcript" in line else (line, line.get("unit"))
    try:
        (domain,) = with_lists({"": domain}, line.get("lists")).values()
        inputs = InputGraph(read_recognition(said), domain.compiled, unit)
    except LtfgError:
        return None
    if not inputs.paths:
        return None
    search = ChartSearch(domain.analyse(inputs, line.get("context", {})), domain.compiled.table)
    search.parse_strictly()
    return Parse(lines, domain.compiled, inputs, search.chart.forest)
