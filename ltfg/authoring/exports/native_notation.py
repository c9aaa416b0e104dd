"""Names, words, features and meanings, as the `.ltfg` format writes them."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from ltfg.grammar.features import Feature
from ltfg.grammar.meaning import Constant, ContextValue, Expression, Meaning, Operation, Record, SlotValue, Value
from ltfg.grammar.trees import NumberRange

_NAME = re.compile(r"[^\W\d]\w*([-.]\w+)*")
_VALUE = re.compile(r"\w+([-.]\w+)*")
_SPECIAL = re.compile(r"""[()\[\]{}<>|;*+@"#=:/]""")


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text))


def quoted(text: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", text.replace("\n", " ")) + '"'


def name_or_quoted(text: str) -> str:
    return text if is_name(text) else quoted(text)


def plain(text: str, is_first: bool, is_last: bool) -> str:
    """Write text for a template. A space at either end of an alternative counts only in quotes."""
    text = re.sub(r"\s+", " ", text)
    is_exposed = (is_first and text.startswith(" ")) or (is_last and text.endswith(" "))
    return quoted(text) if is_exposed or _SPECIAL.search(text) or text.endswith("-") else text


def features(given: Sequence[Feature]) -> str:
    def one(name: str, values: frozenset[str], variable: str) -> str:
        shown = "|".join(value if _VALUE.fullmatch(value) else quoted(value) for value in sorted(values))
        return f"{name}={variable or shown}" if variable or values else f"once {name}"

    return f"[{', '.join(one(*feature) for feature in given)}]" if given else ""


def digits(numbers: NumberRange, form: str) -> str:
    """The right side of a `number` statement. `form` is its last word, if any."""
    low, high, step = numbers.low, numbers.high, numbers.step
    if numbers.has_any_fraction:
        return f"{low}..{high} decimal {form}".strip()
    if numbers.fractions:
        # A range with fractions ends just short of the next whole number, which the format cannot say.
        return f"{low}..{high + 1} step {min(map(Decimal, numbers.fractions))} {form}".strip()
    return f"{low}..{high}{f' step {step}' * (step > 1)} {form}".strip()


class Meanings:
    """Writes meanings, and notes what the format has no way to say."""

    def __init__(self, context: Mapping[str, Value]) -> None:
        self.context = context
        self.lost: dict[str, None] = {}

    def written(self, meaning: Meaning, with_intent: bool) -> str:
        fields = self.fields(meaning.slots)
        if meaning.intent and with_intent:
            return f" -> {self.name(meaning.intent)}({fields})"
        if fields:
            return f" -> ({fields})"
        value = meaning.value and self._expression(meaning.value)
        return f" -> {value}" if value else ""

    def name(self, text: str) -> str:
        """Write a name for a place where quotes cannot stand."""
        if is_name(text):
            return text
        name = "_" + re.sub(r"\W", "_", text)
        self.lost[f"'{text}' is no name in this format, and becomes {name}"] = None
        return name

    def fields(self, fields: Iterable[tuple[str, Expression]]) -> str:
        values = [(name, self._expression(expression)) for name, expression in fields]
        return ", ".join(f"{self.name(name)}={value}" for name, value in values if value)

    def _expression(self, expression: Expression, is_operand: bool = False) -> str:
        """Write an expression, or "" if it gives no value."""
        match expression:
            case Constant(value):
                return self._constant(value)
            case SlotValue(name):
                return self.name(name)
            case ContextValue(key):
                if key not in self.context:
                    self.lost[f"a slot that takes '{key}' from the context is left empty; give --context {key}=…"] = (
                        None
                    )
                return self._constant(self.context.get(key))
            case Record(fields):
                return f"{{{self.fields(fields)}}}"
            case Operation(sign, left, right):
                text = f"{self._expression(left, True)} {sign} {self._expression(right, True)}"
                return f"({text})" if is_operand else text

    def _constant(self, value: Value) -> str:
        if value is None or isinstance(value, bool):
            return "" if value is None else str(value).lower()
        if isinstance(value, int | float):
            text = f"{Decimal(repr(value)):f}"
            return text + ".0" * (isinstance(value, float) and "." not in text)
        if isinstance(value, dict) and any(each is not None for each in value.values()):
            return f"{{{self.fields((str(key), Constant(each)) for key, each in value.items())}}}"
        if not isinstance(value, str):
            self.lost["a value that is a list, or an empty record, becomes its JSON text"] = None
        return quoted(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
