"""From `labels`: how likely each word is in each class, given its sentence, and how likely each intent is."""

from collections.abc import Mapping
from typing import Any

from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.learning.class_labels import labelled
from ltfg.learning.training_data import TrainingData


def learn(training: TrainingData) -> dict[str, Any] | None:
    sentences = [sentence for line in training.lines if "labels" in line and (sentence := labelled(line)).tokens]
    if not sentences or not training.compiled.classes:
        return None
    # Here and below, so that only a model with classes waits for numpy.
    from ltfg.learning.class_edges import classes_by_label
    from ltfg.learning.class_tagger import fitted_tagger

    tagger = fitted_tagger(sentences, training.progress)
    labels = tagger["words"]["labels"]
    report = f"classes: {len(labels)} labels, from {len(sentences)} lines"
    if unnamed := classes_by_label(labels, training.compiled).unnamed:
        report += f"; {len(unnamed)} name no class and count as filler, such as {', '.join(unnamed[:3])}"
    training.progress.say(report)
    return tagger


def apply(compiled: CompiledGrammar, learned: Mapping[str, Any]) -> CompiledGrammar:
    if not compiled.classes:
        return compiled
    from ltfg.learning.class_edges import ClassEdges
    from ltfg.learning.class_intents import with_intent_ends
    from ltfg.learning.class_tagger import Tagger

    tagger = Tagger(learned)
    compiled, ends = with_intent_ends(compiled) if tagger.intents.labels != [""] else (compiled, {})
    return compiled.with_learned(class_words=ClassEdges(tagger, compiled, ends))
