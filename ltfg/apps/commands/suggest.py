"""`ltfg suggest`."""

import json
from collections.abc import Iterator
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import shared_outcomes, with_progress
from ltfg.apps.commands.options import with_groups
from ltfg.authoring.suggestions import Suggestion, Survey
from ltfg.errors import InputError, LtfgError, Place, printable
from ltfg.parser import first_domain
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Result

_ADVICE = """\
Each is a guess from unlabelled lines, so read its examples. A word that changes what is asked for belongs in
unsupported. Where the wording file has the table or the key already, add the word to it."""


@with_groups(
    without=("also", "repair", "accept", "active", "expected", "excluded", "rescore_phones", "partial", "interim")
)
def suggest(
    grammar: options.GrammarName,
    corpus: Annotated[str, typer.Argument(metavar="CORPUS", help="Logged utterances. They need no labels.")],
    *,
    most: Annotated[int, typer.Option("-n", metavar="N", min=1, help="How many words to list.")] = 20,
    fewest: Annotated[
        int, typer.Option("--min-count", metavar="N", min=1, help="Leave out a word that fewer lines have.")
    ] = 2,
    parsing: options.ParserOptions,
    reading: options.ReaderOptions,
    jobs: options.Jobs = 1,
    as_json: options.AsJson = False,
) -> None:
    parser, all_were_read = parsing.parser(grammar), True
    if (domain := first_domain(parser)).reader.takes_any_words or domain.compiled.classes:
        raise LtfgError("a grammar with tags or classes takes any words, so none is without a place")
    survey = Survey(parser)
    with deep_recursion(), shared_outcomes(parser, reading.utterances([corpus]), jobs) as results:
        for utterance, outcome in with_progress(results):
            all_were_read &= isinstance(outcome, Result)
            if isinstance(outcome, Result):
                survey.add(utterance.fields, outcome)
    if not survey.lines:
        raise InputError("there is no utterance to read in this file", Place(corpus))
    suggestions = [*survey.suggestions(most, fewest)]
    if as_json:
        counts = {"lines": survey.lines, "understood": survey.understood, "near": survey.near}
        print(json.dumps({**counts, "suggestions": [each.to_dict() for each in suggestions]}))
    else:
        near = f"{survey.near} near the grammar with a word that has no place"
        print(f"{survey.lines} lines: {survey.understood} understood, and {near}.")
        for suggestion in suggestions:
            print("", *map(printable, _described(suggestion)), sep="\n")
        print(f"\n{_ADVICE}" if suggestions else f"No such word is in {fewest} or more of them.")
    raise typer.Exit(0 if all_were_read else 1)


def _described(suggestion: Suggestion) -> Iterator[str]:
    share = f"{suggestion.support} of {suggestion.tried} sentences"
    rivals = " or ".join(f'"{each}"' for each in suggestion.rivals)
    lack = f"{share} parse with {rivals} alike" if rivals else "it can seldom be left out or replaced"
    evidence = {
        "harmless": f"harmless? {share} parse without it",
        "synonym": f'a synonym of "{suggestion.meant}"? {share} parse with it',
        "unsupported": f"unsupported? {lack}",
    }
    yield f'"{suggestion.word}" in {suggestion.count} line{"s" * (suggestion.count > 1)}: {evidence[suggestion.kind]}'
    for heard, read_as in suggestion.examples:
        yield f"  {heard}  ->  {read_as}" if read_as else f"  {heard}"
    yield from (f"      {row}" for row in suggestion.toml().split("\n"))
