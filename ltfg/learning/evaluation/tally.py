"""All that `ltfg eval` counts. Its size does not depend on the corpus's, unless every mistake is to be kept."""

from collections.abc import Sequence
from typing import Any

from ltfg.errors import LtfgError
from ltfg.learning.evaluation.acceptance import Acceptance
from ltfg.learning.evaluation.alignment import WordErrors
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.evaluation.confusions import Confusions
from ltfg.learning.evaluation.decisions import Decisions, is_up_to_the_threshold
from ltfg.learning.evaluation.scores import Scores, SlotErrors, reference
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.results import Frame, Result
from ltfg.text.language import Language


class Tally:
    def __init__(self, language: Language, most_mistakes: int | None) -> None:
        """With no limit on the mistakes, the confidences are kept too."""
        self.scored, self.parsed_wrongly, self.has_frames = 0, 0, False
        self.mistakes: list[tuple[Utterance, Result | LtfgError, Sequence[Frame]]] = []
        self.confidences: list[tuple[float, bool]] = []
        self.confusions, self._most_mistakes = Confusions(), most_mistakes
        self._scores, self._slots, self._decisions = Scores(), SlotErrors(), Decisions()
        self._acceptance, self._word_errors = Acceptance(), WordErrors(language)

    def add(self, utterance: Utterance, outcome: Result | LtfgError) -> None:
        result = None if isinstance(outcome, LtfgError) else outcome
        self.scored += 1
        wanted, transcript, labels, labelled_text = reference(utterance.fields)
        if transcript is not None:
            self._word_errors.add(transcript, result)
        if labels is not None:
            self._acceptance.add(labelled_text, labels, result.analyses[0] if result and result.analyses else None)
        if wanted is None:
            return
        self.has_frames = True
        found, confidence = (result.frames, result.to_dict()["confidence"]) if result else ([], 0.0)
        is_right = self._scores.add(wanted, found, confidence)
        self._slots.add(wanted, found)
        self._decisions.add(wanted, result)
        if result:
            self.confusions.add(wanted, result)
            self.parsed_wrongly += not is_right
        if self._most_mistakes is None and result and is_up_to_the_threshold(result):
            self.confidences.append((confidence, meaning(result.analyses[0].frames) == meaning(wanted)))
        if not is_right and (self._most_mistakes is None or (result and len(self.mistakes) < self._most_mistakes)):
            self.mistakes.append((utterance, outcome, wanted))

    def figures(self) -> dict[str, float]:
        of_frames = self._scores.figures() | self._decisions.figures() | self._slots.figures()
        figures = of_frames if self.has_frames else {"n": self.scored}
        return figures | self._acceptance.figures() | self._word_errors.figures()

    def tables(self) -> dict[str, list[dict[str, Any]]]:
        return {"thresholds": self._decisions.thresholds(), "strategies": self._decisions.strategies()}
