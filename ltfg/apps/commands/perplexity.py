"""`ltfg perplexity`."""

import json
from itertools import chain
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import usable_lines, utterances_in
from ltfg.errors import InputError, Place, complain
from ltfg.learning.evaluation.perplexity import FOLDS, Sentence, perplexities
from ltfg.parser import compiled_of
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.input_graph import InputGraph
from ltfg.text.tokens import tokenize


def perplexity(
    grammar: options.GrammarName,
    corpus: Annotated[str, typer.Argument(metavar="CORPUS", help="Sentences, or corpus lines.")],
    lists: options.ListsFile = None,
    model: options.ModelFile = None,
    context: options.Context = None,
    trigram: Annotated[
        str | None,
        typer.Option("--trigram", metavar="CORPUS", help="To train the trigram on; by default it is cross-validated."),
    ] = None,
    format: options.Format = None,
    as_json: options.AsJson = False,
) -> None:
    parser = options.ParserOptions(lists=lists, model=model, context=context).parser(grammar)
    compiled = compiled_of(parser)

    def said(utterance: Utterance) -> list[str]:
        """A line's transcript, or else its best hypothesis, if it has any words."""
        recognition = read_recognition(utterance.get("transcript") or utterance.fields)
        return [best.text for best in InputGraph(recognition, compiled).paths[:1]]

    def scored(utterance: Utterance) -> list[Sentence]:
        own = {name: utterance.get(name) for name in ("lists", "context")}
        return [Sentence(_words(text), parser.likelihood(text, **own).log_probability) for text in said(utterance)]

    texts, trigram_was_read = usable_lines(utterances_in([] if trigram is None else [trigram], format), said)
    training = None if trigram is None else list(map(_words, chain(*texts)))
    if training == []:
        raise InputError("there is no sentence to train a trigram on in this file", Place(str(trigram)))
    lines, corpus_was_read = usable_lines(utterances_in([corpus], format), scored)
    if not (sentences := list(chain(*lines))):
        raise InputError("there is no sentence to score in this file", Place(corpus))
    if compiled.classes or compiled.grammar.tags or compiled.has_free_text or compiled.numerals:
        complain("warning: free text, digits, classes and tags have costs that are not probabilities")
    figures = perplexities(sentences, compiled.lexicon.words.values(), training)
    source = f"{len(training)} sentences of {trigram}" if training else f"the rest of {corpus}, in {FOLDS} folds"
    shown = {**figures, "trigram_trained_on": source}
    if as_json:
        print(json.dumps(shown))
    else:
        for name, value in shown.items():
            print(f"{name.replace('_', ' '):20}{'none' if value is None else value}")
    raise typer.Exit(0 if trigram_was_read and corpus_was_read else 1)


def _words(text: str) -> list[str]:
    return [token.spelling for token in tokenize(text)]
