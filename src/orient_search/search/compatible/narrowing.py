"""Hand a tangle's shortlist on to frontier search, with the members of fronts as its options."""

from collections.abc import Mapping
from dataclasses import replace
from heapq import nsmallest

from orient_search.deadline import Deadline
from orient_search.placements.tangle_placements import Choice, End, Option, TanglePlacements
from orient_search.search.fronts.pruning import Front
from orient_search.search.ties import conflicts_of
from orient_search.tangles.automaton import Automaton, Layer

#: For one letter of the shortlist: the letters that replace it, each with its conflicts.
_Replacements = list[tuple[int, int]]


def with_fronts(
    shortlist: TanglePlacements, hung: Mapping[int, Front], keep: int, deadline: Deadline
) -> TanglePlacements:
    """The shortlist, with a letter for each member of the fronts that hang from the tangle.

    Words then share an end only if they have equally many conflicts in all, so that p alone
    decides among them.
    """
    choices, layers = [], []
    # A state of the shortlist, and the conflicts of the members so far.
    states = {(0, 0): 0}
    for layer, (starts, edges) in enumerate(shortlist.automaton.layers):
        deadline.check()
        letters, replacements = _letters(shortlist, layer, hung)
        choices.append(letters)
        after: dict[tuple[int, int], int] = {}
        new_starts, new_edges = [0], list[int]()
        for state, so_far in states:
            for at in range(starts[state], starts[state + 1], 2):
                for letter, more in replacements[edges[at]]:
                    target = after.setdefault((edges[at + 1], so_far + more), len(after))
                    new_edges += letter, target
            new_starts.append(len(new_edges))
        layers.append(Layer(new_starts, new_edges))
        states = after

    taxa = sum(front[0].taxa for front in hung.values() if front)
    reached = [(shortlist.ends[shortlist.automaton.ends[state]], more) for state, more in states]
    totals: dict[object, set[int]] = {}
    for end, more in reached:
        totals.setdefault(end.boundary, set()).add(end.conflicts + more)
    most = {boundary: nsmallest(keep, each)[-1] for boundary, each in totals.items()}
    ends = {
        number: End(end.boundary, taxa, end.conflicts)
        for number, (end, more) in enumerate(reached)
        if end.conflicts + more <= most[end.boundary]
    }
    options = {v: [Option(each.boundary, each.taxa) for each in front] for v, front in hung.items()}
    automaton = Automaton(layers, range(len(states)))
    return replace(shortlist, options=options, choices=choices, automaton=automaton, ends=ends)


def _letters(
    shortlist: TanglePlacements, layer: int, hung: Mapping[int, Front]
) -> tuple[list[Choice], list[_Replacements]]:
    vertex, old = shortlist.stops[layer].vertex, shortlist.choices[layer]

    def members(choice: Choice) -> list[tuple[int, int]]:
        if vertex not in hung:
            return [(choice.option, 0)]
        boundary = shortlist.options[vertex][choice.option].boundary
        return [
            (at, conflicts_of(m.ties))
            for at, m in enumerate(hung[vertex])
            if m.boundary == boundary
        ]

    # The fewer letters are left, the more states the sweep can merge.
    used = set(shortlist.automaton.layers[layer][1][::2])
    letters: list[Choice] = []
    replacements: list[_Replacements] = []
    for letter, choice in enumerate(old):
        replacements.append([])
        for option, conflicts in members(choice) if letter in used else ():
            replacements[-1].append((len(letters), conflicts))
            letters.append(choice._replace(option=option))
    return letters, replacements
