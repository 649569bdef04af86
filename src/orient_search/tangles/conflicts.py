"""The conflicts of a tangle's placements with some quartets, found by the kernel."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from orient_search.deadline import Deadline
from orient_search.kernel.native import Session
from orient_search.tangles.automaton import Automaton
from orient_search.tangles.tangle import Tangle

#: As a number of conflicts: a barred letter, or no limit.
UNBOUNDED = 2**32 - 1


class ConflictLetter(NamedTuple):
    #: A bit for each arc in if the vertex is a hybrid, and otherwise 0.
    inward: int
    #: The conflicts of what hangs from the vertex.
    outside: int


class Found(NamedTuple):
    #: The end of each word is its number of conflicts in the tangle itself.
    automaton: Automaton
    #: No word that was left out has fewer conflicts in all.
    least_left_out: int


class TangleConflicts:
    """What one search learns of the quartets speeds up the next, within one process."""

    def __init__(self, tangle: Tangle, ends: Sequence[int]) -> None:
        """`ends` has the vertices a, b, c and d of each quartet ab|cd in turn."""
        self._tangle, self._ends = tangle, ends
        self._session: Session | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_session": None}

    def unshown(self, parents: Mapping[int, Sequence[int]], deadline: Deadline) -> Sequence[int]:
        """The positions of the quartets that are conflicts, given the parents of each hybrid."""
        stops = self._tangle.route(deadline).stops
        inward = [stop.mask(parents.get(stop.vertex, ())) for stop in stops]
        positions: Sequence[int] = self._call("unshown", deadline, inward=inward)
        return positions

    def fewest(
        self,
        automaton: Automaton,
        end: int,
        alphabet: Sequence[Sequence[ConflictLetter]],
        *,
        most: int,
        keep: int,
        deadline: Deadline,
    ) -> Found:
        """The `keep` words with the fewest conflicts, and all that tie with them.

        Only words with this end and at most `most` conflicts count. A `keep` of 0 gives the first.
        """
        answer = self._call(
            "fewest_conflicts",
            deadline,
            automaton=automaton,
            end=end,
            alphabet=alphabet,
            most=min(most, UNBOUNDED - 1),
            keep=keep,
        )
        return Found(Automaton.from_kernel(answer["automaton"]), answer["least_left_out"])

    def _call(self, name: str, deadline: Deadline, **arguments: Any) -> Any:
        with self._tangle.within_limits():
            # A session that fails may have lost its quartets.
            session, self._session = self._session or self._start(deadline), None
            answer = session.call(name, deadline, **arguments)
            self._session = session
            return answer

    def _start(self, deadline: Deadline) -> Session:
        stops = self._tangle.route(deadline).stops
        layer_of = {stop.vertex: layer for layer, stop in enumerate(stops)}.__getitem__
        neighbours = [list(map(layer_of, stop.neighbours)) for stop in stops]
        ends = list(map(layer_of, self._ends))
        session = Session()
        session.call("start_quartets", deadline, neighbours=neighbours, ends=ends)
        return session
