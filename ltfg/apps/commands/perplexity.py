"""`ltfg perplexity`."""

import json
from collections.abc import Iterator
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import utterances_in, with_place
from ltfg.errors import InputError, LtfgError, Place, complain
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
    compiled, faults = compiled_of(parser), list[LtfgError]()

    def refuse(error: LtfgError, utterance: Utterance) -> None:
        faults.append(with_place(error, utterance))
        complain(faults[-1])

    def said(path: str) -> Iterator[tuple[Utterance, str, list[str]]]:
        """Each line's transcript, or else its best hypothesis."""
        for utterance in utterances_in([path], format):
            try:
                recognition = read_recognition(utterance.get("transcript") or utterance.fields)
                for best in InputGraph(recognition, compiled).paths[:1]:
                    yield utterance, best.text, [token.spelling for token in tokenize(best.text)]
            except LtfgError as error:
                refuse(error, utterance)

    training, sentences = None if trigram is None else [words for _, _, words in said(trigram)], []
    if training == []:
        raise InputError("there is no sentence to train a trigram on in this file", Place(str(trigram)))
    for utterance, text, words in said(corpus):
        try:
            own = {name: utterance.fields.get(name) for name in ("lists", "context")}
            sentences.append(Sentence(words, parser.likelihood(text, **own).log_probability))
        except LtfgError as error:
            refuse(error, utterance)
    if not sentences:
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
    raise typer.Exit(1 if faults else 0)
