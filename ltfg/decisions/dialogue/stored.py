"""A conversation's state as it is stored, and checking one that comes from outside."""

import json
from collections.abc import Mapping
from types import UnionType
from typing import Any, Literal, TypedDict, cast, get_args, get_origin, get_type_hints, is_typeddict

from ltfg.decisions.dialogue.memory import OpenQuestion, Sentence
from ltfg.errors import InputError
from ltfg.limits import TOO_DEEP
from ltfg.text.json_values import is_too_deep

FORMAT = 1

_KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


class StoredState(TypedDict):
    format: int
    accepted: list[Sentence]
    """The commands of the last accepted utterance."""
    domain: str
    """The name of their grammar, where a parser has several."""
    question: OpenQuestion | None


def checked_state(state: object) -> StoredState:
    """Return a copy of a state, or raise an `InputError` that names the field at fault."""
    if not isinstance(state, Mapping) or type(state.get("format")) is not int:
        raise InputError(f'a conversation\'s state is an object with "format": {FORMAT}')
    if state["format"] != FORMAT:
        raise InputError(f"this conversation's state has a format that this ltfg cannot read; it reads {FORMAT}")
    try:
        text = json.dumps(
            {"accepted": [], "domain": "", "question": None, **state}, allow_nan=False, ensure_ascii=False
        )
        text.encode()
    except (TypeError, ValueError, RecursionError):
        raise InputError("a conversation's state must be plain JSON") from None
    if is_too_deep(text):
        raise InputError(f"this conversation's state is {TOO_DEEP}")
    copy = cast(StoredState, json.loads(text))
    _check(copy, StoredState, "state")
    if asked := copy["question"]:
        if asked["span"] is not None and len(asked["span"]) != 2:
            raise InputError("'state.question.span' must be a start and an end")
        if not all(each["texts"] for each in asked["options"]) or (asked["is_yes_or_no"] and not asked["options"]):
            raise InputError("'state.question.options' lacks a sentence")
    return copy


def _check(value: Any, shape: Any, place: str) -> None:
    origin, parts = get_origin(shape), get_args(shape)
    if shape is Any or (origin is UnionType and value is None):
        return
    if origin is UnionType:
        _check(value, parts[0], place)
    elif origin is Literal:
        if value not in parts:
            raise InputError(f"'{place}' must be one of {', '.join(parts)}")
    elif type(value) is not (kind := dict if is_typeddict(shape) else origin or shape):
        raise InputError(f"'{place}' must be {_KINDS[kind]}")
    elif is_typeddict(shape):
        for name, part in get_type_hints(shape).items():
            if name not in value:
                raise InputError(f"'{place}' lacks '{name}'")
            _check(value[name], part, f"{place}.{name}")
    elif origin is list:
        for index, each in enumerate(value):
            _check(each, parts[0], f"{place}[{index}]")
