"""The `generate` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

from orient_search.cli import console, parameters
from orient_search.errors import UsageError
from orient_search.formats import files, writing
from orient_search.formats.tables import edgelist
from orient_search.generation import generator
from orient_search.generation.generator import Shape


def generate(
    taxa: Annotated[int, Option(metavar="N", help="The exact number of leaves.")],
    cycles: Annotated[
        int | None,
        Option(metavar="K", help="Edges - vertices + 1. By default, --level if given, or else 0."),
    ] = None,
    level: Annotated[
        int | None,
        Option(metavar="L", help="The most cycles in one block. By default 1, for a cactus."),
    ] = None,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same network.")] = 0,
    min_cycle_length: Annotated[
        int, Option(metavar="M", help="The fewest vertices on a cycle, or on a path of a tangle.")
    ] = Shape.min_cycle_length,
    max_cycle_length: Annotated[
        int | None,
        Option(
            metavar="M", help="The most vertices on either. By default, 3 more than the fewest."
        ),
    ] = None,
    multifurcation: Annotated[
        float, Option(metavar="P", help="The chance that a fork is merged into its neighbour.")
    ] = 0.0,
    shared: Annotated[
        float, Option(metavar="P", help="The chance that a block shares a vertex with another.")
    ] = 0.0,
    oriented: Annotated[
        bool, Option("--oriented", help="Choose a root and hybrids too, uniformly at random.")
    ] = False,
    tree_child: Annotated[
        bool,
        Option(
            "--tree-child",
            help="Grow a tree-child network. --oriented then keeps the directions it grew with.",
        ),
    ] = False,
    output: Annotated[
        Path | None,
        Option(
            *parameters.OUTPUT_FLAGS,
            metavar="FILE",
            help="Write to a file, in the format of its name.",
        ),
    ] = None,
) -> None:
    """Print a random network as an edge list. By default it is binary and level-1.

    Example: orient-search generate --taxa 20 --cycles 3 --seed 1 | orient-search -
    """
    counts = {"cycles": cycles, "level": level}
    shape = Shape.asked_for(
        taxa=taxa,
        min_cycle_length=min_cycle_length,
        max_cycle_length=max_cycle_length,
        multifurcation=multifurcation,
        shared=shared,
        oriented=oriented,
        tree_child=tree_child,
        **{name: count for name, count in counts.items() if count is not None},
    )
    if output is None:
        console.emit(edgelist.write(generator.generate(shape, seed), separator=" "))
        return
    writer = writing.writer_for(output)
    if writer is writing.newick and not oriented:
        raise UsageError("Newick holds rooted networks only; add --oriented")
    files.check_destination(output, [])
    files.write_text(output, writer(generator.generate(shape, seed)))
