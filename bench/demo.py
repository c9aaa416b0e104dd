"""`make demo`: a few repairs from the bundled corpus, and its accuracy with and without them."""

from itertools import islice
from pathlib import Path

import ltfg
from bench.strategies import percent_correct
from ltfg.apps.commands.terminal import show_result
from ltfg.recognizers.utterances import read_utterances

CORPUS = Path(__file__).resolve().parents[1] / "corpora" / "coffee.jsonl"
SHOWN = 4


def main() -> None:
    grammar = ltfg.load("coffee")
    parser = ltfg.Parser(grammar)
    print("Coffee orders in synthetic voices and noise, as Whisper tiny heard them. The first few with two repairs:\n")
    results = ((parser.parse(utterance.fields), utterance) for utterance in read_utterances(CORPUS))
    repaired = (pair for pair in results if pair[0].analyses and len(pair[0].analyses[0].repairs) > 1)
    for result, utterance in islice(repaired, SHOWN):
        show_result(result, utterance, is_named=True, expected=utterance.fields["frames"])
    print("Orders wholly right, as a forced choice:")
    for title, repair in (("without repair", "none"), ("with repair", "all")):
        print(f"  {title:<16}{percent_correct(ltfg.Parser(grammar, repair=repair, accept=0), CORPUS):5.1f}%")


if __name__ == "__main__":
    main()
