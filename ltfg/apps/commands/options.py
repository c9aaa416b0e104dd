"""The arguments that commands share, and the parser that they describe."""

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import wraps
from inspect import Parameter, Signature, signature
from itertools import chain
from typing import Annotated, Any

import typer

from ltfg.apps.commands.batch import utterances_in
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.errors import InputError, LtfgError, Place
from ltfg.formats.loading import load, load_others
from ltfg.grammar.exclusions import checked_exclusions
from ltfg.grammar.lists import read_lists as read_lists
from ltfg.grammar.trees import Grammar
from ltfg.parser import Parser, set_state
from ltfg.recognizers.readers.sources import Utterance
from ltfg.recognizers.readers.table import format_names
from ltfg.text.files import STANDARD_INPUT
from repair import STRATEGIES

_STRATEGIES = ", ".join(strategy.name for strategy in STRATEGIES)
_FORMATS = ", ".join(format_names())

GrammarName = Annotated[
    str, typer.Argument(metavar="GRAMMAR", help="A file, a folder, or a bundled grammar such as coffee or room.")
]
Inputs = Annotated[
    list[str] | None, typer.Argument(metavar="[INPUT]...", help="Files of a recognizer's output; - for standard input.")
]
Texts = Annotated[
    list[str] | None,
    typer.Option("--text", "-t", metavar="TEXT", help="What was heard. Repeat it for an N-best list, best first."),
]
ListsFile = Annotated[
    str | None, typer.Option("--lists", metavar="FILE", help="JSON with words for the grammar's lists.")
]
GuardsFile = Annotated[
    str | None, typer.Option("--guards", metavar="FILE", help="TOML with the intents that need more care.")
]
WordingFile = Annotated[
    str | None,
    typer.Option("--wording", metavar="FILE", help="TOML with synonyms and harmless phrases; none for no such files."),
]
WakeWords = Annotated[
    list[str] | None, typer.Option("--wake-word", metavar="PHRASE", help="What people call the assistant. Repeatable.")
]
ExcludedThings = Annotated[
    list[str] | None,
    typer.Option("--excluded", metavar="PHRASE", help="A thing that exists and must not be acted on. Repeatable."),
]
ModelFile = Annotated[str | None, typer.Option("--model", metavar="FILE", help="A model from ltfg train.")]
Context = Annotated[
    list[str] | None, typer.Option("--context", metavar="KEY=VALUE", help="What the application knows. Repeatable.")
]
REPAIR = typer.Option(
    "--repair", metavar="STRATEGIES", help=f"all, none, or some of {_STRATEGIES}, with commas between."
)
Repairs = Annotated[str, REPAIR]
ACCEPT = typer.Option("--accept", metavar="P", help="The confidence that accept needs; 0 forces a choice.")
Accept = Annotated[float, ACCEPT]
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="NAME", help=f"The input's format, if its content does not tell it: {_FORMATS}."),
]
Split = Annotated[bool, typer.Option("--split", help="Make an utterance of each segment of a response.")]
Partial = Annotated[bool, typer.Option("--partial", help="Take each utterance as unfinished, and accept none.")]
Interim = Annotated[bool, typer.Option("--interim", help="Also give the progress in a stream's interim results.")]
WordsFile = Annotated[
    str | None, typer.Option("--words", metavar="FILE", help="The words.txt of lattices whose words are numbers.")
]
Also = Annotated[
    list[str] | None, typer.Option("--also", metavar="GRAMMAR", help="The grammar of another domain. Repeatable.")
]
RescorePhones = Annotated[
    bool, typer.Option("--rescore-phones", help="Prune a graph of phones with a syllable model first.")
]
Active = Annotated[
    str | None, typer.Option("--active", metavar="EXPRESSION", help="The intents and fields that may be said now.")
]
Expected = Annotated[
    str | None, typer.Option("--expected", metavar="EXPRESSION", help="The intents and fields that are likely now.")
]
MOST_JOBS = 256
Jobs = Annotated[int, typer.Option("--jobs", metavar="N", min=1, max=MOST_JOBS, help="Processes to parse in.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Parse on the workers of this Dask scheduler.")
]
RecognizerName = Annotated[
    str, typer.Option("--recognizer", metavar="NAME", help="whisper, wav2vec2, sphinx, a model's name, or a folder.")
]
NoRescore = Annotated[bool, typer.Option("--no-rescore", help="Do not score the best analyses against the sound.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for a program.")]
Command = Callable[..., None]


def as_text(argument: str) -> str:
    """Decode an argument as UTF-8, which Python leaves undone in an ASCII locale."""
    return argument.encode(errors="surrogateescape").decode(errors="surrogateescape")


@dataclass(frozen=True, kw_only=True)
class ParserOptions:
    """What `Parser` takes."""

    also: Also = None
    lists: ListsFile = None
    model: ModelFile = None
    guards: GuardsFile = None
    wording: WordingFile = None
    wake_words: WakeWords = None
    excluded: ExcludedThings = None
    context: Context = None
    active: Active = None
    expected: Expected = None
    repair: Repairs = "all"
    accept: Accept = DEFAULT_ACCEPT
    rescore_phones: RescorePhones = False

    def parser(self, grammar: str | Grammar) -> Parser:
        context, excluded = read_context(self.context), read_excluded(self.excluded)
        loaded = load(grammar, guards=self.guards, wording=self.wording) if isinstance(grammar, str) else grammar
        others, lists = load_others(self.also or (), self.wording), read_lists(self.lists)
        try:
            parser = Parser(
                loaded,
                repair=self.repair,
                accept=self.accept,
                lists=lists,
                context=context,
                also=others,
                rescore_phones=self.rescore_phones,
                model=self.model,
                wake_words=map(as_text, self.wake_words or ()),
                excluded=excluded,
            )
        except InputError as error:
            raise InputError(error.message, error.place or Place(self.lists or "--context")) from None
        # Apart from the rest, so that a mistake in them is not put down to the lists.
        set_state(parser, self.active and as_text(self.active), self.expected and as_text(self.expected))
        return parser


@dataclass(frozen=True, kw_only=True)
class ReaderOptions:
    """What `ltfg.read` takes."""

    format: Format = None
    split: Split = False
    words: WordsFile = None
    partial: Partial = False
    interim: Interim = False

    def utterances(self, paths: Sequence[str]) -> Iterator[Utterance]:
        return map(self._marked, utterances_in(paths, self.format, self.split, self.words, self.interim))

    def _marked(self, utterance: Utterance) -> Utterance:
        return replace(utterance, fields={**utterance.fields, "partial": True}) if self.partial else utterance

    def typed_and_read(self, text: list[str] | None, paths: list[str] | None, verb: str) -> Iterator[Utterance]:
        """The N-best list of -t, and then the files; with neither, standard input."""
        if not paths and not text and (sys.stdin is None or sys.stdin.isatty()):
            raise LtfgError(f"nothing to {verb}: give -t TEXT, a file, or - for standard input")
        typed = [Utterance("1", Place("-t"), {"nbest": list(map(as_text, text))})] if text else []
        return chain(map(self._marked, typed), self.utterances(paths or ([] if text else [STANDARD_INPUT])))


def read_context(pairs: list[str] | None) -> dict[str, str | list[str]]:
    known: dict[str, list[str]] = {}
    for pair in pairs or ():
        key, equals, value = map(str.strip, as_text(pair).partition("="))
        if not key or not equals:
            raise LtfgError(f"--context takes KEY=VALUE, not '{pair}'")
        known.setdefault(key, []).append(value)
    return {key: values[0] if len(values) == 1 else values for key, values in known.items()}


def read_excluded(phrases: list[str] | None) -> list[str]:
    return [each.text for each in checked_exclusions(map(as_text, phrases or ()))]


def with_groups(without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Show Typer a command's dataclass parameters as their fields. Fields in `without` keep their defaults."""

    def decorate(command: Command) -> Command:
        shown: list[Parameter] = []
        groups: dict[str, Any] = {}
        for own in signature(command).parameters.values():
            if is_dataclass(own.annotation):
                groups[own.name] = own.annotation
                shown += [
                    Parameter(field.name, Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type)
                    for field in fields(own.annotation)
                    if field.name not in without
                ]
            else:
                shown.append(own.replace(kind=Parameter.KEYWORD_ONLY))

        @wraps(command)
        def gathering(**given: Any) -> None:
            for name, group in groups.items():
                given[name] = group(**{each.name: given.pop(each.name) for each in fields(group) if each.name in given})
            command(**given)

        vars(gathering)["__signature__"] = Signature(shown)
        gathering.__annotations__ = {each.name: each.annotation for each in shown}
        return gathering

    return decorate
