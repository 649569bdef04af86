"""The switches of a network's picture, which `search` and `score` share."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

from orient_search.cli.outputs import check_holds_no_network
from orient_search.errors import UsageError

if TYPE_CHECKING:
    from orient_search.report.pictures.plots import PlotStyle

Title = Annotated[
    str | None, Option(metavar="TEXT", help="The picture's title. By default, its score.")
]
NoTitle = Annotated[bool, Option("--no-title", help="Draw no title.")]
InnerLabels = Annotated[
    str | None,
    Option(metavar="auto|none|named|all", help="Which inner vertices the picture labels."),
]
Size = Annotated[
    str | None,
    Option(metavar="WIDTH[xHEIGHT]", help="The picture's size, such as 180mm or 7x5in."),
]
Layout = Annotated[
    str | None,
    Option(metavar="auto|rectangular|circular", help="The picture's shape."),
]
BranchLengths = Annotated[bool, Option("--branch-lengths", help="Draw edges to scale.")]
NoGammas = Annotated[bool, Option("--no-gammas", help="Draw no inheritance probabilities.")]
NoLegend = Annotated[bool, Option("--no-legend", help="Draw no legend.")]
NoInput = Annotated[
    bool, Option("--no-input", help="Draw the answer alone, though a hybrid moved.")
]
Italic = Annotated[bool, Option("--italic", help="Set the names of taxa in italics.")]
FontSize = Annotated[
    float | None, Option(metavar="POINTS", help="The size of the names of taxa in the picture.")
]
Dpi = Annotated[float | None, Option(metavar="N", help="Dots per inch, for a PNG.")]

#: The parameters that turn a field of the style off. The others have the names of its fields.
_TURNS_OFF = {
    "no_title": "title",
    "no_gammas": "gammas",
    "no_legend": "legend",
    "no_input": "show_input",
}
_SWITCHES = (
    *("title", "inner_labels", "size", "layout", "branch_lengths", "italic", "font_size", "dpi"),
    *_TURNS_OFF,
)


def style(context: Context, pictures: dict[str, Path | None]) -> "PlotStyle | None":
    """The style of the pictures that some options ask for, once their names are checked."""
    given = {
        name: value
        for name in _SWITCHES
        if (value := context.params.get(name)) is not None and value is not False
    }
    if not any(pictures.values()):
        for name in given:
            raise UsageError(f"{_flag(name)} changes a picture; add --plot FILE to draw one")
        return None
    from orient_search.report.pictures import figures
    from orient_search.report.pictures.plots import PlotStyle

    for option, path in pictures.items():
        if path:
            figures.check_name(path)
            check_holds_no_network(option, path)
    if "title" in given and "no_title" in given:
        raise UsageError("--title and --no-title contradict each other; give one of them")
    chosen: dict[str, Any] = {
        _TURNS_OFF.get(name, name): False if name in _TURNS_OFF else value
        for name, value in given.items()
    }
    try:
        return PlotStyle(**chosen)
    except UsageError as error:
        first, _, rest = str(error).partition(" ")
        is_field = first in (field.name for field in fields(PlotStyle))
        raise UsageError(f"{_flag(first) if is_field else first} {rest}") from None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
