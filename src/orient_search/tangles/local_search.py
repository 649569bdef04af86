"""Find good placements of a tangle without proof, by large-neighbourhood search.

Each round frees the letters of the vertices near a hybrid and near one other vertex, and finds the
best word that differs from the current one only there.
"""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress

from orient_search.kernel.native import OutOfWork
from orient_search.tangles.automaton import Word
from orient_search.tangles.sweep import Language, Sweep
from orient_search.tangles.tangle import Tangle

_FEWEST_FREED = 6
#: A neighbourhood that needs more work than this is given up, and the next is smaller.
_WORK_PER_ROUND = 12
#: After this many rounds without gain, a hybrid is moved whatever that costs.
_ROUNDS_BEFORE_KICK = 8


def local_search(
    tangle: Tangle, sweep: Sweep, language: Language, keep: int
) -> Iterator[dict[Word, int]]:
    """Yields each round's words with their exact counts, for ever, and alike in every run.

    The language must have one probe.
    """
    rng, alphabet = random.Random(0), language.alphabet
    stops = tangle.route(sweep.deadline).stops
    layer_of = {stop.vertex: layer for layer, stop in enumerate(stops)}
    beside = [[layer_of[vertex] for vertex in stop.neighbours] for stop in stops]
    word = language.automaton.some_word(language.end, rng)
    (count,) = sweep.count(language.letters(word))
    yield {word: count}
    best, size, idle = (count, word), 2 * _FEWEST_FREED, 0
    while True:
        hybrids = [layer for layer, at in enumerate(word) if alphabet[layer][at].inward]
        is_kick = idle >= _ROUNDS_BEFORE_KICK
        if is_kick and rng.random() < 0.5:
            count, word = best
            hybrids = [layer for layer, at in enumerate(word) if alphabet[layer][at].inward]
        centres = [rng.choice(hybrids), rng.randrange(len(word))]
        freed = _around(centres, size, beside, rng)
        barred = centres[0] if is_kick else None
        found: dict[Word, int] = {}
        with suppress(OutOfWork):
            size -= 2
            near = _restricted(language, word, freed, barred)
            ceiling = 0 if is_kick or keep > 1 else count
            counted = sweep.least(near, keep, ceiling=ceiling, work=_WORK_PER_ROUND)
            size += 2 + (rng.random() < 0.5)
            for end, some in counted.automaton.some_words(keep, rng, sweep.deadline).items():
                found.update(dict.fromkeys(some, counted.values[end][0]))
        size = max(_FEWEST_FREED, min(size, 2 * len(word) // 3))
        idle += 1
        if found:
            least = min(found, key=found.__getitem__)
            idle = 0 if is_kick or found[least] < count else idle
            count, word = found[least], least
            best = min(best, (count, word), key=lambda each: each[0])
        yield found


def _around(
    centres: list[int], size: int, beside: Sequence[Sequence[int]], rng: random.Random
) -> set[int]:
    """About `size` layers, grown at random along the tangle's edges from some centres."""
    freed, edge = set(centres), [other for layer in centres for other in beside[layer]]
    while edge and len(freed) < size:
        layer = edge.pop(rng.randrange(len(edge)))
        if layer not in freed:
            freed.add(layer)
            edge += beside[layer]
    return freed


def _restricted(language: Language, word: Word, freed: set[int], barred: int | None) -> Language:
    """The words that differ from `word` only in the layers `freed`, with no hybrid at `barred`."""

    def is_allowed(layer: int, at: int) -> bool:
        if layer == barred:
            return not language.alphabet[layer][at].inward
        return layer in freed or at == word[layer]

    alphabet = [
        [
            letter if is_allowed(layer, at) else letter._replace(multiplicity=0)
            for at, letter in enumerate(letters)
        ]
        for layer, letters in enumerate(language.alphabet)
    ]
    return language._replace(alphabet=alphabet)
