"""The least words of a tangle, by means that grow with how hard it turns out to be.

A plain search is tried first, then one with merged states. If that takes long too, local search
sets a ceiling, and the words are shared out by their first letters among the workers.
"""

from collections.abc import Iterator, Set
from contextlib import closing, suppress
from dataclasses import dataclass
from fractions import Fraction
from heapq import nsmallest
from itertools import islice
from math import inf
from typing import Any

from orient_search import parallel
from orient_search.deadline import Deadline
from orient_search.errors import CrashError, LimitError
from orient_search.memory import ShareExhausted
from orient_search.tangles.automaton import Word
from orient_search.tangles.local_search import local_search
from orient_search.tangles.native import OutOfWork
from orient_search.tangles.sweep import Counted, Language, Sweep
from orient_search.tangles.tangle import OverBudgetError, Tangle

#: Work, in the sweep's units.
_PLAIN_WORK, _WORK_BEFORE_PARTS = 4, 100
_LEARNING_WORK, _HURRIED_LEARNING_WORK = 4000, 200
_WORK_TO_RAISE = 1000
_ROUNDS_FOR_A_CEILING = 8
#: Local search ends when it has gained nothing for this many rounds.
_FRUITLESS_ROUNDS = 300
_PARTS = 200


@dataclass
class BranchAndBound:
    """The search of one language. Its sweep stays in the process that made it."""

    tangle: Tangle
    loaded: Set[int]
    language: Language
    keep: int
    deadline: Deadline
    is_hurried: bool = False
    _sweep: Sweep | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_sweep": None}

    def sweep(self) -> Sweep:
        """One whose states are merged for this language."""
        if self._sweep is None:
            sweep = Sweep(self.tangle, self.loaded, self.deadline)
            work = _HURRIED_LEARNING_WORK if self.is_hurried else _LEARNING_WORK
            sweep.merge_states(self.language.alphabet, work)
            self._sweep = sweep
        return self._sweep

    def least(self, plain: Sweep, work: float = inf) -> Counted:
        """All the least words. `plain` is a sweep of the tangle that has learnt nothing."""
        with suppress(OutOfWork):
            return plain.least(self.language, self.keep, work=_PLAIN_WORK)
        return self.sweep().least(self.language, self.keep, work=work)

    def least_in_parts(
        self, plain: Sweep, ceiling: int, workers: parallel.Workers
    ) -> Iterator[tuple[Counted, Fraction]]:
        """The least words under one probe, part by part, each with its share of all the words."""
        is_shared = workers.scheduler is not None or (workers.jobs or 1) > 1
        with suppress(OutOfWork):
            yield self.least(plain, _WORK_BEFORE_PARTS // (4 if is_shared else 1)), Fraction(1)
            return
        found = {} if ceiling else self._good_start()
        if len(found) >= self.keep:
            ceiling = sorted(found.values())[self.keep - 1]
        sizes = self.language.automaton.prefixes(self.language.end, _PARTS)
        least, total = list[int](), sum(sizes.values())
        order = _from_the_part_of(min(found, key=found.__getitem__, default=()), list(sizes))
        # Tasks are made as workers need them, so each gets the lowest ceiling known by then.
        results = parallel.share_out(self._part, order, lambda prefix: (prefix, ceiling), workers)
        with closing(results):
            for (prefix, _), counted in results:
                if isinstance(counted, parallel.Crashed):
                    raise CrashError(f"a worker process died twice on {self.tangle.description}")
                least = nsmallest(self.keep, least + [count for (count,) in counted.values])
                if len(least) == self.keep:
                    ceiling = min(ceiling or least[-1], least[-1])
                yield counted, Fraction(sizes[prefix], total)

    def least_if_quick(self) -> Counted | None:
        """All the least words, unless they take more than a moment, or a third of the time."""
        deadline, self.deadline = self.deadline, self.deadline.sooner(1 / 3)
        try:
            plain = Sweep(self.tangle, self.loaded, self.deadline)
            return self.least(plain, _WORK_BEFORE_PARTS // 2)
        except (OutOfWork, LimitError) as error:
            if self._sweep:
                self._sweep.deadline = deadline
            if isinstance(error, OverBudgetError):
                self._sweep = None
            return None
        finally:
            self.deadline = deadline

    def good_words(self, for_one: Deadline) -> dict[Word, list[int]]:
        """The best that local search finds under the first probe, with their counts under all.

        Finding one word, and counting, may go on past the search's own deadline until `for_one`.
        """
        alphabet = self.language.alphabet
        narrow = [[each._replace(triples=each.triples[:1]) for each in row] for row in alphabet]
        sweep = self._sweep or Sweep(self.tangle, self.loaded, for_one)
        sweep.deadline = for_one
        rounds = local_search(
            self.tangle, sweep, self.language._replace(alphabet=narrow), self.keep
        )
        found, fruitless = next(rounds), 0
        least, sweep.deadline = min(found.values()), self.deadline
        with suppress(LimitError):
            while fruitless < _FRUITLESS_ROUNDS:
                self.deadline.check()
                found |= (latest := next(rounds))
                gained = min(latest.values(), default=least)
                least, fruitless = (gained, 0) if gained < least else (least, fruitless + 1)
        best = nsmallest(self.keep, found, key=found.__getitem__)
        if narrow == alphabet:
            return {word: [found[word]] for word in best}
        sweep = Sweep(self.tangle, self.loaded, for_one)
        return {word: sweep.count(self.language.letters(word)) for word in best}

    def raise_bound(self, floor: int) -> int:
        """A count that no word is below, if `floor` is one, raised by fruitless searches."""
        step = 1
        with suppress(OutOfWork, LimitError):
            while True:
                ceiling, step = floor + (floor * step >> 3) + 1, step + 1
                counted = self.sweep().least(self.language, 1, ceiling=ceiling, work=_WORK_TO_RAISE)
                if counted.values:
                    return min(count for (count,) in counted.values)
                floor = ceiling + 1
        return floor

    def _good_start(self) -> dict[Word, int]:
        found: dict[Word, int] = {}
        rounds = local_search(self.tangle, self.sweep(), self.language, self.keep)
        for counts in islice(rounds, _ROUNDS_FOR_A_CEILING):
            found |= counts
        return found

    def _part(self, task: tuple[Word, int]) -> Counted:
        prefix, ceiling = task
        # Made anew on a cluster's worker, a deadline also notices if this task is abandoned.
        self.deadline = self.deadline.sooner(1)
        # Earlier parts may have left the budget full of states that this one does not need.
        if self._sweep:
            self._sweep.deadline = self.deadline
            with suppress(OverBudgetError, ShareExhausted):
                return self._sweep.least(self.language, self.keep, ceiling=ceiling, prefix=prefix)
        self._sweep = None
        return self.sweep().least(self.language, self.keep, ceiling=ceiling, prefix=prefix)


def _from_the_part_of(word: Word, prefixes: list[Word]) -> list[Word]:
    """The part of a good word is likeliest to lower the ceiling. Neighbours stay together."""
    first = next((at for at, prefix in enumerate(prefixes) if prefix == word[: len(prefix)]), 0)
    return prefixes[first:] + prefixes[:first]
