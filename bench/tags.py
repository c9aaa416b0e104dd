"""The restaurant grammar on DSTC2: after more and more training, and as tags against whole sentences.

usage: python -m bench.tags DEV [TRAIN SIZE...]
"""

import re
import sys
from collections.abc import Sequence
from itertools import islice
from typing import Any

import ltfg
from ltfg.formats.bundled import bundled_grammars
from ltfg.learning.evaluation.scores import Scores, SlotErrors

_SENTENCES = """
intent sentence = (ACTS | <carrier>)+
rule carrier = (i'm | i am | im) looking for | looking for | i (want | need | would like) [to find] | i'd like
    | (can | could | may) i (have | get) | (can | could) you (give | tell) me | what is | what's | is there
    | do you have | (that | which) serves | serving | (and | it) should (be | serve) | it should be
    | and | in | the | a | an | of | for | their | its | restaurant | food | type of food | please | okay | ok
"""


def whole_sentences() -> ltfg.Grammar:
    """The same phrases, with those that carry them: every word must be the grammar's, or be repaired."""
    text = bundled_grammars()["restaurant"].read_text(encoding="utf-8")
    acts = " | ".join(f"{{{name}}}" for name in ltfg.load("restaurant").tags)
    rules = re.sub(r"(?m)^tags .*", "", text).replace("\nintent ", "\nrule ")
    return ltfg.loads(rules + _SENTENCES.replace("ACTS", acts))


def acts_of(frames: list[ltfg.Frame]) -> list[ltfg.Frame]:
    """A whole sentence has a slot for each kind of act."""
    if [frame["intent"] for frame in frames[:1]] != ["sentence"]:
        return frames
    found: list[ltfg.Frame] = []
    for intent, values in (pair for frame in frames for pair in frame["slots"].items()):
        for value in values if isinstance(values, list) else [values]:
            act = ltfg.Frame(intent=intent, slots=value if isinstance(value, dict) else {})
            found += [act] * (act not in found)
    return found


def report(title: str, lines: Sequence[Any], parser: ltfg.Parser) -> None:
    scores, slots = Scores(), SlotErrors()
    for line in lines:
        # Whole sentences have no analysis for "nothing", so there a rejection stands for it.
        result = parser.parse(line)
        frames = acts_of(result.analyses[0].frames) if result.decision != "reject" else []
        scores.add(line["frames"], frames, 1.0)
        slots.add(line["frames"], frames)
    figures = scores.figures() | slots.figures()
    print(f"{title:32} f1 {figures['f1']:.1f}  slot accuracy {figures['slot_accuracy']:.1f}", flush=True)


def main(dev: str, train: str = "", *sizes: str) -> None:
    lines, grammar = list(ltfg.read(dev)), ltfg.load("restaurant")
    rows = {
        "whole sentences, strict": ltfg.Parser(whole_sentences(), accept=0, repair="none"),
        "whole sentences, repaired": ltfg.Parser(whole_sentences()),
        "tags, no training": ltfg.Parser(grammar, accept=0),
    }
    for size in map(int, sizes):
        model = ltfg.train(grammar, islice(ltfg.read(train), size))
        rows[f"tags, {size} utterances"] = ltfg.Parser(grammar, accept=0, model=model)
    for title, parser in rows.items():
        report(title, lines, parser)


if __name__ == "__main__":
    main(*sys.argv[1:])
