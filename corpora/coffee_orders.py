"""Print random coffee orders as JSON lines of `id`, `transcript` and `frames`, for record.py to speak.

The intent, slot names and values are those of Picovoice's speech-to-intent-benchmark (Apache-2.0).
"""

from __future__ import annotations

import argparse
import json
import random

OPENINGS = ["brew", "can I get", "can I have", "I want", "get me", "give me", "I'd like", "make me", "may I have"]
DRINKS = [
    *("americano", "cappuccino", "espresso", "latte", "mocha", "iced mocha"),
    *(f"{kind}coffee" for kind in ("", "drip ", "house ", "iced ")),
]
MODIFIERS = {
    "size": ["small", "medium", "large", *(f"{n} ounce" for n in ("eight", "twelve", "sixteen", "twenty"))],
    "roast": [f"{shade} roast" for shade in ("light", "medium", "dark")],
    "numberOfShots": [f"{count} shot" for count in ("single", "double", "triple")],
}
AMOUNTS = ["", "a little bit of ", "a bit of ", "some ", "a lot of ", "lots of "]
MILKS = ["milk", "skim milk", "whole milk", "soy milk", "almond milk", "cream"]
EXTRAS = {
    "milkAmount": [amount + milk for milk in MILKS for amount in AMOUNTS],
    "sugarAmount": [amount + sugar for sugar in ("sugar", "brown sugar", "sweetener") for amount in AMOUNTS],
}


def draw_slots(options: dict[str, list[str]], rng: random.Random) -> dict[str, str]:
    """Fill each slot with probability one half, in random order."""
    names = rng.sample(list(options), len(options))
    return {name: rng.choice(options[name]) for name in names if rng.random() < 0.5}


def draw_order(rng: random.Random) -> tuple[str, dict[str, str]]:
    """Return an order's words and its slots."""
    drink = {**draw_slots(MODIFIERS, rng), "coffeeDrink": rng.choice(DRINKS)}
    extras = draw_slots(EXTRAS, rng)
    phrase = " ".join(drink.values())
    article = "an" if phrase[0] in "aeiou" else "a"  # in this vocabulary the first letter gives the first sound
    text = f"{rng.choice(OPENINGS)} {article} {phrase}"
    if extras:
        text += " with " + " and ".join(extras.values())
    return text, drink | extras


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=100, help="number of orders (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="also part of each id (default: %(default)s)")
    args = parser.parse_args()
    rng = random.Random(args.seed)
    for index in range(args.n):
        text, slots = draw_order(rng)
        frames = [{"intent": "orderDrink", "slots": slots}]
        print(json.dumps({"id": f"coffee-{args.seed}-{index:03}", "transcript": text, "frames": frames}))


if __name__ == "__main__":
    main()
