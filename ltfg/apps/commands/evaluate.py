"""`ltfg eval`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import as_error, shared_outcomes, with_progress
from ltfg.apps.commands.options import with_groups
from ltfg.apps.commands.terminal import show_figures, show_mistakes_title, show_result, show_table
from ltfg.errors import InputError, LtfgError, Place
from ltfg.learning.evaluation.scores import reference
from ltfg.learning.evaluation.tally import Tally
from ltfg.parser import Parser, compiled_of
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Frame, Result
from ltfg.text.outputs import check_writable, write_atomically
from ltfg.views.drawing.report import Mistake, report
from ltfg.views.explanation.assembly import explain
from ltfg.views.explanation.outcome import intents_of

_MOST_MISTAKES = 200


@with_groups(without=("partial", "interim"))
def evaluate(
    grammar: options.GrammarName,
    corpus: Annotated[
        str, typer.Argument(metavar="CORPUS", help="JSON Lines with 'frames', 'labels' or 'transcript'.")
    ],
    *,
    parsing: options.ParserOptions,
    reading: options.ReaderOptions,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
    html: Annotated[
        str | None, typer.Option("--html", metavar="FILE", help="Also write a report, with each error explained.")
    ] = None,
) -> None:
    if html is not None:
        inputs = [grammar, corpus, parsing.lists, parsing.model, parsing.guards, parsing.wording, reading.words]
        check_writable(Path(html), [*inputs, *(parsing.also or ())])
    parser = parsing.parser(grammar)
    language = compiled_of(parser).lexicon.language
    tally = Tally(language, most_mistakes=None if html is not None else 0 if as_json else _MOST_MISTAKES)
    labelled, all_were_read = _labelled(reading.utterances([corpus])), True
    with deep_recursion(), shared_outcomes(parser, labelled, jobs, scheduler) as results:
        for utterance, outcome in with_progress(results):
            all_were_read &= isinstance(outcome, Result)
            # A line that has its label and no result is a miss, or leaving it out would flatter the figures.
            if not utterance.error:
                tally.add(utterance, outcome)
    if not tally.scored:
        raise InputError("there is nothing to score in this file", Place(corpus))
    figures, tables, confusions = tally.figures(), tally.tables(), tally.confusions.commonest()
    shown = tables | confusions if tally.has_frames else {}
    if html is not None:
        title = f"{Path(grammar).name} on {Path(corpus).name}"
        explained = (_explained(parser, *mistake) for mistake in tally.mistakes)
        write_atomically(Path(html), report(title, figures, shown, tally.confidences, explained).encode())
    if as_json:
        with deep_recursion():
            print(json.dumps({**figures, **tables, "confusions": confusions} if tally.has_frames else figures))
    else:
        show_figures(figures)
    if tally.has_frames and not as_json:
        for name, rows in shown.items():
            show_table(name, rows)
        parsed = [(each, found, wanted) for each, found, wanted in tally.mistakes if isinstance(found, Result)]
        show_mistakes_title(tally.parsed_wrongly, len(parsed))
        for utterance, result, wanted in parsed:
            with deep_recursion():
                show_result(result, utterance, is_named=True, expected=wanted)
    raise typer.Exit(0 if all_were_read else 1)


def _explained(parser: Parser, utterance: Utterance, outcome: Result | LtfgError, wanted: Sequence[Frame]) -> Mistake:

    if isinstance(outcome, LtfgError):
        return Mistake(str(utterance.id), wanted, outcome.message)
    lost = intents_of(parser) - {frame["intent"] for best in outcome.analyses[:1] for frame in best.frames}
    expect = next((frame["intent"] for frame in wanted if frame["intent"] in lost), None)
    try:
        return Mistake(str(utterance.id), wanted, explain(parser, utterance.fields, expect=expect))
    except Exception as error:
        return Mistake(str(utterance.id), wanted, as_error(error).message)


def _labelled(utterances: Iterable[Utterance]) -> Iterator[Utterance]:
    for utterance in utterances:
        try:
            reference(utterance.fields)
        except InputError as error:
            yield replace(utterance, error=utterance.error or error)
        else:
            yield utterance
