"""Relevant and irrelevant analyses for each repair strategy. usage: python -m bench.table_one GRAMMAR CORPUS...

An analysis is relevant if it, or an instance of its jokers, has the label's meaning. A command that has only other
analyses counts as irrelevant. The last columns are the mean number of analyses, with jokers and with each joker
replaced by each of its instances.
"""

import sys
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from copy import deepcopy
from functools import cache
from itertools import product
from math import prod
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import ltfg
from ltfg.learning.evaluation import comparison
from ltfg.learning.evaluation.scores import labelled_frames
from ltfg.recognizers.utterances import read_utterances
from ltfg.search.results import Frame

STAGES = {"standard": "none", "bottom-up": "bottom-up", "top-down": "bottom-up,top-down", "all repairs": "all"}
OVER_SPECIFIED = "over-specified"

Pattern = tuple[frozenset[str], ...]
"""A sentence, with the instances of a joker in its place."""


class Outcome(NamedTuple):
    is_relevant: bool
    is_first_right: bool
    with_jokers: int
    with_instances: int


def meaning(frames: Sequence[Frame]) -> Hashable:
    return frozenset(comparison.meaning(frames).items())


def pattern(analysis: ltfg.Analysis, kinds: Collection[str] = (OVER_SPECIFIED, "under-specified")) -> Pattern:
    words = analysis.text.split()
    places = [frozenset([word]) for word in words]
    taken = set[int]()
    for repair in analysis.repairs:
        meant, near = repair.meant.split(), len(analysis.heard[: repair.span[0]].split())
        starts = [at for at in range(len(words)) if words[at : at + len(meant)] == meant and at not in taken]
        if repair.joker and repair.joker.kind in kinds and meant and starts:
            taken.add(start := min(starts, key=lambda at: abs(at - near)))
            places[start : start + len(meant)] = [
                frozenset(repair.joker.instances),
                *[frozenset([""])] * len(meant[1:]),
            ]
    return tuple(places)


def is_instance(narrow: Pattern, wide: Pattern) -> bool:
    return narrow != wide and len(narrow) == len(wide) and all(map(frozenset.issubset, narrow, wide))


def filled(analysis: ltfg.Analysis, wanted: Sequence[Frame]) -> list[Frame]:
    """Its frames, with the label's value in each hole that has that value among its candidates."""
    frames = deepcopy(analysis.frames)
    for hole, (frame, label) in product(analysis.holes, zip(frames, wanted, strict=False)):
        *path, name = hole.slot.split(".")
        ours, theirs = frame["slots"], label["slots"]
        for step in path:
            if isinstance(ours, dict) and isinstance(theirs, dict):
                ours, theirs = ours.setdefault(step, {}), theirs.get(step, {})
        if isinstance(ours, dict) and isinstance(theirs, dict) and theirs.get(name) in hole.candidates:
            ours[name] = theirs[name]
    return frames


def outcome(result: ltfg.Result, wanted: Sequence[Frame], meanings: Callable[[str], set[Hashable]]) -> Outcome | None:
    """None if there is no analysis. One that is an instance of another's joker is counted with that one."""
    if not result.analyses:
        return None

    def is_relevant(analysis: ltfg.Analysis) -> bool:
        if analysis.holes:
            done = filled(analysis, wanted)
            return done != analysis.frames and meaning(done) == meaning(wanted)
        sentences = map(" ".join, product(*pattern(analysis, [OVER_SPECIFIED])))
        return meaning(analysis.frames) == meaning(wanted) or any(
            meaning(wanted) in meanings(each) for each in sentences
        )

    patterns = set(map(pattern, result.analyses))
    widest = [each for each in patterns if not any(is_instance(each, other) for other in patterns)]
    is_first_right, sizes = meaning(result.frames) == meaning(wanted), [prod(map(len, each)) for each in widest]
    return Outcome(any(map(is_relevant, result.analyses)), is_first_right, len(widest), sum(sizes))


def outcomes(grammar: ltfg.Grammar, lines: Sequence[Mapping[str, Any]]) -> dict[str, list[Outcome | None]]:
    """For each stage, on every line. The standard parser reads only the first hypothesis."""
    parsers = {stage: ltfg.Parser(grammar, repair=repair, accept=0) for stage, repair in STAGES.items()}

    @cache
    def meanings(sentence: str) -> set[Hashable]:
        return {meaning(analysis.frames) for analysis in parsers["standard"].parse(sentence).analyses}

    return {
        stage: [
            outcome(
                parser.parse(line["nbest"][: 1 if stage == "standard" else None]),
                labelled_frames(line.get("frames")),
                meanings,
            )
            for line in lines
        ]
        for stage, parser in parsers.items()
    }


def in_turn(stages: Mapping[str, Sequence[Outcome | None]]) -> dict[str, list[Outcome | None]]:
    """As in the LTFG paper: a stage gets only the lines for which those before it had no analysis."""
    done, left = set[int](), dict[str, list[Outcome | None]]()
    for stage, found in stages.items():
        left[stage] = [None if at in done else each for at, each in enumerate(found)]
        done.update(at for at, each in enumerate(found) if each)
    return left


def cells(found: Sequence[Outcome | None]) -> list[str]:
    """Percentages of all lines, and then means over those with an analysis."""
    parsed = [each for each in found if each]
    relevant = sum(each.is_relevant for each in parsed)
    counts = relevant, len(parsed) - relevant, sum(each.is_first_right for each in parsed)
    sizes = [each.with_jokers for each in parsed], [each.with_instances for each in parsed]
    return [f"{100 * count / len(found):.1f}" for count in counts] + [f"{fmean(s):.2f}" if s else "" for s in sizes]


def main(name: str, *corpora: str) -> None:
    grammar = ltfg.load(name)
    results = {Path(path).stem: outcomes(grammar, [line.fields for line in read_utterances(path)]) for path in corpora}
    for title, arranged in (("In turn", in_turn), ("On every line", dict)):
        print(f"{title}:\n\n| corpus | parsing | relevant | irrelevant | first right | with jokers | with instances |")
        print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
        for corpus, stages in results.items():
            for stage, found in arranged(stages).items():
                print("|", " | ".join([corpus, stage, *cells(found)]), "|")
        print()


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
