"""`ltfg generate`."""

import json
from itertools import islice
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.parser import compiled_of, setup_of


def generate(
    grammar: options.GrammarName,
    count: Annotated[int, typer.Option("-n", metavar="N", min=0, max=10**9, help="How many sentences.")] = 10,
    seed: Annotated[int, typer.Option("--seed", metavar="S", help="The same seed gives the same sentences.")] = 0,
    lists: options.ListsFile = None,
    model: options.ModelFile = None,
    context: options.Context = None,
    as_json: options.AsJson = False,
) -> None:
    """Draw sentences of a grammar, with their frames. With --json they are corpus lines."""
    from ltfg.authoring.examples.example import Accepted
    from ltfg.authoring.examples.notation import escaped, written_expectation, written_fields
    from ltfg.authoring.generation import sentences

    parser = options.Parsing(lists=lists, model=model, context=context).parser_even_of_library(grammar)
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
