"""How many sentences come out as hassil reads them. usage: python -m bench.hassil_cases FOLDER [LANGUAGE...]

The folder has LANGUAGE.cases.jsonl.gz, whose frames are hassil's. The grammar is LANGUAGE.json.gz beside it, or else
hass:LANGUAGE.
"""

import sys
from pathlib import Path

import ltfg
from ltfg.learning.evaluation.scores import Scores
from ltfg.recognizers.utterances import read_utterances

SUFFIX = ".cases.jsonl.gz"


def main(folder: str, *languages: str) -> None:
    everything = Scores()
    for language in languages or sorted(path.name.removesuffix(SUFFIX) for path in Path(folder).glob(f"*{SUFFIX}")):
        grammar = Path(folder, f"{language}.json.gz")
        parser, scores = ltfg.Parser(ltfg.load(grammar if grammar.exists() else f"hass:{language}")), Scores()
        for utterance in read_utterances(Path(folder, language + SUFFIX)):
            result, wanted = parser.parse(utterance.fields), utterance.fields["frames"]
            everything.add(wanted, result.frames, result.confidence)
            if not scores.add(wanted, result.frames, result.confidence):
                print(f"  {utterance.fields['text']!r}: hassil {wanted}, ltfg {result.frames or result.reason}")
        print(f"{language}: {scores.figures()['exact']}% of {scores.figures()['n']}", flush=True)
    print(f"all: {everything.figures()['exact']}% of {everything.figures()['n']}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
