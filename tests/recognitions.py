"""A recognition of any shape as its list of hypotheses, for tests to compare."""

from pathlib import Path

import ltfg
from ltfg.recognizers.readers.recognition import read_recognition

SAMPLES = Path(__file__).parent / "samples" / "recognizers"


def hypotheses(heard, format=None):
    """A lattice's paths are listed, best first."""
    found = read_recognition(heard, format)
    if not isinstance(found, ltfg.Lattice):
        return found
    reaching = {0: [ltfg.Hypothesis("", 0.0)]}
    for arc in sorted(found.arcs, key=lambda arc: arc.source):
        timed = (ltfg.TimedWord(arc.text, *arc.times),) if arc.text and arc.times else ()
        reaching.setdefault(arc.target, []).extend(
            ltfg.Hypothesis(f"{text} {arc.text}".strip(), score + arc.score, words + timed)
            for text, score, words in reaching[arc.source]
        )
    return sorted(reaching[found.last], key=lambda each: -each.score)


def texts(heard, format=None):
    return [each.text for each in hypotheses(heard, format)]


def summary(utterances):
    """Each utterance's id, with its best text or its error."""
    return [(each.id, str(each.error) if each.error else texts(each)[0]) for each in utterances]
