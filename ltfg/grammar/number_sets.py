"""Numbers as an author asks for them: cardinal or ordinal, in digits or in words."""

from dataclasses import dataclass

from ltfg.errors import GrammarError, Place
from ltfg.grammar.templates import Choice, Lowering, Option, Template
from ltfg.grammar.trees import NOWHERE, NumberRange

_LATER_RANGE = 0.05


@dataclass(frozen=True, slots=True)
class NumberSet:
    ranges: tuple[NumberRange, ...]
    """The first holds nearly all the numbers."""
    is_ordinal: bool = False
    has_digits: bool = True
    has_words: bool = True
    weight: float = 1.0
    place: Place = NOWHERE
    is_grouped: bool = False
    """Whether the words may also be digits or groups of them: "three five zero", "two forty six"."""

    def template(self, lowering: Lowering, language: str, warnings: list[tuple[str, Place]]) -> Template:
        """Returns the template of the numbers, and adds to `warnings` if the language has no words for them."""
        # CLDR's rules are slow to import, and a grammar without numbers does not need them.
        from ltfg.grammar.digit_groups import grouped_words
        from ltfg.grammar.numbers import number_words, ordinal_endings

        options, is_spelled = [], False
        for index, numbers in enumerate(self.ranges):
            weight = _LATER_RANGE if index else 1.0
            if self.has_digits:
                endings = tuple(map(Option, ordinal_endings(language))) if self.is_ordinal else ()
                digits = lowering.digits(numbers)
                options.append(Option((digits, Choice(endings)) if endings else digits, weight))
            if self.has_words and (words := number_words(numbers, language, self.is_ordinal, informal=True)):
                options.append(Option(words, weight))
                is_spelled = True
            if self.is_grouped and (groups := grouped_words(numbers, language)):
                options.append(Option(groups, weight))
        if self.has_words and not is_spelled:
            message = f"no words are known for these numbers in the language '{language}'"
            if not options:
                raise GrammarError(message, self.place)
            warnings.append((f"{message}, so only digits will match", self.place))
        return Choice(tuple(options))
