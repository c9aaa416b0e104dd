"""Speak 200 room commands, and recognize each with PocketSphinx under the exported JSGF and the exported trigram."""

import argparse
import json
import sys
import tempfile
from itertools import cycle
from pathlib import Path
from random import Random
from typing import Any

import ltfg
from corpora.record import DEFAULT_SNR, VOICES, add_noise, load_voice
from ltfg.authoring.exports import exported
from ltfg.authoring.generation.sentences import sentences
from ltfg.recognizers.audio.recognizers import Recognizer
from ltfg.text.outputs import write_atomically

COMMANDS = 200
CORPORA = {"jsgf": "room-jsgf.jsonl", "arpa": "room-trigram.jsonl"}
_LENGTHS = range(2, 13)

# Model-written and model-labelled: what is said, and a sentence of the grammar that means the same.
OUTSIDE = {
    "open up the window": "open the window",
    "just close the door": "close the door",
    "please turn on the lamp now": "turn on the lamp",
    "could you please switch off the radio for me": "switch off the radio",
    "put the vase over on the table": "put the vase on the table",
    "move the chair a bit to the left": "move the chair to the left",
    "paint the wall in blue": "paint the wall blue",
    "make the mirror a little bigger": "make the mirror bigger",
    "show me the red book": "show the red book",
    "remove chair": "remove the chair",
    "turn off television": "turn off the television",
    "go over to the piano": "go to the piano",
    "sit down on the sofa": "sit on the sofa",
    "take a look at the clock": "look at the clock",
    "where's the telephone": "where is the telephone",
    "how many candles are there here": "how many candles are there",
    "rotate the desk by ninety": "rotate the desk by ninety degrees",
    "I need to lock the cupboard": "lock the cupboard",
    "would you kindly hide the curtains": "hide the curtains",
    "okay select the round table": "select the round table",
    "delete the plant that is near the bed": "delete the plant near the bed",
    "put the cushion right next to the armchair": "put the cushion next to the armchair",
    "pick up the the yellow box": "pick up the yellow box",
    "bring the stool over to the fireplace": "bring the stool to the fireplace",
    "swap the rug and the carpet": "swap the rug with the carpet",
    "zoom on the picture": "zoom in on the picture",
    "close all of the drawers": "close all the drawers",
    "switch the lights back on": "switch the lights on",
    "hang the painting up above the bench": "hang the painting above the bench",
    "unlock the wardrobe thanks": "unlock the wardrobe",
}


def commands(grammar: ltfg.Grammar, seed: int) -> list[dict[str, Any]]:
    """Those inside the grammar are drawn by its weights, all differ, and have one meaning."""
    strict, lines = ltfg.Parser(grammar, repair="none", accept=0), dict[str, dict[str, Any]]()
    for said, meant in OUTSIDE.items():
        if strict.parse(said).analyses or not (frames := strict.parse(meant).frames):
            raise ValueError(f"'{said}' must be outside the grammar, and '{meant}' inside it")
        lines[said] = {"kind": "outside", "transcript": said, "frames": frames}
    drawn = sentences(grammar.compiled, seed)
    while len(lines) < COMMANDS:
        text, frames, *_ = next(drawn)
        if len(text.split()) in _LENGTHS and [each.frames for each in strict.parse(text).analyses] == [frames]:
            lines[text] = {"kind": "inside", "transcript": text, "frames": frames}
    shuffled = Random(seed).sample(list(lines.values()), COMMANDS)
    return [{"id": f"room-{number}", **line} for number, line in enumerate(shuffled, 1)]


def decoder(export: str, form: str) -> Recognizer:
    from ltfg.recognizers.audio.sphinx import Sphinx

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, f"room.{form}").write_text(export, encoding="utf-8")
        return Sphinx(Path(folder))


def record(folder: Path, seed: int) -> None:
    import numpy as np

    grammar = ltfg.load("room")
    decoders = {form: decoder(exported(grammar.compiled, form).text, form) for form in CORPORA}
    rng, voices = np.random.default_rng(seed), {name: load_voice(name, seed) for name in VOICES}
    texts = dict.fromkeys(CORPORA, "")
    for line, voice in zip(commands(grammar, seed), cycle(VOICES)):
        snr_db = round(rng.uniform(*DEFAULT_SNR), 1)
        audio = add_noise(voices[voice](line["transcript"]), snr_db, rng)
        for form, recognize in decoders.items():
            heard: dict[str, Any] = line | {"voice": voice, "snr_db": snr_db} | recognize(audio)
            texts[form] += json.dumps(heard, separators=(",", ":")) + "\n"
            print(f"{line['id']} {form}: {heard['nbest'][0]['text']}", file=sys.stderr)
    for form, name in CORPORA.items():
        write_atomically(folder / name, texts[form].encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent, help="where the two corpora go")
    parser.add_argument("--seed", type=int, default=1, help="for sentences, voices and noise (default: %(default)s)")
    args = parser.parse_args()
    if not args.folder.is_dir() or not 0 <= args.seed < 2**31:
        parser.error("--folder must exist, and --seed must be from 0 to 2**31 - 1")
    try:
        record(args.folder, args.seed)
    except ModuleNotFoundError as error:
        sys.exit(f'{parser.prog}: {error}; run: pip install ".[record]"')
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
