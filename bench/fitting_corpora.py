"""The corpora that the costs and the confidence are fitted on. `corpora/room.jsonl` is kept out, as a test."""

from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[1]


class Corpus(NamedTuple):
    group: str
    grammar: str | Path
    file: Path
    lists: Path | None = None
    is_other_talk: bool = False
    is_worded: bool = False
    """Whether it has the lines of `wording/dev.jsonl`, in their order."""


def corpora(data: Path) -> list[Corpus]:
    home, lists, own = data / "hassil/en.json.gz", data / "home/lists.json", TOP / "corpora"
    coffee = ("whisper-tiny.jsonl", "sphinx.jsonl", "wav2vec2.jsonl.gz")
    return [
        *(Corpus("home", home, data / f"home/{name}.jsonl", lists) for name in ("whisper-tiny", "sphinx", "clean")),
        *(Corpus("coffee", "coffee", data / "coffee" / name) for name in coffee),
        *(Corpus("car", own / f"{name}.ltfg", own / f"{name}.jsonl") for name in ("car", "drive")),
        Corpus("room", "room", own / "furniture.jsonl"),
        Corpus("home", home, data / "dstc2/train.nbest.jsonl.gz", lists, is_other_talk=True),
        Corpus("coffee", "coffee", own / "drive.jsonl", is_other_talk=True),
    ]


def worded_corpora(data: Path, spoken: list[Path]) -> list[Corpus]:
    """Return those in people's own wording, and the near misses. The costs of sounds are not fitted on these."""
    dev, lists, own = data / "wording/dev.jsonl", data / "wording/lists.json", TOP / "corpora"
    found = [Corpus("home", each, dev, lists, is_worded=True) for each in ("hass:en", data / "hassil/en.json.gz")]
    found += [Corpus("home", "hass:en", file, lists) for file in spoken]
    for grammar in sorted(own.glob("wording/*.ltfg")):
        near = own / f"near-misses/{'wording-car' if grammar.stem == 'car' else grammar.stem}.jsonl"
        found += [Corpus(f"worded {grammar.stem}", grammar, file) for file in (grammar.with_suffix(".jsonl"), near)]
    found += [Corpus("car", own / f"{name}.ltfg", own / f"near-misses/{name}.jsonl") for name in ("car", "drive")]
    found.append(Corpus("room", "room", own / "near-misses/room.jsonl"))
    return [*found, Corpus("home", "hass:en", own / "near-misses/home.jsonl", data / "home/lists.json")]
