"""Turn labelled English sentences into an N-best corpus: speak each one, add noise and recognize it."""

from __future__ import annotations

import argparse
import json
import math
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ltfg.recognizers.audio import RATE
from ltfg.recognizers.audio.recognizers import Recognizer, load_recognizer

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Audio = NDArray[np.float32]  # mono, at RATE, within [-1, 1]
    Line = dict[str, Any]

DEFAULT_SNR = (12.0, 30.0)
RECOGNIZERS = {"whisper": "openai/whisper-tiny", "sphinx": "sphinx"}
VOICES = ("en_US-ljspeech-medium", "en_US-john-medium", "en_GB-cori-high")
# A parser reads the richest input of a line, so those of an earlier recording must not outlive it.
STALE_FIELDS = ("text", "nbest", "cnet", "ctc", "lattice")


def read_sentences(path: Path, kind: str | None = None) -> list[Line]:
    """Read and check the whole input, so that a bad line is found before the slow part."""
    lines: list[Line] = []
    for number, raw in enumerate(path.read_bytes().splitlines(), 1):
        if not raw.strip():
            continue
        try:
            line = json.loads(raw)
        except ValueError as error:
            raise ValueError(f"{path}:{number}: not JSON: {error}") from None
        if isinstance(line, dict) and "text" in line:
            line.setdefault("transcript", line["text"])
        if not isinstance(line, dict) or not line.keys() >= {"id", "transcript", "frames"}:
            raise ValueError(f"{path}:{number}: expected an object with id, transcript (or text) and frames")
        if not isinstance(line["transcript"], str) or not any(map(str.isalnum, line["transcript"])):
            raise ValueError(f"{path}:{number}: transcript must be a string with words in it")
        if kind in (None, line.get("kind")):
            lines.append(line)
    if not lines:
        raise ValueError(f"{path}: no sentences" + (f" of the kind {kind}" if kind else ""))
    return lines


def read_noise(path: Path) -> Audio:
    import numpy as np

    from ltfg.recognizers.audio.sound import read_sound

    with path.open("rb") as file:
        blocks = list(read_sound(file))
    if not any(block.any() for block in blocks):
        raise ValueError(f"{path}: the noise is silent")
    return np.concatenate(blocks)


def load_voice(name: str, seed: int) -> Callable[[str], Audio]:
    import numpy as np
    import onnxruntime
    from huggingface_hub import hf_hub_download
    from piper import PiperConfig, PiperVoice
    from soxr import resample

    locale, speaker, quality = name.split("-")
    stem = f"{locale[:2]}/{locale}/{speaker}/{quality}/{name}"
    model, config = (hf_hub_download("rhasspy/piper-voices", stem + suffix) for suffix in (".onnx", ".onnx.json"))
    onnxruntime.set_seed(seed)  # Piper samples its prosody inside the model
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    voice = PiperVoice(
        session=onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"]),
        config=PiperConfig.from_dict(json.loads(Path(config).read_bytes())),
    )

    def speak(text: str) -> Audio:
        samples = np.concatenate([chunk.audio_float_array for chunk in voice.synthesize(text)])
        return np.asarray(resample(samples, voice.config.sample_rate, RATE), dtype=np.float32)

    return speak


def add_noise(speech: Audio, snr_db: float, rng: np.random.Generator, recorded: Audio | None = None) -> Audio:
    """Pad the speech and mix in pink or `recorded` noise, `snr_db` below the mean power of the unpadded speech."""
    import numpy as np

    padded = np.pad(speech, RATE // 4)
    hertz = np.fft.rfftfreq(len(padded), 1 / RATE)
    # Flat below 100 Hz, or rumble that masks no speech would take much of the power.
    spectrum = np.fft.rfft(rng.standard_normal(len(padded))) / np.sqrt(np.maximum(hertz, 100))
    noise = np.fft.irfft(spectrum, len(padded))
    if recorded is not None:
        noise = recorded.take(rng.integers(len(recorded)) + np.arange(len(padded)), mode="wrap").astype(float)
    mix = padded + noise * (speech.std() / noise.std() * 10 ** (-snr_db / 20))
    return np.asarray(0.9 * mix / np.abs(mix).max(), dtype=np.float32)


def record(
    lines: list[Line],
    recognize: Recognizer,
    snr: tuple[float, float],
    seed: int,
    noise: Audio | None = None,
    levels: Sequence[float] = (),
) -> Iterator[Line]:
    """Yield each line as it was heard. Its signal-to-noise ratio is the next of `levels`, or else drawn from `snr`."""
    import numpy as np

    rng = np.random.default_rng(seed)
    voices = {name: load_voice(name, seed) for name in VOICES}
    for number, (line, voice) in enumerate(zip(lines, cycle(VOICES))):
        snr_db = levels[number % len(levels)] if levels else round(rng.uniform(*snr), 1)
        try:
            heard = recognize(add_noise(voices[voice](line["transcript"]), snr_db, rng, noise))
        except ValueError as error:
            raise ValueError(f"{line['id']}: {error}") from error
        kept = {key: value for key, value in line.items() if key not in STALE_FIELDS}
        yield kept | {"voice": voice, "snr_db": snr_db, "nbest": heard.get("nbest", [heard])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path, help="JSON lines with id, transcript (or text) and frames")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the corpus to write")
    parser.add_argument("--seed", type=int, default=1, help="for the voices and the noise (default: %(default)s)")
    parser.add_argument("--kind", help="record only the lines with this kind")
    parser.add_argument("--noise", type=Path, help="a sound file to mix in, in place of pink noise")
    loudness = parser.add_mutually_exclusive_group()
    loudness.add_argument("--levels", type=int, nargs="+", default=(), metavar="DB", help="ratios to take in turn")
    loudness.add_argument(
        "--snr",
        type=float,
        nargs=2,
        default=DEFAULT_SNR,
        metavar=("LOW", "HIGH"),
        help="range of the signal-to-noise ratio in dB, drawn uniformly (default: %(default)s)",
    )
    parser.add_argument("--recognizer", choices=RECOGNIZERS, default="whisper", help="(default: %(default)s)")
    args = parser.parse_args()
    low, high = args.snr
    if not -math.inf < low <= high < math.inf:
        parser.error("--snr takes two finite numbers, the lower first")
    if not 0 <= args.seed < 2**31:
        parser.error("--seed must be from 0 to 2**31 - 1")
    if args.output.is_dir() or not args.output.parent.is_dir():
        parser.error("--output must name a file in an existing folder")

    os.environ.setdefault("OMP_NUM_THREADS", "1")
    try:
        lines = read_sentences(args.sentences, args.kind)
        noise = read_noise(args.noise) if args.noise else None
        recognize = load_recognizer(RECOGNIZERS[args.recognizer])
        with tempfile.TemporaryDirectory(dir=args.output.parent, prefix=".record-") as scratch:
            partial = Path(scratch, args.output.name)
            with partial.open("w", encoding="utf-8") as file:
                for done, line in enumerate(record(lines, recognize, (low, high), args.seed, noise, args.levels), 1):
                    print(json.dumps(line, ensure_ascii=False, separators=(",", ":")), file=file)
                    print(f"{done}/{len(lines)} {line['nbest'][0]['text']}", file=sys.stderr)
            partial.replace(args.output)
    except ModuleNotFoundError as error:
        sys.exit(f'{parser.prog}: {error}; run: pip install ".[record]"')
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
