"""How inputs, values and expectations are written. Whatever is written here reads back the same."""

import json
import re
from collections.abc import Mapping

from ltfg.authoring.examples.example import Accepted, Expectation, PhraseValue
from ltfg.grammar.meaning import Value
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.results import Frame

_PLAIN_NAME = re.compile(r"[^\W\d][\w.-]*")


def written_hypothesis(hypothesis: Hypothesis) -> str:
    text = hypothesis.text
    is_plain = text and text == text.strip() and text.isprintable() and not re.search('^"|[#@]', text)
    score = "" if hypothesis.score is None else f" @{float(hypothesis.score)!r}"
    return (text if is_plain else written_value(text)) + score


def written_expectation(expectation: Expectation) -> str:
    if isinstance(expectation, Accepted):
        return "; ".join(map(_frame, expectation.frames)) or "nothing"
    if isinstance(expectation, PhraseValue):
        return written_value(expectation.value)
    return f"{expectation.decision} {expectation.reason or ''}".rstrip()


def written_fields(fields: Mapping[str, Value]) -> str:
    return ", ".join(f"{written_name(str(name))}={written_value(value)}" for name, value in fields.items())


def written_name(name: str) -> str:
    return name if _PLAIN_NAME.fullmatch(name) else written_value(name)


def written_value(value: Value) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(written_value, value))}]"
    if isinstance(value, Mapping):
        return f"{{{written_fields(value)}}}"
    return escaped(json.dumps(value, ensure_ascii=False))


def escaped(text: str) -> str:
    """Write with JSON's escapes each character that a terminal or an editor would not show as it is."""
    return "".join(each if each.isprintable() else json.dumps(each)[1:-1].replace("\x7f", r"\u007f") for each in text)


def _frame(frame: Frame) -> str:
    return f"{written_name(frame['intent'])}({written_fields(frame['slots'])})"
