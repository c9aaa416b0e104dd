"""`ltfg generate`."""

import json
from itertools import islice
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.authoring.examples.example import Accepted
from ltfg.authoring.examples.notation import escaped, written_expectation, written_fields
from ltfg.authoring.generation.libraries import read_library
from ltfg.authoring.generation.sentences import sentences
from ltfg.errors import GrammarError
from ltfg.parser import Parser, compiled_of, setup_of


def generate(
    grammar: options.GrammarName,
    count: Annotated[int, typer.Option("-n", metavar="N", min=0, max=10**9, help="How many sentences.")] = 10,
    seed: Annotated[int, typer.Option("--seed", metavar="S", help="The same seed gives the same sentences.")] = 0,
    lists: options.ListsFile = None,
    model: options.ModelFile = None,
    context: options.Context = None,
    as_json: options.AsJson = False,
) -> None:

    parser = grammar_or_library(options.ParserOptions(lists=lists, model=model, context=context), grammar)
    compiled = compiled_of(parser)
    for number, (text, frames, needed, _) in enumerate(
        islice(sentences(compiled, seed, setup_of(parser).context), count), 1
    ):
        if as_json:
            line = {"id": str(number), "text": text, "frames": frames}
            print(json.dumps(line | {"context": needed} if needed else line))
        else:
            where = f"  # context: {written_fields(needed)}" if needed else ""
            print(f"{escaped(text)}  ->  {written_expectation(Accepted(frames))}{where}")


def grammar_or_library(parsing: options.ParserOptions, grammar: str) -> Parser:
    """A parser of the grammar. A library, such as `durations`, has no sentences, so its entries stand in for them."""
    try:
        return parsing.parser(grammar)
    except GrammarError:
        if (library := read_library(grammar)) is None:
            raise
        return parsing.parser(library)
