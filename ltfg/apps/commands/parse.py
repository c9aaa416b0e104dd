"""`ltfg parse`."""

import sys
from contextlib import nullcontext
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import outcomes_of_turns, print_outcomes, shared_outcomes, with_progress
from ltfg.apps.commands.options import with_groups
from ltfg.errors import LtfgError
from ltfg.search.recursion import deep_recursion


@with_groups()
def parse(
    grammar: options.GrammarName,
    inputs: options.Inputs = None,
    text: options.Texts = None,
    *,
    parsing: options.ParserOptions,
    reading: options.ReaderOptions,
    conversation: Annotated[
        bool, typer.Option("--conversation", help="Read the lines as turns, grouped by their conversation field.")
    ] = False,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
) -> None:
    if conversation and (jobs > 1 or scheduler is not None):
        raise LtfgError("--conversation takes neither --jobs nor --scheduler, as each turn needs the one before it")
    parser = parsing.parser(grammar)
    utterances = reading.typed_and_read(text, inputs, "parse")
    outcomes = (
        nullcontext(outcomes_of_turns(parser, utterances))
        if conversation
        else shared_outcomes(parser, utterances, jobs, scheduler)
    )
    with deep_recursion(), outcomes as results:
        # Results that scroll by are their own sign of progress.
        shown = results if sys.stdout.isatty() or not inputs else with_progress(results)
        all_were_read = print_outcomes(shown, as_json, are_named=bool(inputs) or not text)
    raise typer.Exit(0 if all_were_read else 1)
