"""What to ask when an analysis is in doubt: the place, its candidates, and a sentence to speak."""

import re
from collections.abc import Hashable, Sequence
from typing import Any, Literal, NamedTuple

from ltfg.decisions.dialogue.memory import OpenQuestion, Option, Path, Spoken, dotted, language_of, places
from ltfg.decisions.guarded import guesses_a_guarded_intent, must_be_confirmed, must_be_confirmed_beside
from ltfg.grammar.meaning import Value, comparable
from ltfg.search.candidates import Candidate
from ltfg.search.expressions import Leaf
from ltfg.search.holes import ranked_instances
from ltfg.search.interpretation import Phrase
from ltfg.search.results import Analysis, Question
from ltfg.text.language import Language
from repair.jokers import evidence

_WORTH_OFFERING = 0.1
"""A rival's probability, as a share of the best's."""
_AS_LIKELY = 0.5
"""The same, for a repaired rival to cast doubt on another place."""
_MOST_READ_OUT = 3
"""A missing slot with more values is asked for by its name."""
_SURE_OF_THE_REST = 0.8
_NOT_ABOUT_A_PLACE = ("dropped-words", "cut-short", "unconfirmed")
_WORDLESS_PROMPTS = {"whether": "{}?", "which": "{}?", "or": " / ", "missing": "{}?", "missing_number": "{}?"}


class _Doubt(NamedTuple):
    kind: Literal["slot", "missing", "intent", "repeat"]
    candidates: list[Any]
    options: list[Option]
    frame: int | None = None
    path: Path = ()
    leaves: Sequence[Leaf] = ()
    """The words in the open place."""
    reads_all: bool = True
    """Whether the options are whole sentences."""


def question(candidates: Sequence[Candidate], analyses: Sequence[Analysis], reason: str | None = None) -> Question:
    """Return what to ask about the best analysis. The `candidates` are those of the `analyses`, in their order."""
    best, first = candidates[0], analyses[0]
    rivals = [
        candidate
        for candidate, analysis in zip(candidates[1:], analyses[1:], strict=False)
        if analysis.probability >= _WORTH_OFFERING * first.probability and not candidate.holes
        if len(analysis.frames) == len(first.frames) and comparable(analysis.frames) != comparable(first.frames)
    ]
    doubt = _about_a_hole(best, first) if best.holes else _about_a_reading(best, rivals)
    spoken, slot = Spoken(best), first.holes[0].slot if best.holes else dotted(doubt.path) or None
    # A guard may also ask because of words that came from an earlier turn.
    is_about_all = reason in _NOT_ABOUT_A_PLACE or (reason == "guarded" and not must_be_confirmed(best))
    doubts_the_rest = is_about_all or _doubts_the_rest(doubt, candidates, analyses)
    return public(
        OpenQuestion(
            kind=doubt.kind,
            slot=slot,
            candidates=doubt.candidates,
            frame=doubt.frame,
            place=_written(doubt.path) or slot,
            prompt=_prompt(doubt, slot or "", language_of(best)),
            domain=first.domain,
            sentence=spoken.sentence(),
            frames=best.frames,
            span=spoken.span(doubt.frame or 0, doubt.leaves) if doubt.leaves else None,
            options=doubt.options,
            is_yes_or_no=doubt.reads_all and len(doubt.options) == 1,
            doubts_the_rest=doubts_the_rest and not doubt.reads_all,
            was_repeated=False,
        )
    )


def public(asked: OpenQuestion) -> Question:
    kind, slot, candidates = asked["kind"], asked["slot"], asked["candidates"]
    return Question(kind, slot, candidates, asked, frame=asked["frame"], place=asked["place"], prompt=asked["prompt"])


def _about_a_hole(best: Candidate, first: Analysis) -> _Doubt:
    hole = best.holes[0][1]
    frame = next(at for at, each in enumerate(best.sentences) if any(leaf is hole for leaf in each.leaves))
    around = [path for path, filler in _places(best, frame) if any(leaf is hole for leaf in filler.leaves)]
    # A meaning may have put the value under another name than its phrase has.
    path = next((path for path in around if dotted(path) == best.holes[0][0]), ())
    values, options = list(_distinct(first.holes[0].candidates).values()), list[Option]()
    reads_all = len(values) == len(best.holes) == 1
    if reads_all or 1 < len(values) <= _MOST_READ_OUT:
        spoken, labels = Spoken(best), {comparable(value): text for text, value in ranked_instances(best, hole)[::-1]}
        start, end = spoken.span(frame, [hole])
        for label in (labels[comparable(value)] for value in values):
            text = spoken.text[:start] + label + spoken.text[end:]
            options.append(Option(label=text if reads_all else label, texts=[text], frames=None))
    return _Doubt("missing", values, options, frame, path, [hole], reads_all)


def _about_a_reading(best: Candidate, rivals: Sequence[Candidate]) -> _Doubt:
    whole = _Doubt("repeat", [], _whole_options([best]))
    # An answer about a slot would let the guess of a guarded intent pass for what was said.
    if guesses_a_guarded_intent(best) and all(_intents(each) == _intents(best) for each in rivals[:1]):
        return whole
    if not rivals:
        return _about_a_repaired_slot(best) or whole
    pairs = enumerate(zip(best.frames, rivals[0].frames, strict=True))
    frame, ours, theirs = next((at, a, b) for at, (a, b) in pairs if comparable(a) != comparable(b))
    if ours["intent"] != theirs["intent"]:
        by_intent: dict[str, Candidate] = {}
        for each in (best, *rivals):
            by_intent.setdefault(each.frames[frame]["intent"], each)
        return _Doubt("intent", [*by_intent], _whole_options([*by_intent.values()]), frame)
    name = _differing(ours["slots"], theirs["slots"])[0]
    path = (name, *_difference(ours["slots"].get(name), theirs["slots"].get(name)))
    by_value: dict[Hashable, Candidate] = {}
    for each in (best, *rivals):
        if each.frames[frame]["intent"] == ours["intent"]:
            by_value.setdefault(comparable(_at(each.frames[frame]["slots"], path)), each)
    offered = [*by_value.values()]
    values = [_at(each.frames[frame]["slots"], path) for each in offered]
    fillers = [_filler(each, frame, path) for each in offered]
    labels, leaves = [filler.text() for filler in fillers if filler], fillers[0].leaves if fillers[0] else []
    if len(_distinct(labels)) < len(offered):
        return _Doubt("slot", values, _whole_options(offered), frame, path, leaves)
    return _Doubt("slot", values, [*map(_option, offered, labels)], frame, path, leaves, reads_all=False)


def _about_a_repaired_slot(best: Candidate) -> _Doubt | None:
    """Ask to confirm the value of a repaired slot. The reply may be just another value."""
    slots = best.frames[0]["slots"] if len(best.frames) == 1 else {}
    repaired = [
        (path, filler)
        for path, filler in (_places(best, 0) if slots else ())
        if _at(slots, path) is not None and any(evidence(leaf.edge).replaces for leaf in filler.leaves)
    ]
    if not repaired:
        return None
    path, filler = max(repaired, key=lambda place: len(place[0]))
    return _Doubt("slot", [_at(slots, path)], _whole_options([best]), 0, path, filler.leaves)


def _doubts_the_rest(doubt: _Doubt, candidates: Sequence[Candidate], analyses: Sequence[Analysis]) -> bool:
    """Tell whether something is in doubt beside the open place, which an answer must not settle unheard."""
    best, path, asked = candidates[0], (doubt.frame or 0, "slots", *doubt.path), {*map(id, doubt.leaves)}
    if must_be_confirmed_beside(best, doubt.leaves):
        return True
    agreeing = first = analyses[0].probability
    for rival, analysis in zip(candidates[1:], analyses[1:], strict=False):
        is_likely = analysis.probability >= (_WORTH_OFFERING if rival.is_exact else _AS_LIKELY) * first
        if rival.frames == best.frames or _difference(best.frames, rival.frames)[: len(path)] == path:
            agreeing += analysis.probability
        elif is_likely and len(rival.frames) == len(best.frames) and not best.holes:
            return True
    rest = [leaf for leaf in best.phrase.leaves if id(leaf) not in asked and not leaf.category]
    return agreeing < _SURE_OF_THE_REST and any(evidence(leaf.edge).replaces and leaf.arcs() for leaf in rest)


def _option(candidate: Candidate, label: str) -> Option:
    return Option(label=label, texts=[Spoken(candidate).text, candidate.path.text], frames=candidate.frames)


def _whole_options(candidates: Sequence[Candidate]) -> list[Option]:
    """Offer whole sentences. Where the same words have several meanings, each is named by what only it has."""
    labels = [Spoken(each).text for each in candidates]
    if len(_distinct(labels)) < len(labels):
        names = [_names(each) for each in candidates]
        shared = set(names[0]).intersection(*names)
        own = [" ".join(name for name in each if name not in shared) for each in names]
        labels = [f"{label} ({name})" if name else label for label, name in zip(labels, own, strict=True)]
    return [*map(_option, candidates, labels)]


def _names(candidate: Candidate) -> list[str]:
    slots = [part for frame in candidate.frames for pair in frame["slots"].items() for part in pair]
    return [_in_words(str(part)) for part in (*_intents(candidate), *slots) if not isinstance(part, list | dict)]


def _prompt(doubt: _Doubt, slot: str, language: Language) -> str:
    prompts: dict[str, str] = _WORDLESS_PROMPTS | language.dialogue.get("prompts", {})
    if not doubt.options:
        is_number = bool(doubt.candidates) and all(type(value) in (int, float) for value in doubt.candidates)
        return prompts["missing_number" if is_number else "missing"].format(_in_words(slot.rpartition(".")[2]))
    *others, last = [option["label"].rstrip("?.! ") for option in doubt.options]
    return (
        prompts["which"].format(", ".join(others) + prompts["or"] + last) if others else prompts["whether"].format(last)
    )


def _in_words(name: str) -> str:
    """Return "coffee drink" for `coffeeDrink` or `coffee_drink`."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def _intents(candidate: Candidate) -> list[str]:
    return [frame["intent"] for frame in candidate.frames]


def _places(candidate: Candidate, frame: int) -> list[tuple[Path, Phrase]]:
    return [*places(candidate.sentences[frame], candidate.frames[frame]["slots"])]


def _filler(candidate: Candidate, frame: int, path: Path) -> Phrase | None:
    """Return the smallest phrase that holds the value at a path."""
    return next((filler for own, filler in _places(candidate, frame)[::-1] if path[: len(own)] == own), None)


def _differing(ours: dict[Any, Value], theirs: dict[Any, Value]) -> list[Any]:
    names = ours | theirs
    return [x for x in names if (x in ours, comparable(ours.get(x))) != (x in theirs, comparable(theirs.get(x)))]


def _difference(ours: Value, theirs: Value) -> Path:
    """Return the path to the smallest part that holds all the differences of two values."""
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        ours, theirs = dict(enumerate(ours)), dict(enumerate(theirs))
    if isinstance(ours, dict) and isinstance(theirs, dict) and len(steps := _differing(ours, theirs)) == 1:
        return (steps[0], *_difference(ours.get(steps[0]), theirs.get(steps[0])))
    return ()


def _at(value: Value, path: Path) -> Value:
    for step in path:
        parts = dict(enumerate(value)) if isinstance(value, list) else value if isinstance(value, dict) else {}
        value = parts.get(step)
    return value


def _written(path: Path) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).removeprefix(".")


def _distinct(values: Sequence[Value]) -> dict[Hashable, Value]:
    found: dict[Hashable, Value] = {}
    for value in values:
        found.setdefault(comparable(value), value)
    return found
