"""The `generate` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

from orient_search.blocks import generator
from orient_search.blocks.generator import Shape
from orient_search.cli import console, parameters
from orient_search.errors import UsageError
from orient_search.formats import files, writing
from orient_search.formats.tables import edgelist


def generate(
    taxa: Annotated[int, Option(metavar="N", help="The exact number of leaves.")],
    cycles: Annotated[int, Option(metavar="K", help="The exact number of cycles.")] = 0,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same cactus.")] = 0,
    min_cycle_length: Annotated[
        int, Option(metavar="L", help="The fewest vertices on a cycle.")
    ] = Shape.min_cycle_length,
    max_cycle_length: Annotated[
        int | None,
        Option(
            metavar="L", help="The most vertices on a cycle. By default, 3 more than the fewest."
        ),
    ] = None,
    multifurcation: Annotated[
        float, Option(metavar="P", help="The chance that a fork is merged into its neighbour.")
    ] = 0.0,
    shared: Annotated[
        float, Option(metavar="P", help="The chance that a cycle shares a vertex with another.")
    ] = 0.0,
    oriented: Annotated[
        bool, Option("--oriented", help="Choose a root and hybrids too, uniformly at random.")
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
    """Print a random cactus as an edge list. By default it is binary and level-1.

    Example: orient-search generate --taxa 20 --cycles 3 --seed 1 | orient-search -
    """
    shape = Shape(
        taxa, cycles, min_cycle_length, max_cycle_length, multifurcation, shared, oriented
    )
    if output is None:
        console.emit(edgelist.write(generator.generate(shape, seed), separator=" "))
        return
    writer = writing.writer_for(output)
    if writer is writing.newick and not oriented:
        raise UsageError("Newick holds rooted networks only; add --oriented")
    files.check_destination(output, [])
    files.write_text(output, writer(generator.generate(shape, seed)))
