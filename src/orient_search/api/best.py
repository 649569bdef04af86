"""What `best_orientation` returns. Its attributes are public, but not its constructor."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from orient_search.api.adapter import Adapter
from orient_search.api.inputs import PathLike
from orient_search.api.results import Hybrid, Score
from orient_search.errors import UsageError
from orient_search.formats import files, writing
from orient_search.jobs import exporting
from orient_search.jobs.exporting import Placements
from orient_search.phrases import brief_number
from orient_search.report import verdicts
from orient_search.report.tables import records
from orient_search.search.listing import Listing
from orient_search.search.solution import Scored


class BestOrientation(Score):
    """The proven optimum, and what ties with it; or, under `best_effort`, what was found."""

    def __init__(self, listing: Listing, adapter: Adapter) -> None:
        solution = listing.solution
        super().__init__(solution.best, adapter, solution.findings)
        self._result, self._listing = solution, listing
        self.notes = list(solution.notes)
        self.warnings: list[str] = list(verdicts.warnings(solution))
        self.proven: bool = solution.proven
        self.p_lower_bound: int = solution.p_lower_bound
        self.method: str = solution.method
        self.leaves: str = solution.leaves
        node, nodes = adapter.node, adapter.nodes
        self.hybrids = [
            Hybrid(node(vertex), nodes(block), nodes(tied) if self.proven else None, nodes(parents))
            for vertex, block, tied, parents in solution.hybrids
        ]
        self.tied_roots: list[Hashable] = nodes(solution.tied_roots)
        self.tied_placements: int | None = solution.tied_placements if self.proven else None
        self.placements: int = solution.size.placements
        self.orientations: int = solution.size.orientations
        #: The best placements in order, this one first. It has one entry unless `top` is given.
        self.ranking: list[Score] = [Score(entry, adapter) for entry in solution.ranking]
        #: The score of a rooted input as it was directed, and whether its placement is a best one.
        self.input: Score | None = Score(solution.own, adapter) if solution.own else None
        self.input_optimal: bool | None = verdicts.input_optimal(solution)
        #: A hybrid of the input and one of the answer: the same node if just its parents changed.
        self.moved: list[tuple[Hashable, Hashable]] = [
            (node(a), node(b)) for a, b in solution.moved
        ]
        #: With `explain`, as in the JSON, but with counts as int and the caller's nodes.
        self.explain: dict[str, Any] | None = None
        if solution.explanation:
            self.explain = records.of_explanation(solution.explanation, int)
            for entry in self.explain["forced"]:
                entry["vertex"] = node(entry["vertex"])

    def compatible(self) -> list[Score]:
        """Every placement with the fewest conflicts with the data, this one first."""
        with self._adapter.addressing():
            if not self._listing.options.data:
                raise UsageError("compatible() needs a search with data. Add `data`")
            return [Score(each, self._adapter) for each in self._compatible]

    #: A released name.
    fitting = compatible

    @cached_property
    def _compatible(self) -> list[Scored]:
        return exporting.compatible(self._listing)

    def write(
        self, path: PathLike, format: str | None = None, *, placements: Placements = "best"
    ) -> None:
        """Write the best placement, or all the "ranked" or "compatible" ones.

        Several go in one file if the format holds them, and else in `NAME-1.EXT` and so on.
        """
        if placements == "best":
            super().write(path, format)
            return
        with self._writing(path) as target:
            exporting.check_placements(placements, self._listing.options)
            writer = writing.format_for(target, format)
            chosen = self._listing.solution.ranking if placements == "ranked" else self._compatible
            graphs = [each.graph_to_write for each in chosen]
            if writer.holds_several:
                files.write_text(target, writer.text_of_all(graphs))
            else:
                exporting.write_each(target, writer, graphs, self._adapter.files)

    def __repr__(self) -> str:
        bound = f" UNPROVEN p_lower_bound={brief_number(self.p_lower_bound)}>"
        return super().__repr__() if self.proven else super().__repr__()[:-1] + bound
