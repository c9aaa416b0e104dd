"""Results from sound, with and without rescoring, and how long they take.

The signal-to-noise ratio is over the whole clip, silence included. The weight of the rescoring was chosen on the
benchmark's own clips.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np

import ltfg
from corpora.record import VOICES, add_noise, load_voice
from ltfg.grammar.lists import read_lists
from ltfg.learning.evaluation.comparison import meaning
from ltfg.recognizers.audio import RATE
from ltfg.recognizers.audio.recognizers import load_recognizer
from ltfg.recognizers.audio.sound import Samples, read_sound
from ltfg.recognizers.utterances import read_utterances


def samples_of(path: Path) -> Samples:
    with path.open("rb") as file:
        return np.concatenate(list(read_sound(file)))


def clips(corpus: Path, count: int | None) -> Iterator[tuple[Mapping[str, Any], Samples]]:
    folder = corpus.with_suffix("")
    voices = [] if folder.is_dir() else [load_voice(name, 1) for name in VOICES]
    for line, speak in zip(islice(read_utterances(corpus), count), cycle(voices or [None]), strict=False):
        yield line, speak(line["transcript"]) if speak else samples_of(folder / f"{line.id}.flac")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("grammar")
    options.add_argument("corpus", type=Path, help="X.jsonl, beside X/ID.flac; or else Piper speaks its transcripts")
    options.add_argument("-n", type=int, help="only the first lines")
    options.add_argument("--lists")
    options.add_argument("--recognizer", default="whisper")
    options.add_argument("--snr", type=float, nargs="+", default=[None], help="add noise, at each of these in dB")
    options.add_argument("--noise", type=Path, help="a recording of noise; by default it is pink")
    given = options.parse_args()

    grammar, lists = ltfg.load(given.grammar), read_lists(given.lists)
    forced, deciding = ltfg.Parser(grammar, lists=lists, accept=0), ltfg.Parser(grammar, lists=lists)
    recognize = load_recognizer(given.recognizer, grammar.language)
    noise, spoken = given.noise and samples_of(given.noise), list(clips(given.corpus, given.n))
    commands = sum(bool(line["frames"]) for line, _ in spoken)
    print(f"{commands} commands, {len(spoken) - commands} others")
    print("dB\trescored\tforced: right\taccepted: right\twrong\tCPU time / sound")
    for snr in given.snr:
        counts, rng = Counter[tuple[bool, str]](), np.random.default_rng(1)
        busy, seconds = {False: 0.0, True: 0.0}, 0.0
        for line, clean in spoken:
            samples, wanted = clean if snr is None else add_noise(clean, snr, rng, noise), meaning(line["frames"])
            start = time.process_time()
            heard = recognize(samples)
            inputs, seconds = time.process_time() - start, seconds + len(samples) / RATE
            for rescores, fields in ((False, dict(heard)), (True, heard)):
                start = time.process_time()
                counts[rescores, "forced"] += bool(wanted) and meaning(forced.parse(fields).frames) == wanted
                busy[rescores] += inputs + time.process_time() - start
                if frames := deciding.parse(fields).frames:
                    counts[rescores, "right" if meaning(frames) == wanted else "wrong"] += 1
        for rescores, spent in busy.items():
            figures = [counts[rescores, name] for name in ("forced", "right", "wrong")]
            print("clean" if snr is None else snr, rescores, *figures, f"{spent / seconds:.2f}", sep="\t", flush=True)


if __name__ == "__main__":
    main()
