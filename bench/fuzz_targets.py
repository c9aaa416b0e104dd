"""Each reader of users' files, with samples for it, and a way to damage those. Only an LtfgError may come of it."""

import gzip
import json
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import ltfg
from ltfg.authoring.examples.reading import read_suite
from ltfg.formats.guard_files import read_guards
from ltfg.formats.loading import read_uncached
from ltfg.grammar.lists import read_lists
from ltfg.recognizers.readers.symbols import read_symbols
from ltfg.text.files import read_text

SAMPLES = Path(__file__).parent.parent / "tests" / "samples"

_ODD_VALUES: list[Any] = [
    None, True, 0, -1, 0.5, 1e308, -1e308, 5e-324, 10**30, 10**400, float("nan"), float("inf"), "", " ", "on", "0",
    "1e999", "\ud800", "\0", "<", "{", [], [[]], [None], [0, 1], ["on"], {}, [{}], {"": {}},
]  # fmt: skip
_ODD_TOKENS = [
    "", "0", "-1", "1e308", "-1e308", "1e-320", "1e999", "9" * 18, "9" * 400, "9" * 5000, "nan", "inf",
    "²", "٣", "İ", "\u0301", "\u2028", "\x0c", "\x85", '""', "[]", "()", "{}", "<>", "null", "!!int ", "&a ", "*a",
    "\n", *"\"'\\()[]{}<>|;:=*+@$#/.,\t",
]  # fmt: skip
_TOKEN = re.compile(r"\d[\d.]*|\w+|.", re.DOTALL)
_HEARD = ["turn on the hall light", "turn of a tall lights"]


class Target(NamedTuple):
    read: Callable[[Path], object]
    patterns: tuple[str, ...]
    """Of its samples."""

    def samples(self) -> list[bytes]:
        files = [file for pattern in self.patterns for file in sorted(SAMPLES.glob(pattern))]
        return [gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes() for file in files]

    def run(self, data: bytes, folder: Path) -> None:
        (folder / "input").write_bytes(data)
        with suppress(ltfg.LtfgError), warnings.catch_warnings(action="ignore"):
            self.read(folder / "input")


def furnish(folder: Path) -> None:
    """With the files that the samples name."""
    for name in ("format-1-included.ltfg", "recognizers/words.txt", "grammars/model.arpa"):
        (folder / Path(name).name).write_bytes((SAMPLES / name).read_bytes())


@cache
def _lights(repair: str = "all") -> ltfg.Parser:
    text = "intent switch = turn {state} the {room} light\nlist state = on | off\nlist room = hall | kitchen"
    return ltfg.Parser(ltfg.loads(text), repair=repair)


@cache
def _grammar_of(name: str) -> ltfg.Grammar:
    return ltfg.load(SAMPLES / name)


def _show(result: ltfg.Result) -> None:
    json.dumps(result.to_dict(), allow_nan=False)


def _utterances(path: Path, repair: str = "all") -> None:
    for utterance in islice(ltfg.read(path), 8):
        with suppress(ltfg.LtfgError):
            _show(_lights(repair).parse(utterance))


def _grammar(path: Path) -> None:
    _show(ltfg.Parser(read_uncached(path)).parse(_HEARD))


def _model(grammar: str, path: Path) -> None:
    _show(ltfg.Parser(_grammar_of(grammar), model=path).parse(_HEARD))


def _guards(path: Path) -> None:
    intents = "".join(f"intent {name} = {name} it\n" for name in ("call", "warm", "stop", "drop"))
    read_guards(path, ltfg.loads(intents + read_text(SAMPLES / "format-1-slots.ltfg")))


def _wording(path: Path) -> None:
    grammar = ltfg.loads("intent call = call home\nintent warm = warm the hall\nintent stop = stop", wording=path)
    _show(ltfg.Parser(grammar).parse("Jeeves, buzz home pronto"))


def _recognizer(format: str, *patterns: str) -> Target:
    def read(path: Path) -> None:
        _utterances(path, repair="none")  # repairs would take most of the time
        list(islice(ltfg.read(path, format, split=True), 8))

    return Target(read, tuple(f"recognizers/{pattern}" for pattern in patterns))


TARGETS = {
    "ltfg": Target(_grammar, ("format-1.ltfg", "grammars/*.ltfg", "models/*.ltfg")),
    "hassil": Target(_grammar, ("hassil.yaml", "grammars/hassil.json")),
    "rhino": Target(_grammar, ("grammars/rhino.yml",)),
    "jsgf": Target(_grammar, ("grammars/*.gram",)),
    "srgs-abnf": Target(_grammar, ("grammars/*.abnf",)),
    "srgs-xml": Target(_grammar, ("grammars/*.grxml",)),
    "nltk": Target(_grammar, ("grammars/*cfg",)),
    "arpa": Target(_grammar, ("grammars/*.arpa",)),
    "corpus": Target(_utterances, ("corpus-1.jsonl", "recognizers/own.jsonl", "fields/*.jsonl")),
    **{name: _recognizer(name, f"{name}.json") for name in ("aws", "azure", "deepgram", "google", "vosk", "watson")},
    "webspeech": _recognizer("webspeech", "webspeech.json"),
    "whisper": _recognizer("whisper", "whisper*.json"),
    "slf": _recognizer("slf", "*.slf"),
    "srilm": _recognizer("srilm", "*.mesh"),
    "openfst": _recognizer("openfst", "openfst.txt"),
    "kaldi": _recognizer("kaldi", "kaldi*"),
    "csv": _recognizer("csv", "table.*"),
    "symbols": Target(read_symbols, ("recognizers/words.txt",)),
    "lists": Target(lambda path: _show(_lights().parse(_HEARD, lists=read_lists(str(path)))), ("fields/lists.json",)),
    "guards": Target(_guards, ("*.guards.toml",)),
    "wording": Target(_wording, ("*.wording.toml",)),
    "tests": Target(lambda path: read_suite(read_text(path), path.name), ("*.tests",)),
    **{
        f"model-{name}": Target(partial(_model, f"models/{name}.ltfg"), (f"models/{name}-*.gz",))
        for name in ("classes", "sentences", "tags")
    },
}


def damaged(data: bytes, chance: Random) -> bytes:
    """With one value or token changed, since most changes to single bytes get no further than the syntax."""
    with suppress(ValueError, RecursionError):
        return json.dumps(_with_odd_value(json.loads(data), chance)).encode()
    tokens = _TOKEN.findall(data.decode(errors="replace")) or [""]
    numbers = [place for place, token in enumerate(tokens) if token[:1].isdigit()]
    place = chance.choice(numbers) if numbers and chance.random() < 0.3 else chance.randrange(len(tokens))
    start = chance.randrange(len(tokens))
    other = chance.choice([chance.choice(_ODD_TOKENS), "".join(tokens[start : start + chance.choice([1, 1, 3, 12])])])
    tokens[place : place + chance.choice([0, 1, 1, 1, 4])] = [other]
    return "".join(tokens).encode()


def _with_odd_value(value: Any, chance: Random) -> Any:
    if not isinstance(value, dict | list) or not value or chance.random() < 0.08:
        return chance.choice(_ODD_VALUES)
    key: Any = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if chance.random() < 0.08:
        del value[key]
    else:
        value[key] = _with_odd_value(value[key], chance)
    return value
