"""What to ask when an analysis is in doubt, and how the answer completes it."""

from collections.abc import Sequence

from ltfg.decisions.edits import shared_start
from ltfg.decisions.guarded import guesses_a_guarded_intent
from ltfg.search.candidates import Candidate
from ltfg.search.expressions import Leaf
from ltfg.search.results import Analysis, Frame, Question
from ltfg.text.tokens import tokenize
from repair.jokers import evidence

_WORTH_OFFERING = 0.1
"""A rival's probability, as a share of the best's."""


def question(candidates: Sequence[Candidate], analyses: Sequence[Analysis]) -> Question:
    """Return what to ask about the best analysis. The `candidates` are those of the `analyses`, in their order."""
    best, first = candidates[0], analyses[0]
    if best.holes:
        return Question("missing", first.holes[0].slot, first.holes[0].candidates, _around(best, [best.holes[0][1]]))
    rivals = [
        (candidate, analysis.frames)
        for candidate, analysis in zip(candidates[1:], analyses[1:], strict=False)
        if analysis.probability >= _WORTH_OFFERING * first.probability and not candidate.holes
        if len(analysis.frames) == len(first.frames)
    ]
    # An answer about a slot would let the guess of a guarded intent pass for what was said.
    if guesses_a_guarded_intent(best) and all(_intents(x) == _intents(first.frames) for _, x in rivals[:1]):
        return Question("repeat", None, [])
    if not rivals:
        return _about_a_repaired_slot(best) or Question("repeat", None, [])
    place = next(place for place, frame in enumerate(first.frames) if frame != rivals[0][1][place])
    frames = [first.frames[place], *(frames[place] for _, frames in rivals)]
    ours, theirs = frames[:2]
    if ours["intent"] != theirs["intent"]:
        intents = list(dict.fromkeys(frame["intent"] for frame in frames))
        return Question("intent", None, intents, _in_common(best, rivals[0][0]))
    slot = next(
        name for name in ours["slots"] | theirs["slots"] if ours["slots"].get(name) != theirs["slots"].get(name)
    )
    values = [frame["slots"].get(slot) for frame in frames if frame["intent"] == ours["intent"]]
    fillers = [filler.leaves for name, filler in best.phrase.fillers if name == slot and filler.leaves]
    around = _around(best, fillers[0]) if len(fillers) == 1 else _in_common(best, rivals[0][0])
    return Question("slot", slot, list({repr(value): value for value in values}.values()), around)


def _intents(frames: Sequence[Frame]) -> list[str]:
    return [frame["intent"] for frame in frames]


def _about_a_repaired_slot(best: Candidate) -> Question | None:
    """Ask to confirm the value of a repaired slot. Unlike after `repeat`, the reply may be just another value."""
    for slot, filler in best.phrase.fillers if len(best.frames) == 1 else ():
        if slot in best.frames[0]["slots"] and any(evidence(leaf.edge).replaces for leaf in filler.leaves):
            return Question("slot", slot, [best.frames[0]["slots"][slot]], _around(best, filler.leaves))
    return None


def completed(asked: Question, answer: str) -> str:
    """Return the sentence in doubt with the answer in its open place. Words that the answer repeats come once."""
    before, after = asked._around
    said = [token.spelling for token in tokenize(answer)]
    head, tail = (tuple(token.spelling for word in side for token in tokenize(word)) for side in (before, after))
    if len(head) == len(before):
        repeated = max(count for count in range(len(head) + 1) if list(head[len(head) - count :]) == said[:count])
        before = before[: len(before) - repeated]
    if len(tail) == len(after):
        after = after[max(count for count in range(len(tail) + 1) if list(tail[:count]) == said[len(said) - count :]) :]
    return " ".join([*before, answer, *after])


def _words(leaves: Sequence[Leaf]) -> tuple[str, ...]:
    return tuple(leaf.meant for leaf in leaves if not leaf.category)


def _around(candidate: Candidate, open_leaves: Sequence[Leaf]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    leaves = candidate.phrase.leaves
    first = next(place for place, leaf in enumerate(leaves) if leaf is open_leaves[0])
    return _words(leaves[:first]), _words(leaves[first + len(open_leaves) :])


def _in_common(best: Candidate, rival: Candidate) -> tuple[tuple[str, ...], tuple[str, ...]]:
    ours, theirs = _words(best.phrase.leaves), _words(rival.phrase.leaves)
    before = shared_start(ours, theirs)
    return before, shared_start(ours[len(before) :][::-1], theirs[len(before) :][::-1])[::-1]
