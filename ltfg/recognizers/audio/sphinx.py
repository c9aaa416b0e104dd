"""PocketSphinx, with its N best."""

from itertools import islice
from pathlib import Path
from typing import Any

from pocketsphinx import Decoder

from ltfg.errors import LtfgError, Place
from ltfg.recognizers.audio import N_BEST, RATE
from ltfg.recognizers.audio.sound import Samples

_PARTS = {
    "hmm": ("mdef", "*/mdef"),
    "dict": ("*.dict", "*.dic"),
    "lm": ("*.lm.bin", "*.lm", "*.arpa"),
    "jsgf": ("*.jsgf", "*.gram"),
}
# At the default beams, the lattice of one command under a large grammar can take minutes to build.
_NARROW_SEARCH = {"bestpath": False, "beam": 1e-35, "pbeam": 1e-35, "wbeam": 1e-15, "maxhmmpf": 3000}


class Sphinx:
    def __init__(self, folder: Path | None = None) -> None:
        """What the folder lacks is the stock English model's."""
        parts = _parts_in(folder) if folder else {}
        try:
            search = _NARROW_SEARCH if "jsgf" in parts else {}
            self._decoder = Decoder(samprate=RATE, loglevel="FATAL", **parts, **search)
        except RuntimeError:
            problem = "PocketSphinx cannot load this; is every word of the grammar in its dictionary?"
            raise LtfgError(problem, Place(str(folder or "sphinx"))) from None

    def __call__(self, samples: Samples) -> dict[str, Any]:
        self._decoder.start_utt()
        self._decoder.process_raw((samples.clip(-1, 1) * 32767).astype("int16").tobytes(), full_utt=True)
        self._decoder.end_utt()
        # The N-best search need not start with the best path, and repeats texts that differ only in timing.
        paths = [self._decoder.hyp(), *islice(self._decoder.nbest() or (), 50 * N_BEST)]
        texts = list(dict.fromkeys(path.hypstr for path in paths if path is not None))
        return {"nbest": [{"text": text} for text in texts[:N_BEST] or [""]]}


def _parts_in(folder: Path) -> dict[str, str]:
    parts = {}
    for part, patterns in _PARTS.items():
        # The stock folder also has a language model of phones.
        found = sorted(path for pattern in patterns for path in folder.glob(pattern) if "-phone." not in path.name)
        if found[1:]:
            raise LtfgError(f"PocketSphinx takes one of {found[0].name} and {found[1].name}", Place(str(folder)))
        if found:
            parts[part] = str(found[0].parent if part == "hmm" else found[0])
    if parts.keys() >= {"lm", "jsgf"}:
        raise LtfgError("PocketSphinx takes a language model or a JSGF grammar, not both", Place(str(folder)))
    if not parts:
        raise LtfgError("this folder has no config.json, and no model of PocketSphinx", Place(str(folder)))
    return parts
