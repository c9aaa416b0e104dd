"""The word error rate of the recognizer's best hypothesis, and of the first analysis."""

from ltfg.learning.evaluation.alignment import spoken_words, word_errors
from ltfg.learning.evaluation.scores import percent
from ltfg.search.results import Result
from ltfg.text.language import Language


class WordErrors:
    def __init__(self, language: Language) -> None:
        self._language, self._said, self._errors = language, 0, {"wer_before": 0, "wer_after": 0}

    def add(self, transcript: str, result: Result | None) -> None:
        """What is rejected, or means nothing, is not repaired. With no result, every word is lost."""
        heard = repaired = result.heard if result else ""
        if result and result.decision != "reject" and result.analyses and result.analyses[0].frames:
            best = result.analyses[0]
            repaired = best.heard
            for repair in reversed(best.repairs):
                # A hole offers no better words than those that were heard, and nor does the break between commands.
                if repair.meant not in ("?", ";"):
                    repaired = f"{repaired[: repair.span[0]]} {repair.meant} {repaired[repair.span[1] :]}"
        said = spoken_words(transcript, self._language)
        self._said += len(said)
        for name, text in zip(self._errors, (heard, repaired), strict=True):
            self._errors[name] += word_errors(said, spoken_words(text, self._language))

    def figures(self) -> dict[str, float]:
        return {name: percent(errors, self._said) for name, errors in self._errors.items()} if self._said else {}
