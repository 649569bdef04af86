"""The `generate` command."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

from orient_search.cli import console, parameters
from orient_search.errors import UsageError
from orient_search.formats import files, writing
from orient_search.formats.tables import edgelist
from orient_search.generation import generator
from orient_search.generation.generator import Shape
from orient_search.options import Option


@dataclass(frozen=True)
class _ShapeOptions:
    """The shape of the network."""

    taxa: Annotated[int, Option("The exact number of leaves.", "N")]
    cycles: Annotated[
        int | None, Option("Edges - vertices + 1. By default, --level if given, or else 0.", "K")
    ] = None
    level: Annotated[
        int | None, Option("The most cycles in one block. By default 1, for a cactus.", "L")
    ] = None
    min_cycle_length: Annotated[
        int, Option("The fewest vertices on a cycle, or on a path of a tangle.", "M")
    ] = Shape.min_cycle_length
    max_cycle_length: Annotated[
        int | None, Option("The most vertices on either. By default, 3 more than the fewest.", "M")
    ] = None
    multifurcation: Annotated[
        float, Option("The chance that a fork is merged into its neighbour.", "P")
    ] = Shape.multifurcation
    shared: Annotated[
        float, Option("The chance that a block shares a vertex with another.", "P")
    ] = Shape.shared
    oriented: Annotated[bool, Option("Choose a root and hybrids too, uniformly at random.")] = False
    tree_child: Annotated[
        bool,
        Option("Grow a tree-child network. --oriented then keeps the directions it grew with."),
    ] = False


def generate(
    asked: _ShapeOptions,
    seed: Annotated[int, Option("The same seed gives the same network.", "S")] = 0,
    output: Annotated[
        Path | None,
        Option("Write to a file, in the format of its name.", "FILE", parameters.FILE_FLAGS),
    ] = None,
    to: parameters.To = None,
) -> None:
    """Print a random network as an edge list. By default it is binary and level-1.

    Example: orient-search generate --taxa 20 --cycles 3 --seed 1 | orient-search -
    """
    shape = Shape.asked_for(**{k: v for k, v in asdict(asked).items() if v is not None})
    if not (output or to):
        console.emit(edgelist.write(generator.generate(shape, seed), separator=" "))
        return
    format = writing.format_for(output or Path(), to)
    if format.rooted_only and not shape.oriented:
        raise UsageError(f"the {format.name} format holds rooted networks only; add --oriented")
    if output:
        files.check_destination(output, [])
        files.write_text(output, format.text(generator.generate(shape, seed)))
    else:
        console.emit(format.text(generator.generate(shape, seed)))
