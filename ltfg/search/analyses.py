"""A ranked derivation as its user sees it: what was heard, what was meant, and what is still open."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from difflib import SequenceMatcher
from itertools import groupby

from lig.derivation import Derivation, walk
from lig.rules import GAP
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import CAPTURE, MADE_UP, Anchor, ElementaryTree
from ltfg.search.candidates import Candidate
from ltfg.search.expressions import Leaf
from ltfg.search.holes import ranked_instances
from ltfg.search.interpretation import Phrase
from ltfg.search.new_words import new_word
from ltfg.search.results import Analysis, Clash, DerivedTree, Hole, Joker, PlacedWord, Repair
from ltfg.search.steps import Step
from ltfg.search.transcriptions import Span, arc_times
from ltfg.text.tokens import spelling, tokenize
from repair.coordination import COORDINATION
from repair.jokers import SOUND, WORDING, Evidence, Kind
from repair.order import ORDER
from repair.spontaneous import AS_SPOKEN, CORRECTION


class AnalysisBuilder:
    def __init__(self, candidate: Candidate) -> None:
        self.candidate = candidate
        self.inputs, self.compiled = candidate.parse_context.inputs, candidate.parse_context.compiled
        self.leaves = {id(leaf.edge): leaf for leaf in candidate.phrase.leaves}
        self.places = self._places()
        self.instances = {id(x): ranked_instances(candidate, x) for x in self.leaves.values() if x.category}

    def analysis(self, probability: float) -> Analysis:
        candidate = self.candidate
        return Analysis(
            text=candidate.phrase.text(),
            heard=candidate.path.text,
            probability=probability,
            frames=candidate.frames,
            repairs=self._with_shared(self._with_moves([*self._repairs()])),
            holes=[self._hole(slot, leaf) for slot, leaf in candidate.holes],
            clashes=list(self._clashes()) if self.compiled.grammar.soft else [],
            leftover=[self.inputs.text([arc]) for arc in candidate.leftovers],
            domain=candidate.parse_context.domain,
            slot_times=self._slot_times() if self.inputs.transcription.times else [],
            captures={slot[1:]: filler.text() for slot, filler in candidate.phrase.fillers if slot[0] == CAPTURE},
            response=candidate.phrase.notes.get("response"),
            metadata=deepcopy(candidate.phrase.notes.get("metadata", {})),
            words=list(self._words()),
            _tree=DerivedTree(self.compiled.grammar.start, tuple(candidate.phrase.children)),
            _has_classes=bool(self.compiled.grammar.classes),
        )

    def _words(self) -> Iterator[PlacedWord]:
        phrase, tokens, start = self.candidate.phrase, self.candidate.path.tokens, self.compiled.grammar.start
        places, labels, done = self.places, dict[int, tuple[str, ...]](), 0
        for leaf, label in _slot_labels(phrase):
            labels[id(leaf)] = (*labels.get(id(leaf), ()), label)
        # Each of several commands is a whole sentence, under a root that only joins them.
        is_row = len(self.candidate.sentences) > 1
        trees = [part for child in phrase.children for part in (_inside(child, start) if is_row else [child])]
        for leaf, path in zip(phrase.leaves, _paths(trees, (start,)), strict=True):
            if covered := [place for arc in leaf.arcs() for place in places[arc]]:
                span, done = (tokens[min(covered)].start, tokens[max(covered)].end), max(covered) + 1
            else:
                at = tokens[done].start if done < len(tokens) else tokens[-1].end
                span = (at, at)
            yield PlacedWord(leaf.meant, path, labels.get(id(leaf), ()), span)

    def _hole(self, slot: str, leaf: Leaf) -> Hole:
        own = self.compiled.categories[leaf.edge.symbol].words
        known = {word.evidence.arcs for word in self.candidate.parse_context.words if word.symbol in own}
        is_new = not all((arc,) in known for arc in leaf.arcs())
        values = _distinct([value for _, value in self.instances[id(leaf)]])
        return Hole(slot, values, new_word(leaf.arcs(), self.inputs) if is_new else None)

    def _slot_times(self) -> list[dict[str, Span]]:
        times, spans = [], arc_times(self.inputs.transcription)
        for sentence, frame in zip(self.candidate.sentences, self.candidate.frames, strict=True):
            slots: dict[str, list[Span]] = {slot: [] for slot in frame["slots"]}
            for slot, filler in sentence.fillers:
                slots.get(slot, []).extend(spans[arc] for leaf in filler.leaves for arc in leaf.arcs())
            times.append({slot: _whole(own) for slot, own in slots.items() if own})
        return times if any(times) else []

    def _repairs(self) -> Iterator[Repair]:
        """Yield the repairs against one hypothesis, so that a word from another shows as the change that it makes."""
        steps, path = self.candidate.steps, self.candidate.path
        if self.candidate.is_exact:
            return
        places = self.places
        crossing = next((s.evidence.strategy for s in steps if s.evidence.strategy and self._is_borrowed(s)), "")
        done = 0
        for group in _touching(steps, places):
            covered = [place for step in group for arc in step.evidence.arcs for place in places[arc]]
            first, end = (min(covered), max(covered) + 1) if covered else (done, done)
            done = max(done, end)
            jokers = [step for step in group if step.evidence.strategy and not self._is_borrowed(step)]
            is_between = group[0].edge.symbol == self.compiled.vocabulary.next_command
            if not (jokers or crossing or is_between):
                continue
            leaves = [self.leaves[id(step.edge)] for step in group if id(step.edge) in self.leaves]
            start = path.tokens[first].start if first < len(path.tokens) else path.tokens[-1].end
            span = (start, path.tokens[end - 1].end if covered else start)
            # The later commands of a plural pronoun have no words of their own, and are each shown whole.
            if is_between and group[0].evidence.strategy == COORDINATION.name and not group[0].evidence.penalty:
                continue
            if is_between:
                note = group[0].evidence
                kind: Kind = WORDING if note.strategy == COORDINATION.name else SOUND
                yield Repair(note.strategy, path.text[slice(*span)], ";", span, kind=kind)
                continue
            # A pronoun is shown with its sentence.
            if group[0].evidence.strategy == COORDINATION.name:
                continue
            heard, meant = path.text[slice(*span)], " ".join(leaf.meant for leaf in leaves)
            labels = [self.inputs.graph.arcs[arc].label for step in group for arc in step.evidence.arcs]
            spelled = [token.spelling for token in path.tokens[first:end]]
            is_foreign = list(dict.fromkeys(labels)) != list(dict.fromkeys(spelled))
            is_same = [token.spelling for token in tokenize(meant)] == spelled
            if jokers and (not is_same or any(leaf.category for leaf in leaves)):
                note = jokers[0].evidence
                joker = self._under_specified(leaves) if note.kind == SOUND else None
                yield Repair(note.strategy, heard, meant, span, joker, _kind(note))
            elif is_foreign and not is_same and crossing:
                yield Repair(crossing, heard, meant, span, self._over_specified(leaves))

    def _with_moves(self, repairs: list[Repair]) -> list[Repair]:
        """Add any reordering. One that a correction made is one repair with it, from the old phrase to the new."""
        moves = [*self._reordering()]
        starts = [x.span[0] for move in moves for x in repairs if x.strategy == CORRECTION.name and x.span < move.span]
        if any(note.strategy == ORDER.name for _, note in self.candidate.steps):
            return repairs + moves
        if not starts:
            return repairs
        start, end = max(starts), moves[0].span[1]
        whole = Repair(CORRECTION.name, self.candidate.path.text[start:end], moves[0].meant, (start, end))
        return sorted([whole, *(x for x in repairs if not start <= x.span[0] < end)], key=lambda x: x.span)

    def _with_shared(self, repairs: list[Repair]) -> list[Repair]:
        """Add a repair for each row of words that a command shares, where it was left out or a pronoun stood."""
        sentences, path, shared = self.candidate.sentences, self.candidate.path, list[Repair]()
        gaps = (note for edge, note in self.candidate.steps if edge.symbol == GAP)
        pronouns, at = [self._span(note.arcs) for note in gaps if note.strategy == COORDINATION.name], 0
        for sentence in sentences if sentences[1:] else ():
            own = [arc for leaf in sentence.leaves if not leaf.is_carried() for arc in leaf.arcs()]
            at, end = self._span(own) if own else (at, at)
            for is_carried, row in groupby(sentence.leaves, Leaf.is_carried):
                leaves = [*row]
                if is_carried:
                    has_pronoun = bool(own and pronouns) and not path.text[end : pronouns[0][0]].strip(" -")
                    span = pronouns.pop(0) if has_pronoun else (at, at)
                    meant = " ".join(leaf.meant for leaf in leaves) if own else f"; {sentence.text()}"
                    shared.append(Repair(COORDINATION.name, path.text[slice(*span)], meant, span, kind=WORDING))
                    at = span[1]
                elif arcs := [arc for leaf in leaves for arc in leaf.arcs()]:
                    at = self._span(arcs)[1]
            at = max(at, end)
        return sorted(shared + repairs, key=lambda x: (x.span, x.meant != ";")) if shared else repairs

    def _span(self, arcs: Sequence[int]) -> tuple[int, int]:
        tokens, covered = self.candidate.path.tokens, [place for arc in arcs for place in self.places[arc]]
        return (tokens[min(covered)].start, tokens[max(covered)].end) if covered else (0, 0)

    def _reordering(self) -> Iterator[Repair]:
        """Yield one repair for the stretch of the hypothesis whose words the sentence has in another order."""
        leaves = [leaf for leaf in self.candidate.phrase.leaves if leaf.arcs() and not leaf.is_carried()]
        as_heard = sorted(leaves, key=lambda leaf: leaf.edge.start)
        if moved := [at for at, leaf in enumerate(leaves) if leaf is not as_heard[at]]:
            leaves, path = leaves[moved[0] : moved[-1] + 1], self.candidate.path
            span = self._span([arc for leaf in leaves for arc in leaf.arcs()])
            meant = " ".join(leaf.meant for leaf in leaves)
            yield Repair(ORDER.name, path.text[slice(*span)], meant, span, kind=WORDING)

    def _is_borrowed(self, step: Step) -> bool:
        leaf = self.leaves.get(id(step.edge))
        return leaf is not None and not leaf.category and not step.evidence.replaces and step.evidence.kind == SOUND

    def _places(self) -> dict[int, range]:
        """Map each arc that the derivation reads to the words of its hypothesis that stand at that time."""
        arcs = list(dict.fromkeys(arc for step in self.candidate.steps for arc in step.evidence.arcs))
        if arcs == self.candidate.path.arcs:
            return {arc: range(place, place + 1) for place, arc in enumerate(arcs)}
        read = [self.inputs.graph.arcs[arc].label for arc in arcs]
        heard = [token.spelling for token in self.candidate.path.tokens]
        places = {}
        for _, first, end, heard_first, heard_end in SequenceMatcher(None, read, heard, autojunk=False).get_opcodes():
            for offset, arc in enumerate(arcs[first:end]):
                is_one_to_one = end - first == heard_end - heard_first
                at = heard_first + offset
                places[arc] = range(at, at + 1) if is_one_to_one else range(heard_first, heard_end)
        return places

    def _under_specified(self, leaves: Sequence[Leaf]) -> Joker | None:
        leaf = leaves[0] if len(leaves) == 1 else None
        if leaf and leaf.category:
            texts = _distinct([text for text, _ in self.instances[id(leaf)]])
            category = leaf.tree.root.category if leaf.category.startswith(MADE_UP) else leaf.category
            return Joker("under-specified", category.lstrip(MADE_UP), texts)
        if leaf and leaf.edge.start == leaf.edge.end:
            texts = _distinct([leaf.meant, *self._classmates(leaf)])
            return Joker("under-specified", _class_name(leaf.tree, texts), texts)
        return None

    def _over_specified(self, leaves: Sequence[Leaf]) -> Joker | None:
        """Return a joker for the words at the same time, in any hypothesis, that anchor the same tree."""
        if len(leaves) != 1:
            return None
        leaf, spellings = leaves[0], self.compiled.lexicon.words
        classmates = {spelling(word): (word, tree) for word, tree in self._classmates(leaf).items()}
        concurrent = [
            word
            for word in self.candidate.parse_context.words
            if word.start < leaf.edge.end and word.end > leaf.edge.start
        ]
        heard = [spellings.get(word.symbol, "") for word in sorted(concurrent, key=lambda word: word.cost)]
        instances = dict([(leaf.meant, leaf.tree), *(classmates[word] for word in heard if word in classmates)])
        shared = frozenset.intersection(*(frozenset(tree.root.features) for tree in instances.values()))
        features = {feature.name: sorted(feature.values) for feature in sorted(shared) if feature.values}
        return Joker("over-specified", _class_name(leaf.tree, list(instances)), list(instances), features)

    def _classmates(self, leaf: Leaf) -> dict[str, ElementaryTree]:
        """Return the words that could anchor a leaf's tree in its place."""
        tree, frontier = leaf.tree, leaf.tree.frontier()
        if tree.family:
            rivals = [other for other in self.compiled.grammar.trees if other.family == tree.family]
        elif tree.is_template and tree.sites():
            return {}
        else:
            rivals = self.compiled.initial(tree.root.category)
        found = {}
        for rival in rivals:
            if len(other := rival.frontier()) == len(frontier):
                changes = [(ours, theirs) for ours, theirs in zip(frontier, other, strict=True) if ours != theirs]
                if len(changes) == 1 and changes[0][0] == Anchor(leaf.meant) and isinstance(changes[0][1], Anchor):
                    found[changes[0][1].word] = rival
        return found

    def _clashes(self) -> Iterator[Clash]:
        features, rules = self.compiled.features, self.compiled.table.rules
        for node in walk(self.candidate.derivation):
            if isinstance(node, Derivation):
                held = rules[node.rule].features
                for check, child in zip(rules[node.rule].checks, node.children, strict=False):
                    held, clashes = features.apply(check, held, child.features)
                    yield from (Clash(*clash) for clash in clashes)


def _kind(note: Evidence) -> Kind:
    return WORDING if note.strategy in AS_SPOKEN else note.kind


def _whole(spans: Sequence[Span]) -> Span:
    return round(min(start for start, _ in spans), 3), round(max(end for _, end in spans), 3)


def _inside(tree: DerivedTree | str, label: str) -> Sequence[DerivedTree | str]:
    return tree.children if isinstance(tree, DerivedTree) and tree.label == label else [tree]


def _paths(trees: Sequence[DerivedTree | str], above: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for tree in trees:
        yield from [above] if isinstance(tree, str) else _paths(tree.children, (*above, tree.label))


def _slot_labels(phrase: Phrase) -> Iterator[tuple[Leaf, str]]:
    for slot, filler in phrase.fillers:
        for place, leaf in enumerate(filler.leaves if slot[0] != CAPTURE else ()):
            yield leaf, f"{'I' if place else 'B'}-{slot}"
        yield from _slot_labels(filler)


def _touching(steps: Sequence[Step], places: dict[int, range]) -> list[list[Step]]:
    """Group the steps that share a heard word, as they are one repair: "brewer" for "brew a"."""
    groups, end = list[list[Step]](), 0
    for step in steps:
        covered = [place for arc in step.evidence.arcs for place in places[arc]]
        if covered and covered[0] < end:
            groups[-1].append(step)
        else:
            groups.append([step])
        end = max(end, max(covered, default=-1) + 1)
    return groups


def _class_name(tree: ElementaryTree, words: Sequence[str]) -> str:
    is_named = not tree.root.category.startswith(MADE_UP) and (len(words) > 1 or len(tree.frontier()) == 1)
    return tree.family or (tree.root.category if is_named else " | ".join(words))


def _distinct(values: Sequence[Value]) -> list[Value]:
    return list({repr(value): value for value in values}.values())
