"""`--clades` and `--plot-clades`, which `search` and `batch` share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from orient_search.cli import console
from orient_search.cli.outputs import check_holds_no_network
from orient_search.deadline import NO_DEADLINE
from orient_search.errors import OrientSearchError, UsageError
from orient_search.formats.reading import read_entries
from orient_search.limits import check_plot_size
from orient_search.options import Option
from orient_search.report.pictures import figures, plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.search.solution import Scored

if TYPE_CHECKING:
    from orient_search.report.tables.clades import Tally


@dataclass(frozen=True)
class CladeOptions:
    """How often each clade is a hybrid, as given and as chosen, over the networks."""

    clades: Annotated[Path | None, Option("Write the counts as a table.", "FILE.csv")] = None
    plot_clades: Annotated[
        Path | None, Option("Draw the counts on a network: .svg, .pdf or .png.", "FILE")
    ] = None
    clades_on: Annotated[
        str | None,
        Option("The rooted network to draw them on. In search, by default the first.", "FILE"),
    ] = None

    def __post_init__(self) -> None:
        if self.clades_on and not self.plot_clades:
            raise UsageError("--clades-on changes a picture; add --plot-clades FILE to draw one")

    @property
    def outputs(self) -> dict[str, Path]:
        named = {"--clades": self.clades, "--plot-clades": self.plot_clades}
        return {flag: path for flag, path in named.items() if path}

    @property
    def inputs(self) -> list[str]:
        return [self.clades_on] if self.clades_on else []


class CladeCount:
    def __init__(
        self, asked: CladeOptions, encoding: str | None, tally: "Tally | None" = None
    ) -> None:
        """Refuses, before any search, a file that cannot be read or must not be written."""
        from orient_search.report.tables import clades

        for flag, path in asked.outputs.items():
            check_holds_no_network(flag, path)
        if asked.plot_clades:
            figures.check_name(asked.plot_clades)
        self._asked = asked
        self.tally: Tally = tally or clades.Tally()
        #: The network to draw on.
        self.network = _first_in(asked.clades_on, encoding) if asked.clades_on else None

    def write(self, style: PlotStyle, *, quiet: bool) -> None:
        notes = self.tally.notes()
        if self._asked.clades:
            self.tally.write(self._asked.clades)
        if (path := self._asked.plot_clades) and self.network:
            notes += plots.plot_clades(self.network, self.tally.frequencies(), path, style)
        console.notes(notes, quiet=quiet)


def _first_in(source: str, encoding: str | None) -> Scored:
    from orient_search.search.comparing import assess

    try:
        graph = next(read_entries(source, directed=True, encoding=encoding)).load()
        check_plot_size(len(graph.names()))
        return assess(graph, None, None, NO_DEADLINE)[0]
    except OrientSearchError as error:
        raise error.at(source) from None
