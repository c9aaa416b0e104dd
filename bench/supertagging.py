"""What the learned links save and lose. usage: python -m bench.supertagging GRAMMAR CORPUS [LISTS]

It learns rules and links from every other line, and parses the rest as a forced choice.
"""

import sys
import time

import ltfg
from ltfg.grammar.lists import read_lists
from ltfg.learning import links, rules
from ltfg.learning.evaluation.scores import Scores
from ltfg.learning.training_data import Line, TrainingData, checked_line
from ltfg.parser import first_domain
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.domains import Domain
from ltfg.search.input_graph import InputGraph
from ltfg.search.model.parts import PARTS
from ltfg.search.stages import rank
from repair import STRATEGIES


def measure(domain: Domain, line: Line, scores: Scores) -> tuple[int, float]:
    """The items in its chart, and the processor's time."""
    began = time.process_time()
    inputs = InputGraph(read_recognition(line), domain.compiled, line.get("unit"), with_sounds=True)
    if not inputs.paths:
        scores.add(line["frames"], [], 0.0)
        return 0, 0.0
    parse = domain.parse_strictly(domain.analyse(inputs, line.get("context", {})), STRATEGIES)
    found = sorted(
        rank(domain.reader.repair([parse], is_forced=True)).candidates, key=lambda candidate: bool(candidate.holes)
    )
    scores.add(line["frames"], found[0].frames if found else [], 1.0)
    return len(parse.forest.items), time.process_time() - began


def main(grammar: str, corpus: str, lists: str | None = None) -> None:
    domain = first_domain(ltfg.Parser(ltfg.load(grammar), lists=read_lists(lists)))
    lines = [checked_line(line) for line in ltfg.read(corpus)]
    domain = PARTS["rules"](domain, rules.learn(TrainingData(domain, lines[::2])) or {})
    grammars, test = {"no pruning": domain}, [line for line in lines[1::2] if line["frames"]]
    for least in (links.LEAST_LINK, 0.5):
        learned = links.learn(TrainingData(domain, lines[::2]), least)
        grammars[f"links of {least} or more"] = PARTS["links"](domain, learned) if learned else domain
    scores = {name: Scores() for name in grammars}
    spent: dict[str, list[tuple[int, float]]] = {name: [] for name in grammars}
    for line in test:
        # Once for the dictionary's sake, and then in turn, so that a busy machine slows all alike.
        measure(domain, line, Scores())
        for name, each in grammars.items():
            spent[name].append(measure(each, line, scores[name]))
    print(f"| {len(test)} lines | items a line | ms a line | correct |\n| --- | ---: | ---: | ---: |")
    for name in grammars:
        items, seconds = (sum(column) / len(test) for column in zip(*spent[name], strict=True))
        print(f"| {name} | {items:.0f} | {1000 * seconds:.1f} | {scores[name].figures()['correct']:.1f} |")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
