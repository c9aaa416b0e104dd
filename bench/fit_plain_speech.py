"""Write the bigram of English talk, ltfg/text/languages/en.bigrams.json. usage: python -m bench.fit_plain_speech TALK

TALK has a sentence a line. Only counts are kept of it, and a word or a pair that comes once is left out.
"""

import json
import sys
from math import log
from pathlib import Path

from bench.fitting_corpora import TOP
from ltfg.text.files import read_text
from ltfg.text.kneser_ney import Ngrams, count_ngrams
from ltfg.text.language import language
from ltfg.text.plain_speech import plain_speech
from ltfg.text.tokens import tokenize

CREDIT = "Counted from requests to an assistant in SLURP and HWU64 (CC BY 4.0) and CLINC150 (CC BY 3.0)."


def main(talk: str) -> None:
    token_of, lines = plain_speech(language("en")).token, read_text(Path(talk)).splitlines()
    model = Ngrams(count_ngrams(([token_of(token.spelling) for token in tokenize(line)] for line in lines), 2))
    base, words = model.unigrams(sorted(model.frequencies)), {}
    for word in (word for word in base if model.frequencies[word] > 1):
        often = sorted(other for other, count in model.followers[word].items() if count > 1)
        shares = {other: model.probability((word,), other, base[other]) for other in often}
        backing_off = (1 - sum(shares.values())) / (1 - sum(base[other] for other in often))
        followers = {other: max(0.1, _cost(share)) for other, share in shares.items()}
        words[word] = [_cost(base[word]), _cost(backing_off), followers]
    rows = ",\n".join(f"{json.dumps(word)}:{json.dumps(row, separators=(',', ':'))}" for word, row in words.items())
    text = f'{{"format": 1, "credit": "{CREDIT}", "words": {{\n{rows}\n}}}}\n'
    (TOP / "ltfg/text/languages/en.bigrams.json").write_text(text, encoding="utf-8")


def _cost(share: float) -> float:
    return round(-log(share), 1)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])
