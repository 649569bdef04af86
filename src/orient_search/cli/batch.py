"""The `batch` and `run` commands, which both fill a result folder."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Exit, Option

from orient_search.cli import arguments, console, outputs, parameters
from orient_search.cli.networks import SOME_FAILED
from orient_search.parallel import Workers
from orient_search.phrases import counted, printable

if TYPE_CHECKING:
    from orient_search.jobs.batch import Run


def batch(
    context: Context,
    paths: Annotated[
        list[str],
        Argument(metavar="PATH...", help="Files, folders (searched all the way down) and globs."),
    ],
    out: Annotated[
        Path,
        Option(
            *parameters.OUTPUT_FLAGS, metavar="DIR", help="The result folder, new or to resume."
        ),
    ],
    exclude: Annotated[
        list[str] | None,
        Option(
            metavar="PATTERN",
            help="Leave out the files and folders that match, such as '*.log'. Repeatable.",
        ),
    ] = None,
    outgroup: parameters.Outgroup = None,
    root: parameters.Root = None,
    hybrid: parameters.Hybrid = None,
    not_hybrid: parameters.NotHybrid = None,
    admixed: parameters.Admixed = None,
    unadmixed: parameters.Unadmixed = None,
    network_class: parameters.NetworkClass = None,
    keep_hybrids: parameters.KeepHybrids = False,
    taxa: parameters.Taxa = None,
    leaves: parameters.Leaves = "auto",
    top: parameters.Top = None,
    explain: parameters.Explain = False,
    spectrum: parameters.Spectrum = False,
    smooth: parameters.Smooth = False,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the distribution of tau: .svg, .pdf or .png."),
    ] = None,
    clades: parameters.Clades = None,
    quiet: parameters.Quiet = False,
    format: parameters.Format = "auto",
    encoding: parameters.Encoding = None,
    method: parameters.Method = "auto",
    time_limit: parameters.TimeLimit = None,
    best_effort: parameters.BestEffort = False,
    jobs: parameters.Jobs = None,
    scheduler: parameters.Scheduler = None,
) -> None:
    """Search many networks in parallel. Repeat the command to resume it.

    DIR gets results.jsonl, summary.csv and run.json. A network that fails gets an error record.

    Example: orient-search batch bootstraps/ --outgroup A --out results
    """
    from orient_search.jobs.batch import plan
    from orient_search.report.pictures import figures

    # Beside networks, as after `batch *`, a config just gets an error record.
    arguments.check_not_config(paths if len(paths) == 1 else [])
    workers = Workers(jobs, scheduler)
    options = parameters.search_options(context)
    if plot:
        figures.check_name(plot)
    planned = plan(
        paths,
        out,
        format,
        options,
        plot,
        encoding=encoding,
        exclude=exclude or (),
        taxa_file=taxa,
        clades=clades,
    )
    if clades:
        outputs.check_holds_no_network("--clades", clades)
    _execute(planned, workers, quiet)


def run(
    config: Annotated[Path, Argument(metavar="CONFIG.toml", help="The experiment.")],
    out: Annotated[
        Path | None,
        Option(
            *parameters.OUTPUT_FLAGS,
            metavar="DIR",
            help="The result folder. By default the config's, or results/CONFIG.",
        ),
    ] = None,
    quiet: parameters.Quiet = False,
    encoding: parameters.Encoding = None,
    jobs: parameters.Jobs = None,
    scheduler: parameters.Scheduler = None,
) -> None:
    """Run the experiment that a config describes. Repeat the command to resume it.

    The folder is that of `batch`, with grouped.csv and the config's plots.

    Example: orient-search run configs/paper.toml
    """
    from orient_search.jobs.experiment import plan

    _execute(plan(config, out, encoding), Workers(jobs, scheduler), quiet)


def _execute(planned: "Run", workers: Workers, quiet: bool) -> None:
    from orient_search.jobs.batch import execute

    for plot in planned.plots:
        outputs.check_holds_no_network("--plot", plot.file)
    console.notes(planned.notes, quiet=quiet)
    with console.progress(planned.count_networks, "networks", quiet=quiet) as advance:
        outcome = execute(planned, workers, advance)
    console.notes(outcome.notes, quiet=quiet)
    for message in outcome.first_errors:
        console.error(message)
    earlier = f" ({outcome.resumed:,} from an earlier run)" if outcome.resumed else ""
    unproven = f", {outcome.unproven:,} UNPROVEN" if outcome.unproven else ""
    console.emit(
        f"{outcome.clades}"
        f"{counted(outcome.networks, 'network')}{earlier}, {outcome.failed:,} failed{unproven}. "
        f"Results are in {printable(str(planned.folder))}\n"
    )
    raise Exit(SOME_FAILED if outcome.failed else 0)
