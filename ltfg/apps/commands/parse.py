"""`ltfg parse`."""

import sys

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import print_outcomes, shared_outcomes, with_progress
from ltfg.apps.commands.options import with_groups
from ltfg.search.recursion import deep_recursion


@with_groups()
def parse(
    grammar: options.GrammarName,
    inputs: options.Inputs = None,
    text: options.Texts = None,
    *,
    parsing: options.ParserOptions,
    reading: options.ReaderOptions,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
) -> None:
    parser = parsing.parser(grammar)
    utterances = reading.typed_and_read(text, inputs, "parse")
    with deep_recursion(), shared_outcomes(parser, utterances, jobs, scheduler) as results:
        # Results that scroll by are their own sign of progress.
        shown = results if sys.stdout.isatty() or not inputs else with_progress(results)
        all_were_read = print_outcomes(shown, as_json, are_named=bool(inputs) or not text)
    raise typer.Exit(0 if all_were_read else 1)
