"""`ltfg parse`."""

import sys
from collections.abc import Iterable

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import Outcome, print_line, shared_outcomes, with_progress
from ltfg.apps.commands.groups import with_groups
from ltfg.errors import LtfgError, described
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
        all_were_read = _print(shown, as_json, are_named=bool(inputs) or not text)
    raise typer.Exit(0 if all_were_read else 1)


def _print(results: Iterable[Outcome], as_json: bool, are_named: bool) -> bool:
    """Print the results, and return whether every utterance was read."""
    all_were_read = True
    for utterance, result in results:
        if isinstance(result, LtfgError):
            all_were_read = False
            fields = {"error": described(result)}
        elif as_json:
            fields = result.to_dict()
        else:
            from ltfg.apps.commands.terminal import show_result

            show_result(result, utterance, are_named)
        if as_json:
            print_line(utterance, fields)
    return all_were_read
