"""Describe the *bare* vertices of cycles and tangles, from which no taxon hangs, by nearby taxa.

Several may have the same nearest taxa. They are then put in an order that follows from the graph's
shape alone, by colour refinement, so that their numbers survive renaming and rerooting.

Distances pass over vertices of degree 2, as rooting and saving add and drop those.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from orient_search.blocks.decomposition import Skeleton

_NEAREST = 3
#: Keeps the work linear. It tells apart any two vertices whose surroundings differ within reach.
_MOST_ROUNDS = 100


class Landmark(NamedTuple):
    """A vertex from which taxa hang, known by the first of them and by its description."""

    taxon: str
    description: str


class _Fork(NamedTuple):
    """A bare vertex of degree 3 or more, and where its edges lead."""

    landmarks: list[Landmark]
    forks: list[int]
    #: The nearest taxa, with their distances.
    nearest: dict[str, int]
    #: For each edge: the vertices on it, and the fork or else the landmark at its end.
    paths: list[tuple[int, int, str]]


def described(
    skeleton: Skeleton, bare: list[int], landmark: Callable[[int, int], Landmark]
) -> Iterator[tuple[int, str]]:
    """Each bare vertex with its description. Those that share one come in a canonical order.

    `landmark` takes a vertex that is not bare, and the neighbour from which it is reached.
    """
    forks = {vertex: _Fork([], [], {}, []) for vertex in bare if skeleton.degree[vertex] > 2}
    for vertex, fork in forks.items():
        for neighbour in skeleton.neighbours[vertex]:
            path = [vertex, *skeleton.straight_on(vertex, neighbour)]
            if path[-1] in forks:
                fork.forks.append(path[-1])
                fork.paths.append((len(path), path[-1], ""))
            else:
                fork.landmarks.append(landmark(path[-1], path[-2]))
                fork.paths.append((len(path), vertex, fork.landmarks[-1].description))
    _find_nearest(forks)
    ends: dict[int, Landmark] = {}
    for place, vertex in enumerate(_in_order(skeleton, forks)):
        yield vertex, "near:" + "+".join(forks[vertex].nearest)
        ends[vertex] = Landmark(next(iter(forks[vertex].nearest)), f"{place:09}")

    chains, seen = [], set(forks)
    for vertex in bare:
        if vertex not in seen:
            one, other = (skeleton.straight_on(vertex, v) for v in skeleton.neighbours[vertex])
            start, chain, end = one[-1], [*reversed(one[:-1]), vertex, *other[:-1]], other[-1]
            seen.update(chain)
            first = ends.get(start) or landmark(start, chain[0])
            last = ends.get(end) or landmark(end, chain[-1])
            ordered = (first, last, chain) if first <= last else (last, first, chain[::-1])
            chains.append(ordered)
    for first, last, chain in sorted(chains, key=lambda each: (*each[:2], len(each[2]), each[2])):
        taxa = "+".join(dict.fromkeys([first.taxon, last.taxon]))
        yield from ((vertex, f"between:{taxa}") for vertex in chain)


def _find_nearest(forks: dict[int, _Fork]) -> None:
    """Fill in each fork's nearest taxa, by a breadth-first search from all landmarks at once."""
    queue = [(1, each.taxon, vertex) for vertex, fork in forks.items() for each in fork.landmarks]
    heapq.heapify(queue)
    while queue:
        distance, taxon, vertex = heapq.heappop(queue)
        fork = forks[vertex]
        if len(fork.nearest) < _NEAREST and taxon not in fork.nearest:
            fork.nearest[taxon] = distance
            for other in fork.forks:
                heapq.heappush(queue, (distance + 1, taxon, other))


def _in_order(skeleton: Skeleton, forks: dict[int, _Fork]) -> list[int]:
    """All forks in canonical order: connected groups by their shape, and each by `_places`."""
    shapes, seen = [], set()
    for start in forks:
        if start not in seen:
            seen.add(start)
            connected = [start]
            for vertex in connected:
                fresh = set(forks[vertex].forks) - seen
                connected += fresh
                seen |= fresh
            place = _places(skeleton, {vertex: forks[vertex] for vertex in connected})
            connected.sort(key=place.__getitem__)
            shape = [
                (sorted(forks[v].landmarks), sorted(place[w] for w in forks[v].forks))
                for v in connected
            ]
            shapes.append((shape, [_paths(forks[v], place) for v in connected], connected))
    return [vertex for *_, connected in sorted(shapes) for vertex in connected]


def _places(skeleton: Skeleton, forks: dict[int, _Fork]) -> dict[int, int]:
    """Rank connected forks by colour refinement. Names break only ties between true twins."""
    colour = _ranked({v: ([*f.nearest.items()], sorted(f.landmarks)) for v, f in forks.items()})
    names, made_up = skeleton.names, skeleton.graph.labels
    for _ in range(_MOST_ROUNDS):
        uses = Counter(colour.values())
        if len(uses) == len(forks):
            break
        around = {v: sorted(colour[w] for w in fork.forks) for v, fork in forks.items()}
        colour = _ranked({v: (colour[v], around[v]) for v in forks})
        if len(set(colour.values())) == len(uses):
            colour = _ranked({v: (colour[v], _paths(fork, colour)) for v, fork in forks.items()})
        if len(set(colour.values())) == len(uses):
            *_, chosen = min((c, names[v] in made_up, v) for v, c in colour.items() if uses[c] > 1)
            colour = _ranked({v: (colour[v], v != chosen) for v in forks})
    return _ranked({vertex: (colour[vertex], vertex) for vertex in forks})


def _paths(fork: _Fork, colour: dict[int, int]) -> list[tuple[int, int, str]]:
    return sorted((length, colour[end], landmark) for length, end, landmark in fork.paths)


def _ranked(keys: dict[int, Any]) -> dict[int, int]:
    """Numbers from 0 in place of keys, in the same order."""
    ranks: dict[int, int] = {}
    rank, previous = -1, None
    for vertex in sorted(keys, key=keys.__getitem__):
        rank += keys[vertex] != previous
        ranks[vertex], previous = rank, keys[vertex]
    return ranks
