"""The `batch` and `run` commands, which both fill a result folder."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit

from orient_search import advice
from orient_search.cli import arguments, console, outputs, parameters
from orient_search.cli.clades import CladeCount, CladeOptions
from orient_search.cli.command import Argument
from orient_search.cli.networks import SOME_FAILED
from orient_search.errors import UsageError
from orient_search.fitting.options import TaskOptions
from orient_search.jobs.reading import ReadOptions
from orient_search.options import Option
from orient_search.parallel import Workers
from orient_search.phrases import counted, printable
from orient_search.report.pictures import figures
from orient_search.report.pictures.plots import PlotStyle

if TYPE_CHECKING:
    from orient_search.jobs.batch import Run


def batch(
    paths: Annotated[
        list[str], Argument("Files, folders (searched all the way down) and globs.", "PATH...")
    ],
    options: TaskOptions,
    clades: CladeOptions,
    how: ReadOptions,
    work: parameters.WorkOptions,
    out: Annotated[
        Path, Option("The result folder, new or to resume.", "DIR", parameters.FOLDER_FLAGS)
    ],
    exclude: Annotated[
        tuple[str, ...],
        Option(
            "Leave out the files and folders that match, such as '*.log'. Repeatable.", "PATTERN"
        ),
    ] = (),
    plot: Annotated[
        Path | None,
        Option("Draw the distribution of tau, or of the score: .svg, .pdf or .png.", "FILE"),
    ] = None,
    quiet: parameters.Quiet = False,
) -> None:
    """Search, fit or refine many networks in parallel. Repeat the command to resume it.

    DIR gets results.jsonl, summary.csv and run.json. A network that fails gets an error record.

    Example: orient-search batch bootstraps/ --outgroup A --out results
    """
    from orient_search.jobs.batch import plan
    from orient_search.report.tables.donors import DonorTally

    # Beside networks, as after `batch *`, a config just gets an error record.
    arguments.check_not_config(paths if len(paths) == 1 else [])
    workers = work.workers()
    if plot:
        figures.check_name(plot)
    if clades.plot_clades and not clades.clades_on:
        raise UsageError("--plot-clades needs a network to draw on. Add --clades-on FILE")
    planned = plan(
        paths,
        out,
        how,
        parameters.with_taxa_read(options, how.encoding, quiet=quiet),
        plot,
        exclude=exclude,
        also_read=[*options.taxa, *clades.inputs],
        also_written=clades.outputs,
    )
    tally = None if options.task == "search" else DonorTally()
    count = CladeCount(clades, how.encoding, tally) if clades.outputs else None
    _execute(planned, workers, quiet, count)


def run(
    config: Annotated[Path, Argument("The experiment.", "CONFIG.toml")],
    work: parameters.WorkOptions,
    out: Annotated[
        Path | None,
        Option(
            "The result folder. By default the config's, or results/CONFIG.",
            "DIR",
            parameters.FOLDER_FLAGS,
        ),
    ] = None,
    encoding: Annotated[
        str | None, Option("The encoding of the config and of its files, if not Unicode.", "NAME")
    ] = None,
    quiet: parameters.Quiet = False,
) -> None:
    """Run the experiment that a config describes. Repeat the command to resume it.

    The folder is that of `batch`, with grouped.csv and the config's plots.

    Example: orient-search run configs/paper.toml
    """
    from orient_search.jobs.config import vocabulary
    from orient_search.jobs.experiment import plan

    with advice.addressing({**vocabulary(), **advice.current_vocabulary()}):
        _execute(plan(config, out, encoding), work.workers(), quiet)


def _execute(
    planned: "Run", workers: Workers, quiet: bool, count: CladeCount | None = None
) -> None:
    from orient_search.jobs.batch import execute

    for plot in planned.plots:
        outputs.check_holds_no_network("--plot", plot.file)
    console.notes(planned.notes, quiet=quiet)
    with (
        closing(console.ReadingProgress(quiet=quiet)) as reading,
        console.progress(planned.count_networks, "networks", quiet=quiet) as advance,
    ):
        outcome = execute(planned, workers, advance, reading, count.tally if count else None)
    console.notes(outcome.notes, quiet=quiet)
    if count:
        count.write(PlotStyle(), quiet=quiet)
        console.emit(count.tally.text())
    for message in outcome.first_errors:
        console.error(message)
    earlier = f" ({outcome.resumed:,} from an earlier run)" if outcome.resumed else ""
    mark = "UNPROVEN" if planned.task == "search" else "UNFINISHED"
    unproven = f", {outcome.unproven:,} {mark}" if outcome.unproven else ""
    console.emit(
        f"{counted(outcome.networks, 'network')}{earlier}, {outcome.failed:,} failed{unproven}. "
        f"Results are in {printable(str(planned.folder))}\n"
    )
    raise Exit(SOME_FAILED if outcome.failed else 0)
