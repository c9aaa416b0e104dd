"""A grammar in the formats that recognizers take.

`speaking` turns the compiled rules into `word_rules`, through `unfolding` and `joining`, and each format's module
writes those. `native` keeps the meanings, so it writes the trees instead.
"""

from collections.abc import Callable, Iterable, Mapping

from ltfg.authoring.exports import arpa, jsgf, openfst, phrases, srgs
from ltfg.authoring.exports.speaking import SpokenGrammar, spoken_versions
from ltfg.authoring.exports.word_rules import Export
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value

RECURSIVE_FST = "recursive fst"
WRITERS: Mapping[str, Callable[[Iterable[SpokenGrammar]], Export]] = {
    "jsgf": jsgf.write,
    "srgs": srgs.write,
    "fst": openfst.write_flat,
    RECURSIVE_FST: openfst.write_recursive,
    "arpa": arpa.write,
    "phrases": phrases.write,
}


def exported(compiled: CompiledGrammar, form: str, context: Mapping[str, Value] | None = None) -> Export:
    if form == "ltfg":
        from ltfg.authoring.exports import native  # late, as it needs lark

        return native.write(compiled, context or {})
    return WRITERS[form](spoken_versions(compiled, context or {}))
