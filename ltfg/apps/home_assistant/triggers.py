"""The sentences that start Home Assistant's automations."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import hassil
from hassil.errors import HassilError
from hassil.parser import ParseError
from hassil.sample import sample_expression

from ltfg.text.tokens import tokenize

_MOST_WORDINGS = 64
"""Of one template. The rest are still matched as they were heard."""


class Triggers:
    def __init__(self, templates: Sequence[str], language: str) -> None:
        self.sentences: list[str] = []
        """The wordings of the templates, without their wildcards."""
        usable, wildcards = list[str](), set[str]()
        for template in templates:
            # Home Assistant cannot match a template that hassil cannot read, so it starts nothing.
            with suppress(HassilError, ParseError, ValueError, AssertionError):
                sentence = hassil.parse_sentence(template)
                blank = hassil.TextSlotList.from_strings([""], allow_template=False)
                lists: dict[str, hassil.SlotList] = dict.fromkeys(sentence.list_names(), blank)
                wordings = islice(sample_expression(sentence.expression, lists), _MOST_WORDINGS)
                self.sentences += [each for each in wordings if any(map(str.isalnum, each)) and tokenize(each)]
                usable.append(template)
                wildcards.update(lists)
        self._intents = hassil.Intents.from_dict(
            {
                "language": language,
                "intents": {"Trigger": {"data": [{"sentences": usable}]}},
                "lists": {name: {"wildcard": True} for name in wildcards},
            }
        )

    def match(self, text: str) -> bool:
        return hassil.recognize(text, self._intents) is not None
