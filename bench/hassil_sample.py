"""Draw sentences from Home Assistant's grammars, and label them with hassil, for `bench.hassil_cases`.

usage: python -m bench.hassil_sample FOLDER COUNT [LANGUAGE...]
"""

import gzip
import json
import random
import sys
from pathlib import Path
from typing import Any

import hassil
import home_assistant_intents
from hassil.numbers import get_rbnf_engine

from bench.hassil_cases import SUFFIX

DOMAINS = "light switch fan cover climate lock media_player vacuum valve scene script sensor binary_sensor todo"
CONTEXT = {"area": "Current Room"}


class Sampler:
    def __init__(self, language: str) -> None:
        self.language, self.draw = language, random.Random(language)
        self.intents = hassil.Intents.from_dict(home_assistant_intents.get_intents(language) or {})
        self.blocks = [block for intent in self.intents.intents.values() for block in intent.data]
        # Names are made of the grammar's own words, which is the hard case: they compete with its templates.
        texts = [text for block in self.blocks for text in block.sentence_texts]
        self.words = sorted({word for text in texts for word in text.split() if word.isalpha()}) or ["Zed"]
        self.lists: dict[str, list[Any]] = {}

    def case(self) -> dict[str, Any] | None:
        block = self.draw.choice(self.blocks)
        domain = self.draw.choice(block.requires_context.get("domain") or DOMAINS.split())
        name = self.name()
        self.lists = {"name": [{"in": name, "out": name, "context": {"domain": domain}}]}
        self.lists |= {"area": [self.name()], "floor": [self.name()]}
        text = " ".join(self.say(self.draw.choice(block.sentences).expression).split())
        if self.intents.skip_words and self.draw.random() < 0.1:
            text = " ".join([text, self.draw.choice(self.intents.skip_words)][:: self.draw.choice((1, -1))])
        entries = {"name": [(name, name, {"domain": domain})]}
        given: dict[str, Any] = {
            key: hassil.TextSlotList.from_tuples(entries.get(key) or [(values[0], values[0])], allow_template=False)
            for key, values in self.lists.items()
        }
        best = hassil.recognize_best(text, self.intents, given, intent_context=dict(CONTEXT), best_slot_name="name")
        if best is None:
            return None
        frame = {"intent": best.intent.name, "slots": {key: entity.value for key, entity in best.entities.items()}}
        return {"text": text, "lists": self.lists, "context": CONTEXT, "frames": [frame]}

    def name(self) -> str:
        parts = [self.draw.choice(("Kora", "Milo", "Zefir", "Ondo")), self.draw.choice(self.words)]
        return " ".join(parts[: self.draw.randint(1, 2)]) + self.draw.choice("aeiou")

    def say(self, part: Any) -> str:
        if isinstance(part, hassil.TextChunk):
            return part.text
        if isinstance(part, hassil.RuleReference):
            return self.say(self.intents.expansion_rules[part.rule_name].expression)
        if isinstance(part, hassil.ListReference):
            return self.value(part)
        if isinstance(part, hassil.Alternative):
            return self.say(self.draw.choice(part.items))
        items = self.draw.sample(part.items, len(part.items)) if isinstance(part, hassil.Permutation) else part.items
        return "".join(map(self.say, items))

    def value(self, reference: Any) -> str:
        if reference.list_name in self.lists:
            entry = self.lists[reference.list_name][0]
            return str(entry["in"] if isinstance(entry, dict) else entry)
        found = self.intents.slot_lists.get(reference.list_name)
        if isinstance(found, hassil.TextSlotList):
            return self.say(self.draw.choice(found.values).text_in)
        if not isinstance(found, hassil.RangeSlotList):
            return str(reference.get_inline_range()[0]) if reference.is_inline_range else self.name()
        number = self.draw.choice(list(found.get_numbers()))
        try:
            spelled = sorted(get_rbnf_engine(self.language).format_number(number).text_by_ruleset.values())
        except ValueError:
            spelled = [str(number)]
        return self.draw.choice(spelled) if self.draw.random() < 0.4 else str(number)


def main(folder: str, count: str, *languages: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for language in languages or home_assistant_intents.get_languages():
        sampler = Sampler(language)
        cases = filter(None, (sampler.case() for _ in range(int(count))))
        lines = "".join(json.dumps(case) + "\n" for case in cases)
        Path(folder, language + SUFFIX).write_bytes(gzip.compress(lines.encode()))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
