"""Parsing one utterance after another, going on past those that cannot be read."""

import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import starmap
from os import PathLike
from pathlib import Path
from traceback import extract_tb
from typing import Any, NamedTuple, TypeVar

from ltfg.errors import InputError, LtfgError, Place, complain, described
from ltfg.parser import Parser
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.readers.sources import Utterance
from ltfg.recognizers.readers.symbols import read_symbols
from ltfg.recognizers.readers.table import reader_named
from ltfg.recognizers.utterances import as_fields, read_utterances
from ltfg.search.results import Result
from ltfg.text.files import STANDARD_INPUT, file_name

_Line = TypeVar("_Line")


class Outcome(NamedTuple):
    utterance: Utterance
    result: Result | LtfgError


def utterances_in(
    paths: Sequence[str],
    format: str | None = None,
    split: bool = False,
    words: str | None = None,
    interim: bool = False,
) -> Iterator[Utterance]:
    """Read the utterances of these files. A wrong path, format or symbol table is refused before any work."""
    for path in paths:
        if path != STANDARD_INPUT and (Path(path).is_dir() or not Path(path).exists()):
            problem = "this is a folder" if Path(path).is_dir() else "no such file; to parse words, put -t before them"
            raise InputError(problem, Place(path))
    if format is not None:
        reader_named(format)
    if words is not None:
        read_symbols(words)
    files = ((path, read_utterances(path, format, split=split, words=words, interim=interim)) for path in paths)
    return (utterance for file in files for utterance in _until_broken(*file))


def _until_broken(path: str, utterances: Iterable[Utterance]) -> Iterator[Utterance]:
    try:
        yield from utterances
    except InputError as error:
        yield Utterance(file_name(path), Place(file_name(path)), error=error)


def with_place(error: LtfgError, utterance: Utterance) -> LtfgError:
    return error if error.place else InputError(error.message, utterance.place)


def usable_lines(utterances: Iterable[Utterance], read: Callable[[Utterance], _Line]) -> tuple[list[_Line], bool]:
    """Return the lines that `read` takes, and whether it took all. The others are reported."""
    lines, all_were_read = [], True
    for utterance in utterances:
        try:
            lines.append(read(utterance))
        except LtfgError as error:
            complain(with_place(error, utterance))
            all_were_read = False
    return lines, all_were_read


def outcomes(parser: Parser, utterances: Iterable[Utterance]) -> Iterator[Outcome]:
    return (_outcome(each, parsed(parser, each.error or each.fields)) for each in utterances)


def outcomes_of_turns(parser: Parser, utterances: Iterable[Utterance]) -> Iterator[Outcome]:
    """Parse each utterance as the next turn of its `conversation`. Those that name none are turns of one."""
    from ltfg.conversation import Conversation

    conversations = defaultdict[str, Conversation](lambda: Conversation(parser))

    def turn(heard: Mapping[str, Any]) -> Result:
        return conversations[json.dumps(heard.get("conversation"), sort_keys=True)].turn(heard)

    return (_outcome(each, _attempted(turn, each.error or each.fields)) for each in utterances)


@contextmanager
def shared_outcomes(
    parser: Parser, utterances: Iterable[Utterance], jobs: int = 1, scheduler: str | None = None
) -> Iterator[Iterator[Outcome]]:
    """The same as `outcomes`, from several processes or from a Dask cluster."""
    if jobs == 1 and scheduler is None:
        yield outcomes(parser, utterances)
        return
    if jobs > 1 and scheduler is not None:
        raise LtfgError("give --jobs or --scheduler, not both: a cluster has its own workers")
    from ltfg.learning.scale.cluster import Cluster
    from ltfg.learning.scale.ordering import in_order
    from ltfg.learning.scale.processes import Processes

    function = partial(parsed, parser)
    with Processes(function, jobs) if scheduler is None else Cluster(function, scheduler) as workers:
        results = in_order(workers, utterances, partial(_to_send, with_files=scheduler is not None))
        with closing(results):
            yield starmap(_outcome, results)


def _to_send(utterance: Utterance, with_files: bool) -> Mapping[str, Any] | LtfgError:
    """Return an utterance's fields for a worker, with its lattice read if the worker cannot open our files."""
    fields = utterance.fields
    if utterance.error or not with_files or not isinstance(fields.get("lattice"), PathLike):
        return utterance.error or fields
    try:
        return {**fields, "lattice": None, **as_fields(read_recognition(fields))}
    except Exception as error:
        return as_error(error)


def parsed(parser: Parser, heard: Mapping[str, Any] | LtfgError) -> Result | LtfgError:
    return _attempted(parser.parse, heard)


def _attempted(
    parse: Callable[[Mapping[str, Any]], Result], heard: Mapping[str, Any] | LtfgError
) -> Result | LtfgError:
    try:
        return heard if isinstance(heard, LtfgError) else parse(heard)
    except Exception as error:
        return as_error(error)


def as_error(error: Exception) -> LtfgError:
    """Turn any fault into an error of one utterance, which a worker can send back, so that later lines go on."""
    if isinstance(error, LtfgError):
        return error
    frame = extract_tb(error.__traceback__)[-1]
    where = f"{Path(frame.filename).name}, line {frame.lineno}"
    return LtfgError(f"a fault in ltfg stopped this utterance; please report it: {error!r} in {where}")


def _outcome(utterance: Utterance, result: Result | LtfgError) -> Outcome:
    if isinstance(result, LtfgError):
        result = with_place(result, utterance)
        complain(result)
    return Outcome(utterance, result)


def print_outcomes(results: Iterable[Outcome], as_json: bool, are_named: bool, with_heard: bool = False) -> bool:
    """Print each result as it comes, and return whether every utterance was read."""
    all_were_read = True
    for utterance, result in results:
        if isinstance(result, LtfgError):
            all_were_read = False
            fields = {"error": described(result)}
        elif as_json:
            fields = result.to_dict() | ({"heard": result.heard} if with_heard else {})
        else:
            from ltfg.apps.commands.terminal import show_result

            show_result(result, utterance, are_named)
        if as_json:
            # In one write, so that Ctrl-C cannot come between a line and its end.
            print(json.dumps({"id": utterance.id, **fields}) + "\n", end="", flush=True)
    return all_were_read


def with_progress(outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    """Pass the outcomes on, and count them on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield from outcomes
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.completed} utterances parsed"), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        counter = progress.add_task("", total=None)
        for outcome in outcomes:
            yield outcome
            progress.advance(counter)
