"""What search, fit and refine write. Of several networks, each gets a file, or all share one."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from orient_search.cli import console, parameters
from orient_search.cli.clades import CladeOptions
from orient_search.cli.networks import Network
from orient_search.cli.outputs import check_distinct, check_holds_no_network, check_pictures
from orient_search.errors import UsageError
from orient_search.formats import files, writing
from orient_search.graph import Graph
from orient_search.jobs import exporting
from orient_search.options import Option, check_count
from orient_search.phrases import counted
from orient_search.report.pictures.plots import PlotStyle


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
        """By their flags."""
        return {"--plot": self.plot}

    def tables(self) -> dict[str, Path | None]:
        return {}


class ResultFiles:
    def __init__(
        self,
        asked: NetworkOutputs,
        clades: CladeOptions,
        style: PlotStyle,
        inputs: list[str],
        *,
        quiet: bool,
    ) -> None:
        """Refuses, before any search, a file that must not or cannot be written."""
        self._asked, self._style, self._inputs, self._quiet = asked, style, inputs, quiet
        pictures = asked.pictures() | {"--plot-clades": clades.plot_clades}
        named = {"--output": asked.output, **pictures, **asked.tables(), **clades.outputs}
        paths = {flag: path for flag, path in named.items() if path}
        for path in paths.values():
            files.check_destination(path, inputs)
        check_distinct(paths)
        check_pictures(pictures, style)
        for flag in sorted(paths.keys() & asked.tables()):
            check_holds_no_network(flag, paths[flag])
        self.has_files = not all(map(files.is_stream, paths.values()))
        self._format = writing.format_for(asked.output, asked.to) if asked.output else None
        #: For a format that holds several, the networks to write at the end.
        self._graphs: list[Graph] = []

    def _write(
        self, network: Network, graphs: list[Graph], path: Path, format: writing.OutputFormat
    ) -> None:
        if format.holds_several:
            self._graphs += graphs
            paths = [path]
        elif self._asked.write == "best":
            paths = [network.destination(path, self._inputs)]
            files.write_text(paths[0], format.text(graphs[0]))
        else:
            own = network.destination(path, self._inputs)
            paths = exporting.write_each(own, format, graphs, self._inputs)
        if self._asked.write != "best":
            kind = "ranked" if self._asked.write == "ranked" else "compatible"
            count = counted(len(graphs), f"{kind} placement")
            where = " to ".join(dict.fromkeys(map(str, (paths[0], paths[-1]))))
            self._tell(network, [f"{count}, best first: {where}"])

    def finish(self) -> None:
        if self._asked.output and self._format and self._graphs:
            files.write_text(self._asked.output, self._format.text_of_all(self._graphs))

    def _tell(self, network: Network, notes: list[str]) -> None:
        console.notes(notes, quiet=self._quiet, place=network.place)
