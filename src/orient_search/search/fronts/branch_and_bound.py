"""Find the placements of one tangle that have the fewest convex partitions.

The search itself is in the kernel. This module decides how much to spend on preparing it. Most
tangles are done in a moment. Otherwise the search starts again with equivalent states merged, and
if that is slow too, the placements are split by their first letters into parts for the workers.
"""

from collections.abc import Iterator, Set
from contextlib import closing, suppress
from dataclasses import dataclass
from fractions import Fraction
from heapq import nsmallest
from math import inf
from typing import Any

from orient_search import parallel
from orient_search.deadline import Deadline
from orient_search.errors import CrashError, LimitError
from orient_search.kernel.native import OutOfWork
from orient_search.memory import ShareExhausted
from orient_search.tangles.automaton import Word
from orient_search.tangles.local_search import local_search
from orient_search.tangles.sweep import Counted, Language, Sweep
from orient_search.tangles.tangle import OverBudgetError, Tangle

#: The work allowed to each stage, in the sweep's units of about 10 ms.
_WORK_BEFORE_MERGING, _WORK_BEFORE_PARTS, _WORK_IF_QUICK = 4, 25, 50
_MERGING_WORK, _HURRIED_MERGING_WORK = 4000, 200
_WORK_TO_RAISE_BOUND = 1000
#: Local search ends when it has gained nothing for this many rounds.
_FRUITLESS_ROUNDS = 300
_PARTS = 200


@dataclass
class BranchAndBound:
    """The search of one set of a tangle's placements, each spelt as a word.

    The *least* words are the `keep` with the fewest partitions, and all that tie with those. A copy
    that is sent to a worker leaves its sweep behind, and makes its own.
    """

    tangle: Tangle
    loaded: Set[int]
    language: Language
    keep: int
    deadline: Deadline
    #: Whether to spend little on merging states, as for a best effort.
    is_hurried: bool = False
    _sweep: Sweep | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_sweep": None}

    def sweep(self) -> Sweep:
        """The sweep with states merged for this language, made when first needed."""
        if self._sweep is None:
            sweep = Sweep(self.tangle, self.loaded, self.deadline)
            work = _HURRIED_MERGING_WORK if self.is_hurried else _MERGING_WORK
            sweep.merge_states(self.language.alphabet, work)
            self._sweep = sweep
        return self._sweep

    def least(self, plain: Sweep, work: float = inf) -> Counted:
        """All the least words. `plain` is a sweep of the tangle without merged states."""
        with suppress(OutOfWork):
            return plain.least(self.language, self.keep, work=_WORK_BEFORE_MERGING)
        return self.sweep().least(self.language, self.keep, work=work)

    def least_in_parts(
        self, plain: Sweep, ceiling: int, workers: parallel.Workers
    ) -> Iterator[tuple[Counted, Fraction]]:
        """The least words of each part, with the part's share of all the words.

        The language must have one probe. `ceiling` is 0, or a count that `keep` words reach.
        """
        with suppress(OutOfWork):
            yield self.least(plain, _WORK_BEFORE_PARTS), Fraction(1)
            return
        sizes = self.language.automaton.prefixes(self.language.end, _PARTS)
        least, total = list[int](), sum(sizes.values())
        # Tasks are made as workers need them, so each gets the lowest ceiling known by then.
        results = parallel.share_out(
            self._least_in_part, list(sizes), lambda prefix: (prefix, ceiling), workers
        )
        with closing(results):
            for (prefix, _), counted in results:
                if isinstance(counted, parallel.Crashed):
                    raise CrashError(f"a worker process died twice on {self.tangle.description}")
                least = nsmallest(self.keep, least + [count for (count,) in counted.values])
                if len(least) == self.keep:
                    ceiling = min(ceiling or least[-1], least[-1])
                yield counted, Fraction(sizes[prefix], total)

    def least_if_quick(self) -> Counted | None:
        """All the least words, or None if they take over a moment, or a third of the time left."""
        deadline, self.deadline = self.deadline, self.deadline.sooner(1 / 3)
        try:
            plain = Sweep(self.tangle, self.loaded, self.deadline)
            return self.least(plain, _WORK_IF_QUICK)
        except (OutOfWork, LimitError) as error:
            if self._sweep:
                self._sweep.deadline = deadline
            if isinstance(error, OverBudgetError):
                self._sweep = None
            return None
        finally:
            self.deadline = deadline

    def good_words(self, for_one: Deadline) -> dict[Word, list[int]]:
        """The best words that local search finds under the first probe, with all their counts.

        There is always one: finding it, and counting, may go on until the deadline `for_one`.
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
        """Improve a lower bound, by searches under rising ceilings that find no word below them."""
        step = 1
        with suppress(OutOfWork, LimitError):
            while True:
                ceiling, step = floor + (floor * step >> 3) + 1, step + 1
                counted = self.sweep().least(
                    self.language, 1, ceiling=ceiling, work=_WORK_TO_RAISE_BOUND
                )
                if counted.values:
                    return min(count for (count,) in counted.values)
                floor = ceiling + 1
        return floor

    def _least_in_part(self, task: tuple[Word, int]) -> Counted:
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
