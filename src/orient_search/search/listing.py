"""List the placements that a search has only counted: the compatible ones, or the tied ones.

`exhaustive.every_placement` lists all that are admissible, which takes no search.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from orient_search.advice import Hint, advise
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.parallel import Workers
from orient_search.scoring.scorer import Scorer
from orient_search.search.answer import oriented
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import Scored, Solution
from orient_search.search.solver import solve
from orient_search.search.ties import Codes


@dataclass(frozen=True)
class Listing:
    """A solved problem. Each listing has the time limit of its options anew."""

    problem: Problem
    options: SearchOptions
    solution: Solution
    workers: Workers

    def compatible(self) -> Iterator[Scored]:
        """Each placement with the fewest conflicts, lazily and in no particular order."""
        from orient_search.search.compatible.counting import list_compatible

        problem, found = self.problem, self.solution.compatible
        if found is None or found.count is None:
            raise LimitError(
                "the compatible placements are not known, as the search was not finished"
                + advise(Hint("raise", "--time-limit"))
            )
        deadline = Deadline(self.options.time_limit)
        scorer = Scorer(deadline)
        for placement in list_compatible(problem.space, found, deadline):
            deadline.check()
            orientation = oriented(problem, placement, problem.space.roots(placement))
            score = scorer.specificity(orientation)
            yield Scored(orientation, score, self.solution.best.dispensable, found.conflicts)

    def compatible_by_rank(self) -> list[Scored]:
        """The same in the order of a ranking: the answer, then by tau, then by the tie rule."""
        own, best = self.problem.own, self.solution.best.orientation
        codes = Codes(self.problem.space, own.hybrids if own else ())

        def rank(each: Scored) -> tuple[bool, int, int]:
            placement = each.orientation.placement
            return placement != best.placement, each.score.p, codes.code(placement)

        return sorted(self.compatible(), key=rank)

    def tied(self) -> Iterator[Scored]:
        """Each placement that is as good as the answer, in the order of the tie rule."""
        solution, count = self.solution, self.solution.tied_placements
        if count > len(solution.ranking):
            # A search counts ties, but keeps only as many as its ranking has room for.
            options = replace(self.options, top=count, explain=False, spectrum=False)
            solution = solve(self.problem, options, Deadline(options.time_limit), self.workers)
        yield from solution.ranking[:count]
