"""Results in words, the same wherever they are shown."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ltfg.errors import Place, printable
from ltfg.search.results import Frame, Question, Repair

REASONS = {
    "no-speech": "no words were heard",
    "partial": "the speaker has not finished",
    "no-parse": "no sentence of the grammar fits",
    "no-tags": "none of the grammar's tags was said",
    "unlikely": "this is probably no sentence of the grammar",
    "negation": "a repair would drop a negation",
    "question": "this is a question or a report, not a command",
    "retracted": "the speaker took it back",
    "out-of-range": "the grammar does not allow the number that was heard",
    "never-repaired": "this must be heard exactly",
    "guarded": "a repair decides on something that is guarded",
    "excluded": "this names something that must not be acted on",
    "inactive": "this is not active in the dialogue state",
    "open-slot": "a slot is still open",
    "unknown-name": "the grammar has no such thing",
    "unsupported": "the grammar cannot do what was said",
    "tie": "another meaning is about as likely",
    "dropped-words": "words that may matter were passed over",
    "low-confidence": "the confidence is too low to act on",
    "no-referent": "it is not clear what this refers to",
    "declined": "the speaker said no",
    "unanswered": "the reply does not answer the question",
    "unconfirmed": "the whole command has yet to be confirmed",
    "cut-short": "the search was cut short",
}
TABLE_TITLES = {
    "thresholds": "As the threshold moves",
    "strategies": "By repair strategy",
    "repairs": "The most frequent repairs",
    "intents": "The most confused intents",
    "values": "The most confused values",
}

_MOST_LISTED = 6


def question_text(question: Question) -> str:
    """The sentence to speak; or for a language that has none, one in English."""
    if question.prompt:
        return question.prompt
    if question.kind == "repeat":
        return "did you say this?"
    if question.kind == "missing":
        return f"what is the {question.slot}?"
    if question.kind == "slot" and len(question.candidates) == 1:
        return f"is the {question.slot} {some(question.candidates)}?"
    return f"which {question.slot if question.kind == 'slot' else 'intent'}: {some(question.candidates)}?"


def repair_text(repair: Repair) -> str:
    joker, meant = repair.joker, f'"{repair.meant}"'
    if joker and repair.meant == "?":
        meant = f"some {joker.category}"
    elif joker and len(joker.instances) > 1:
        meant += f" (of {some(joker.instances)})"
    if repair.strategy == "sequence":
        return "sequence: another command begins" + (f' after "{repair.heard}"' if repair.heard else "")
    if not repair.heard:
        return f"{repair.strategy}: {meant} was missing"
    return f'{repair.strategy}: "{repair.heard}" ' + (f"-> {meant}" if repair.meant else "was passed over")


def frame_text(frame: Frame) -> str:
    return f"{frame['intent']}({_fields(frame['slots'])})"


def _fields(fields: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value_text(value)}" for name, value in fields.items())


def value_text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    return f"{{{_fields(value)}}}" if isinstance(value, dict) else json.dumps(value, ensure_ascii=False)


def some(values: Sequence[Any], most: int = _MOST_LISTED) -> str:
    more = f", and {len(values) - most} more" if len(values) > most else ""
    return ", ".join(map(value_text, values[:most])) + more


def cell_text(value: Any, is_figure: bool) -> str:
    if value is None or value == "":
        return "-"
    if is_figure and isinstance(value, float):
        return f"{value:.2f}"
    return printable(value if isinstance(value, str) else value_text(value))


def frames_text(frames: Sequence[Frame]) -> str:
    return "; ".join(map(frame_text, frames)) or "nothing"


def place_text(place: Place | None) -> str:
    """Write a place as file and line. A file outside the working folder, as a bundled one is, goes by its name."""
    if place is None or not place.file:
        return ""
    path = Path(place.file)
    if path.is_absolute():
        path = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else Path(path.name)
    return str(Place(str(path), place.line))
