"""The switches of a network's picture."""

import re
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Literal, get_args

from orient_search.advice import Hint, advise
from orient_search.errors import UsageError
from orient_search.options import Option, declared
from orient_search.phrases import not_one_of

InnerLabels = Literal["auto", "none", "named", "all"]
LayoutName = Literal["auto", "layered", "rectangular", "circular"]

POINTS_PER_INCH = 72
#: In points, what a journal's page leaves for networks: 180 by 230 mm, less titles and keys.
PAGE_WIDTH, PAGE_HEIGHT = 498.0, 560.0
#: A picture grows beyond a page, unless its size is set, rather than have names of fewer points.
LEGIBLE = 4.5
#: The size of inner labels, in that of the names of taxa.
INNER_SIZE = 0.78
MOST_UPRIGHT_TAXA = 80
_INCHES = {"in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4}
_LEAST_INCHES, _MOST_INCHES = 1, 200
_LENGTH = r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*"
_SIZE = re.compile(rf"{_LENGTH}(?:[x\N{{MULTIPLICATION SIGN}}]{_LENGTH})?(in|cm|mm)\s*")


@dataclass(frozen=True)
class PlotStyle:
    """How a network is drawn.

    >>> PlotStyle(size="127x254mm").inches(), PlotStyle(size="7in").inches()
    ((5.0, 10.0), (7.0, None))
    """

    #: True for the score, False for no title, or a text of your own.
    title: Annotated[bool | str, Option("The picture's title. By default, its score.", "TEXT")] = (
        True
    )
    #: "auto" shows the input's own names of marked vertices, "named" those of all inner vertices,
    #: and "all" the report's names for the others too.
    inner_labels: Annotated[InnerLabels, Option("Which inner vertices the picture labels.")] = (
        "auto"
    )
    #: From Python, also a pair of inches.
    size: Annotated[
        str | tuple[float, float] | None,
        Option("The picture's size, such as 180mm or 7x5in.", "WIDTH[xHEIGHT]"),
    ] = None
    branch_lengths: Annotated[bool, Option("Draw edges to scale.")] = False
    layout: Annotated[LayoutName, Option("The picture's shape.")] = "auto"
    gammas: Annotated[bool, Option("Draw no inheritance probabilities.")] = True
    legend: Annotated[bool, Option("Draw no legend.")] = True
    show_input: Annotated[
        bool,
        Option(
            "Draw the answer alone, though a hybrid moved.",
            flags=("--no-input",),
            only="search fit refine",
        ),
    ] = True
    ties: Annotated[bool, Option("Mark no tied hybrids or tied roots.", only="search")] = True
    checks: Annotated[bool, Option("Draw no plots below the network.", only="fit refine")] = True
    italic: Annotated[bool, Option("Set the names of taxa in italics.")] = False
    underscores: Annotated[bool, Option("Draw the underscores in names as spaces.")] = True
    #: They shrink if the size leaves them no room.
    font_size: Annotated[
        float, Option("The size of the names of taxa in the picture.", "POINTS")
    ] = 8
    dpi: Annotated[float, Option("Dots per inch, for a PNG.", "N")] = 300

    def __post_init__(self) -> None:
        if not isinstance(self.title, bool | str):
            raise UsageError(f"title must be True, False or a text, not {self.title!r}")
        for name, allowed in (("inner_labels", InnerLabels), ("layout", LayoutName)):
            if (value := getattr(self, name)) not in get_args(allowed):
                raise UsageError(not_one_of(name, value, get_args(allowed)))
        for name in (each.name for each in declared(PlotStyle) if each.is_switch):
            if not isinstance(value := getattr(self, name), bool):
                raise UsageError(f"{name} must be True or False, not {value!r}")
        for name, least, most in (("font_size", 2, 72), ("dpi", 30, 2400)):
            if not _is_between(value := getattr(self, name), least, most):
                raise UsageError(f"{name} must be a number from {least} to {most}, not {value!r}")
        if self.branch_lengths and self.layout == "layered":
            instead = advise(Hint("use", "--layout", "rectangular"))
            raise UsageError(f"a layered picture cannot be to scale{instead}")
        self.inches()

    def spelt(self, name: str) -> str:
        return name if self.underscores else name.replace("_", " ")

    def inches(self) -> tuple[float | None, float | None]:
        """The width and the height, each None if the picture may choose it."""
        size = self.size
        if size is None:
            return None, None
        if isinstance(size, str) and (found := _SIZE.fullmatch(size.lower())):
            sides = [round(float(n) * _INCHES[found[3]], 9) for n in found.groups()[:2] if n]
        elif isinstance(size, tuple | list) and len(size) == 2:
            sides = list(size)
        else:
            raise UsageError(
                "size must be a width, or a width and a height, in mm, cm or in, such as 180mm "
                f"or 7x5in, not {size!r}"
            )
        if not all(_is_between(side, _LEAST_INCHES, _MOST_INCHES) for side in sides):
            raise UsageError(
                f"each side of a picture must be from {_LEAST_INCHES} to {_MOST_INCHES} inches "
                f"(26 to 5,080 mm), and the size is {size!r}"
            )
        return float(sides[0]), float(sides[1]) if sides[1:] else None


def _is_between(value: object, least: float, most: float) -> bool:
    return isinstance(value, Real) and least <= float(value) <= most


DEFAULT_STYLE = PlotStyle()
