"""Measure the grammar of word structure. usage: python -m bench.word_structure words [LANGUAGE]
                                          python -m bench.word_structure phones GRAMMAR CORPUS

`words` trains on the dictionary less one spelling in 64, and tests on those. `phones` parses a labelled corpus of
phone lattices as a forced choice, with and without the first stage.
"""

import sys
import time
import zlib
from collections.abc import Sequence
from math import exp, inf

import ltfg
from ltfg.learning.evaluation.scores import Scores, labelled_frames
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.recognitions import Lattice
from ltfg.recognizers.utterances import read_utterances
from ltfg.search.results import Frame
from ltfg.search.words import WordStructure, word_structure
from ltfg.search.words.entries import DictionaryFile, Entry, Sounds
from ltfg.search.words.training import sample_of, train
from ltfg.text.dictionary import Dictionary
from ltfg.text.kneser_ney import Ngrams, count_ngrams
from ltfg.text.language import language

HELD_OUT = 64


def ngram_cost(ngrams: Ngrams, words: Sequence[Sounds]) -> float:
    total = sum(ngrams.frequencies.values())
    base = {token: count / total for token, count in ngrams.frequencies.items()}
    return -sum(ngrams.log_probability(word, base) for word in words)


def report_perplexity(structure: WordStructure, training: Sequence[Entry], test: Sequence[Entry]) -> None:
    """The end of each word counts as one more event."""
    costs = [(entry.sounds, structure.word_cost(entry.sounds)) for entry in test]
    words = [sounds for sounds, cost in costs if cost < inf]
    events = sum(len(sounds) + 1 for sounds in words)
    print(f"perplexity on {len(words)} of {len(test)} held-out pronunciations, {events} events")
    print(f"  word structure  {exp(sum(cost for _, cost in costs if cost < inf) / events):.2f}")
    seen = [entry.sounds for entry in sample_of(training)]
    for order in (2, 3, 4, 5):
        print(f"  phone {order}-gram    {exp(ngram_cost(Ngrams(count_ngrams(seen, order)), words) / events):.2f}")


def report_guesses(structure: WordStructure, test: Sequence[Entry]) -> None:
    began = time.process_time()
    guesses = [(entry, structure.guess(entry.sounds)) for entry in test]
    print(f"guesses from the dictionary's phonemes, {1000 * (time.process_time() - began) / len(test):.1f} ms each")
    shares = {
        "sounds unchanged": [guess.sounds == entry.sounds for entry, guess in guesses],
        "spelled right": [guess.spelling == entry.spelling for entry, guess in guesses],
        "right but for spaces and apostrophes": [
            letters_of(guess.spelling) == letters_of(entry.spelling) for entry, guess in guesses
        ],
        "taken for several words": [" " in guess.spelling for _, guess in guesses],
    }
    for name, outcomes in shares.items():
        print(f"  {name:38}{sum(outcomes) / len(outcomes):.1%}")


def letters_of(spelling: str) -> str:
    return "".join(filter(str.isalpha, spelling))


def measure_words(code: str = "en") -> None:
    dictionary = language(code).dictionary
    if not isinstance(dictionary, Dictionary):
        sys.exit(f"no pronouncing dictionary for '{code}'")
    training, test = list[Entry](), list[Entry]()
    for entry in DictionaryFile.of(dictionary).entries():
        (training if zlib.adler32(entry.spelling.encode()) % HELD_OUT else test).append(entry)
    began = time.process_time()
    # With no language: reading a spelling back would look the held-out word up.
    structure = WordStructure(train(training))
    seconds, rules = time.process_time() - began, len(structure.grammar.rules)
    print(f"trained on {len(training)} pronunciations in {seconds:.1f} s; {rules} rules")
    report_perplexity(structure, training, test)
    report_guesses(structure, test)


def measure_phones(grammar_name: str, corpus: str) -> None:
    grammar = ltfg.load(grammar_name)
    parser, structure = ltfg.Parser(grammar, accept=0), word_structure(language(grammar.language))
    if structure is None:
        sys.exit(f"no pronouncing dictionary for '{grammar.language}'")
    lines = [utterance.fields for utterance in read_utterances(corpus)]
    labels = [labelled_frames(line.get("frames")) for line in lines]
    if all("text" in line for line in lines):
        report_understanding("one string", parser, [line["text"] for line in lines], labels)
    graphs = [heard for heard in map(read_recognition, lines) if isinstance(heard, Lattice)]
    if len(graphs) < len(lines):
        sys.exit("the first stage needs a lattice on every line")
    report_understanding("graph", parser, graphs, labels)
    began = time.process_time()
    rescored = [structure.rescore(graph) for graph in graphs]
    seconds = (time.process_time() - began) / len(graphs)
    report_understanding("graph, after the first stage", parser, rescored, labels)
    before, after = (sum(len(graph.arcs) for graph in each) / len(graphs) for each in (graphs, rescored))
    print(f"the first stage takes {seconds:.3f} s a graph, and leaves {after:.0f} of {before:.0f} arcs")


def report_understanding(
    name: str, parser: ltfg.Parser, inputs: Sequence[str | Lattice], labels: Sequence[list[Frame]]
) -> None:
    scores, began = Scores(), time.process_time()
    for heard, frames in zip(inputs, labels, strict=True):
        result = parser.parse({"unit": "phones", "text" if isinstance(heard, str) else "lattice": heard})
        scores.add(frames, result.frames, result.confidence)
    figures, seconds = scores.figures(), (time.process_time() - began) / len(inputs)
    print(f"{name:30}error {100 - figures['exact']:5.1f}%   slot F1 {figures['slot_f1']:4.1f}   {seconds:.2f} s each")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["words", *codes] if len(codes) < 2:
            measure_words(*codes)
        case ["phones", grammar_name, corpus]:
            measure_phones(grammar_name, corpus)
        case _:
            sys.exit(__doc__)
