"""What search, fit and refine write. Of several networks, each gets a file, or all share one."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Context

from orient_search.cli import arguments, console, outputs, parameters
from orient_search.cli.clades import CladeOptions
from orient_search.cli.networks import Network, Networks
from orient_search.errors import UsageError
from orient_search.fitting.results import Estimate
from orient_search.formats import files, writing
from orient_search.graph import Graph
from orient_search.jobs import exporting
from orient_search.jobs.reading import ReadOptions
from orient_search.options import Option, check_count
from orient_search.phrases import counted
from orient_search.report.pictures import plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.search.solution import Solution


@dataclass(frozen=True)
class SharedOptions:
    """Other options.

    What `search`, `fit` and `refine` all take, beside their own options and outputs.
    """

    context: Context
    clades: CladeOptions
    style: PlotStyle
    how: ReadOptions
    work: parameters.WorkOptions
    json: parameters.Json = False
    quiet: parameters.Quiet = False


@dataclass(frozen=True)
class NetworkOutputs:
    """Files to write."""

    output: Annotated[
        Path | None,
        Option(
            "Write the oriented network, in the format of its name, such as .nwk or .graph.",
            "FILE",
            parameters.FILE_FLAGS,
        ),
    ] = None
    to: parameters.To = None
    write: Annotated[
        exporting.Placements,
        Option("What --output gets: one placement, those of --top, or all the compatible ones."),
    ] = "best"
    rank: Annotated[
        int | None, Option("Write and draw the K-th placement, instead of the first.", "K")
    ] = None
    plot: parameters.NetworkPlot = None

    def __post_init__(self) -> None:
        check_count("--rank", self.rank)
        if not self.output and (self.to or self.write != "best"):
            flag = "--to" if self.to else "--write"
            raise UsageError(f"{flag} needs a file to write. Add --output FILE")
        if self.rank and self.write != "best":
            raise UsageError("--rank and --write each choose what is written; give one of them")

    def pictures(self) -> dict[str, Path | None]:
        """The pictures that were asked for, by their flags."""
        return {"--plot": self.plot}

    def tables(self) -> dict[str, Path | None]:
        return {}


class ResultFiles:
    """Writes the files. Any that must not or cannot be written is refused before the work."""

    def __init__(
        self, asked: NetworkOutputs, shared: SharedOptions, networks: Networks, taxa: Sequence[str]
    ) -> None:
        self._asked, self._shared, clades = asked, shared, shared.clades
        self._inputs = [*networks.files(), *taxa, *clades.inputs]
        pictures = asked.pictures() | {"--plot-clades": clades.plot_clades}
        named = {"--output": asked.output, **pictures, **asked.tables(), **clades.outputs}
        paths = {flag: path for flag, path in named.items() if path}
        for path in paths.values():
            files.check_destination(path, self._inputs)
        outputs.check_distinct(paths)
        outputs.check_pictures(pictures, shared.style)
        for flag in sorted(paths.keys() & asked.tables()):
            outputs.check_holds_no_network(flag, paths[flag])
        self.has_files = not all(map(files.is_stream, paths.values()))
        if asked.output:
            self._format = writing.format_for(asked.output, asked.to)
            words = shared.context.meta[arguments.WORDS]
            outputs.check_not_from_wildcard(asked.output, networks.sources, words)
        #: For a format that holds several, the networks to write at the end.
        self._graphs: list[Graph] = []

    def _write(self, network: Network, path: Path, graphs: list[Graph]) -> None:
        if self._format.holds_several:
            self._graphs += graphs
            paths = [path]
        elif self._asked.write == "best":
            paths = [network.destination(path, self._inputs)]
            files.write_text(paths[0], self._format.text(graphs[0]))
        else:
            own = network.destination(path, self._inputs)
            paths = exporting.write_each(own, self._format, graphs, self._inputs)
        if self._asked.write != "best":
            kind = "ranked" if self._asked.write == "ranked" else "compatible"
            count = counted(len(graphs), f"{kind} placement")
            where = " to ".join(dict.fromkeys(map(str, (paths[0], paths[-1]))))
            self._tell(network, [f"{count}, best first: {where}"])

    def _draw(self, network: Network, path: Path, result: Solution | Estimate, **what: Any) -> None:
        own = network.destination(path, self._inputs)
        self._tell(network, plots.plot(result, own, self._shared.style, **what))

    def finish(self) -> None:
        if self._asked.output and self._graphs:
            files.write_text(self._asked.output, self._format.text_of_all(self._graphs))

    def _tell(self, network: Network, notes: list[str]) -> None:
        console.notes(notes, quiet=self._shared.quiet, place=network.place)
