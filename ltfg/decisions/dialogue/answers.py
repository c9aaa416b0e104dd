"""Understanding the reply to a question. Whatever it settles on is parsed again as a whole sentence."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from ltfg.decisions.decision import Verdict
from ltfg.decisions.dialogue.memory import OpenQuestion, Option, Spoken, is_free_text
from ltfg.decisions.dialogue.turns import (
    MOST_PLACES,
    Turn,
    best_of,
    filled,
    fills,
    is_bare,
    is_near,
    wording_of,
    words_of,
)
from ltfg.decisions.guarded import needed_confidence
from ltfg.decisions.questions import public
from ltfg.decisions.report import report
from ltfg.grammar.meaning import comparable
from ltfg.search.candidates import Candidate
from ltfg.search.results import Analysis, DerivedTree, Hole, Result
from ltfg.search.stages import Ranking
from ltfg.text.tokens import tokenize
from repair.jokers import evidence
from repair.spontaneous import occurrences

_Choice = int | Literal["declined", "retracted", "unanswered"]
"""The number of an option, or the reason for taking none."""

_POLITE = ("courtesies", "filled_pauses", "dialogue.thanks")
_LEADING = (*_POLITE, "dialogue.yes", "dialogue.no", "dialogue.lead_ins", "corrections")
_Form = tuple[Sequence[str], Sequence[str]]
"""The lists whose phrases are taken off a reply's start, and off its end."""
_FORMS: list[_Form] = [(_POLITE, _POLITE), (_LEADING, _POLITE), (_LEADING, (*_POLITE, "dialogue.ones"))]
_FINAL = ("excluded", "inactive", "never-repaired", "out-of-range")
"""The refusals of a completed sentence that are told as they are, since asking again would not help."""


def answer(asked: OpenQuestion, turn: Turn, alone: Verdict) -> Verdict | Result:
    """Return the verdict on the sentence that a reply completes, or the result of one that completes none.

    `alone` is the verdict on the reply as a new command."""
    if not turn.paths:
        return _again(asked, turn)
    command, choice = best_of(alone), _choice(asked, turn, turn.text)
    # "Stop" gives up a question, but first of all it is a command, if the grammar has it.
    if alone.reason == "excluded" or (choice == "retracted" and command and command.is_exact):
        return alone
    is_sure_command = command is not None and alone.decision == "accept" and not is_bare(command)
    # Some command can be made of any words, so a doubtful one must have its verb as it was heard.
    is_command = command is not None and alone.decision == "confirm" and _has_heard_wording(command)
    is_ordinal = isinstance(choice, int) and choice == _ordinal(asked, turn, turn.text)
    may_be_a_value = choice is None or is_ordinal or asked["kind"] == "missing"
    fits, refusal = _fillings(asked, turn) if may_be_a_value else ([], None)
    if len(fits) == 1 and (best := best_of(fits[0])):
        # Free text would take any words, and a repair may make a value of them.
        is_plain = best.is_exact and not _adds_free_text(asked, best)
        if is_plain and is_ordinal and isinstance(choice, int):
            # "The second" may be the second option, or the second floor.
            is_same = words_of(Spoken(best).text) == words_of(asked["options"][choice]["texts"][0])
            return _chosen(asked, turn, choice if is_same else "unanswered")
        if is_plain or (choice is None and not is_sure_command):
            return _settled(asked, turn, fits[0])
    if choice is not None:
        return _chosen(asked, turn, choice)
    if is_sure_command or refusal or is_command:
        return alone if is_sure_command or not refusal else refusal
    # After a question about the whole, the speaker may say it all again.
    is_again = command is not None and [frame["intent"] for frame in command.frames] == asked["sentence"]["intents"]
    if is_again and asked["kind"] == "repeat" and alone.decision == "accept" and not _opens_with_no(turn, turn.text):
        return alone
    return alone if alone.reason in _FINAL and not (command and is_bare(command)) else _again(asked, turn)


def result_of(outcome: Verdict | Result, turn: Turn) -> Result:
    return outcome if isinstance(outcome, Result) else replace(report(outcome), heard=turn.text)


def _has_heard_wording(command: Candidate) -> bool:
    return any(not evidence(leaf.edge).replaces for leaf in wording_of(command))


def _adds_free_text(asked: OpenQuestion, best: Candidate) -> bool:
    known = [each["value"] for each in asked["sentence"]["fillers"]]
    return any(is_free_text(filler, best) and filler.value() not in known for _, filler in best.phrase.fillers)


def _choice(asked: OpenQuestion, turn: Turn, text: str) -> _Choice | None:
    """Return what one hypothesis chooses, by yes or no, by words that only one option has, or by its number."""
    labels = [_as_said(turn, option["label"]) for option in asked["options"]]
    if not words_of(text):
        return None
    if labels.count(said := _as_said(turn, turn.without(text, _POLITE, _POLITE))) == 1:
        return labels.index(said)
    if not turn.without(text, (*_POLITE, "dialogue.yes")) and occurrences(words_of(text), turn.phrases("dialogue.yes")):
        return 0 if asked["is_yes_or_no"] else "unanswered"
    if not turn.without(text, (*_POLITE, "dialogue.no")):
        return "declined" if _opens_with_no(turn, text) else "unanswered"
    if not turn.without(text, (*_LEADING, "retractions", "dialogue.cancel")):
        return "retracted" if turn.without(text, _LEADING) else "unanswered"
    if len(labels) < 2 or _may_negate(turn, text, ()):
        return None
    core = turn.without(text, _LEADING, _POLITE)
    for part in (core, turn.without(core, ("wording.determiners",), ("dialogue.ones",))):
        said = _as_said(turn, part)
        # "Twenty" is not a part of "twenty five", but another number.
        is_number = all(map(turn.language.is_number, said))
        having = [at for at, label in enumerate(labels) if (said == label if is_number else set(said) <= set(label))]
        if said and len(having) == 1:
            return having[0]
    return _ordinal(asked, turn, text)


def _ordinal(asked: OpenQuestion, turn: Turn, text: str) -> int | None:
    """Return the number of the option that "the second one" or "the last" points to."""
    core, count = turn.without(text, _LEADING, _POLITE), len(asked["options"])
    said = {words_of(core), words_of(turn.without(core, ("wording.determiners",), ("dialogue.ones",)))}
    if count and not said.isdisjoint(turn.phrases("dialogue.last")):
        return count - 1
    rows = turn.language.dialogue.get("ordinals", ())[:count]
    return next((at for at, row in enumerate(rows) if not said.isdisjoint(map(words_of, row.split("|")))), None)


def _as_said(turn: Turn, text: str) -> tuple[str, ...]:
    return words_of(" ".join(word for token in tokenize(text) for word in turn.language.said_as(token.spelling)))


def _opens_with_no(turn: Turn, text: str) -> bool:
    rest = turn.without(text, _POLITE)
    return rest != turn.without(rest, ("dialogue.no",))


def _may_negate(turn: Turn, text: str, unless: Sequence[str] = ("wording.determiners",)) -> bool:
    """Tell whether an opening "no" may belong to the next words, as in "no onions". It does not if a comma or a number
    follows, or a phrase of the lists `unless`."""
    if not _opens_with_no(turn, text):
        return False
    rest = turn.without(text, _POLITE)
    value = turn.without(rest, ("dialogue.no",))
    if not value or value != turn.without(value, (*_LEADING, *unless)):
        return False
    return rest.removesuffix(value).rstrip()[-1].isalpha() and not turn.language.is_number(words_of(value)[0])


def _fillings(asked: OpenQuestion, turn: Turn) -> tuple[list[Verdict], Verdict | None]:
    """Put the reply in the open place, or else in that of each value. Return those that fit, and any final refusal."""
    if asked["span"]:
        verdict = _filling(asked, turn, asked["span"])
        if (not verdict or verdict.reason == "out-of-range") and (span := _with_its_noun(asked, turn, asked["span"])):
            wider = _filling(asked, turn, span)
            verdict = wider if wider and (best := best_of(wider)) and best.is_exact else verdict
        return ([], verdict) if not verdict or verdict.decision == "reject" else ([verdict], None)
    found = (_filling(asked, turn, (x["start"], x["end"])) for x in asked["sentence"]["fillers"][:MOST_PLACES])
    # With no place named, only a value that plainly belongs tells which is meant.
    fits = [each for each in found if each and (each.decision == "accept" or each.reason == "unconfirmed")]
    return [each for each in fits if (best := best_of(each)) and best.is_exact] or fits, None


def _with_its_noun(asked: OpenQuestion, turn: Turn, span: Sequence[int]) -> tuple[int, int] | None:
    """Widen a place by the next word, for a reply with a noun of its own: "the kettle" for "the ? lamp"."""
    following, said = tokenize(asked["sentence"]["text"][span[1] :])[:1], words_of(turn.text)
    if not following or not said or turn.language.is_number(said[-1]):
        return None
    if any(span[1] <= each["start"] < span[1] + following[0].end for each in asked["sentence"]["fillers"]):
        return None
    light = turn.phrases("wording.particles", "wording.prepositions", "wording.determiners", "conjunctions")
    return None if words_of(following[0].spelling) in light else (span[0], span[1] + following[0].end)


def _filling(asked: OpenQuestion, turn: Turn, span: Sequence[int]) -> Verdict | None:
    """Return the verdict on the sentence with the reply in one place, if it fits there or is finally refused."""
    sentence, wanted, may_negate = asked["sentence"], fills(asked["sentence"], span), _may_negate(turn, turn.text)
    is_denial = _opens_with_no(turn, turn.text) if asked["is_yes_or_no"] else _may_negate(turn, turn.text, ())
    denied = [words_of(each["texts"][0]) for each in asked["options"] if is_denial]

    def complete(form: _Form, text: str) -> str:
        return filled(sentence["text"], span, turn.without(text, *form))

    # Words such as "no" and "one" may be a part of the value, so the reply is tried with them first.
    forms: dict[str, _Form] = {}
    for form in _FORMS:
        forms.setdefault(turn.without(turn.text, *form), form)
    found = None
    for form in (form for words, form in forms.items() if words):
        verdict = turn.rewritten(partial(complete, form), wanted)
        best = best_of(verdict)
        if verdict.reason in _FINAL:
            found = found or verdict
        elif best and wanted(best) and _takes_the_reply(asked, verdict, best):
            if words_of(Spoken(best).text) in denied and not (form is _FORMS[0] and best.is_exact):
                return None
            is_unsure = may_negate and not (form is _FORMS[0] and best.is_exact) and verdict.decision == "accept"
            found = verdict._replace(decision="confirm", reason="unconfirmed") if is_unsure else verdict
            if best.is_exact and (form is not _FORMS[0] or not _adds_free_text(asked, best)):
                break
    return found


def _takes_the_reply(asked: OpenQuestion, verdict: Verdict, best: Candidate) -> bool:
    """Tell whether a reading has its value from the reply, and whether a repair has added no other."""
    fillers = asked["sentence"]["fillers"]
    if verdict.decision == "reject" or verdict.reason == "dropped-words" or best.leftovers or not is_near(verdict):
        return False
    has_fewer_holes = len(best.holes) < max(1, sum(each["value"] is None for each in fillers))
    return has_fewer_holes and (best.is_exact or len(Spoken(best).sentence()["fillers"]) <= len(fillers))


def _chosen(asked: OpenQuestion, turn: Turn, choice: _Choice) -> Verdict | Result:
    if choice == "unanswered":
        return _again(asked, turn)
    if isinstance(choice, str):
        return _refusal(turn, choice)
    votes = [(_choice(asked, turn, path.text), path.share) for path in turn.paths]
    against = sum(share for own, share in votes if own not in (choice, None))
    confidence = 1 - against / (against + sum(share for own, share in votes if own == choice)) if against else 1.0
    verdict, is_found = _read_back(asked, turn, asked["options"][choice])
    best = best_of(verdict)
    if not is_found or not best or verdict.reason in _FINAL:
        is_final = verdict.reason in _FINAL
        return verdict if is_final else _refusal(turn, "no-parse")
    if turn.accept and confidence < max(turn.accept, needed_confidence(best)):
        return _again(asked, turn)
    # The speaker has chosen this very meaning, which is all that these doubts called for.
    if verdict.decision == "confirm" and verdict.reason != "cut-short" and not best.holes:
        verdict = verdict._replace(decision="accept", reason=None, detail=None, unplaced=())
    return _settled(asked, turn, verdict._replace(probabilities=[confidence]))


def _read_back(asked: OpenQuestion, turn: Turn, option: Option) -> tuple[Verdict, bool]:
    """Parse an option's sentence under this turn's conditions, and tell whether it has the meaning that was offered."""
    fits = fills(asked["sentence"], asked["span"] or (0, 0))

    def is_offered(each: Candidate) -> bool:
        return fits(each) if option["frames"] is None else comparable(each.frames) == comparable(option["frames"])

    def narrow(ranking: Ranking) -> Ranking:
        kept = [each for each in ranking.candidates if is_offered(each) and not (each.holes and option["frames"])]
        return ranking._replace(candidates=kept[:1]) if kept else ranking

    for text in option["texts"]:
        verdict = turn.judge([text], narrow)
        best = best_of(verdict)
        is_found = best is not None and is_offered(best) and verdict.decision != "reject"
        if is_found or verdict.reason in _FINAL:
            break
    return verdict, is_found


def _settled(asked: OpenQuestion, turn: Turn, verdict: Verdict) -> Verdict:
    if asked["doubts_the_rest"] and turn.accept and verdict.decision != "reject":
        verdict = verdict._replace(decision="confirm", reason="unconfirmed", detail=None)
    return verdict


def _refusal(turn: Turn, reason: str) -> Result:
    return Result(decision="reject", reason=reason, confidence=0.0, frames=[], analyses=[], heard=turn.text)


def _again(asked: OpenQuestion, turn: Turn) -> Result:
    """Ask once more, and then give up, so that no question stays open for a later "yes"."""
    if asked["was_repeated"]:
        return _refusal(turn, "unanswered")
    text, asked = asked["sentence"]["text"], asked.copy()
    asked["was_repeated"] = True
    analysis = Analysis(
        text=text,
        heard=turn.text,
        probability=0.0,
        frames=asked["frames"],
        repairs=[],
        holes=[Hole(asked["slot"] or "", asked["candidates"])] if asked["kind"] == "missing" else [],
        clashes=[],
        domain=asked["domain"],
        _tree=DerivedTree(turn.compiled.grammar.start, tuple(text.split())),
    )
    return replace(
        _refusal(turn, "unanswered"),
        decision="confirm",
        analyses=[analysis],
        slot_confidences=[dict.fromkeys(frame["slots"], 0.0) for frame in asked["frames"]],
        question=public(asked),
    )
