"""Draw a small network in characters."""

import unicodedata

from orient_search.phrases import clipped
from orient_search.placements.orientation import Orientation
from orient_search.report.descriptions import namer
from orient_search.report.pictures.layout.arranging import Arranger
from orient_search.search.posing.vertex_names import VertexNames

MOST_ROWS = 28

_TO_ASCII = str.maketrans("─│┬├└", "-|++`")
_LONGEST_INNER_NAME = 16


def draw(
    orientation: Orientation, width: int, *, ascii_only: bool, names: VertexNames | None = None
) -> list[str]:
    """The lines of the drawing; none if it would not fit the screen.

    An arrow marks each hybrid edge. What lies below a hybrid is drawn after its first arrow.
    """
    skeleton, hybrids = orientation.skeleton, dict(orientation.hybrids)
    if orientation.taxa() + skeleton.cycles > MOST_ROWS or len(skeleton.names) > 20 * MOST_ROWS:
        return []
    # No edges cross here, so there is nothing to untangle.
    links = Arranger(orientation).arrange(effort=0).links
    names = names or namer(orientation)

    def strokes(text: str) -> str:
        return text.translate(_TO_ASCII) if ascii_only else text

    lines = []
    drawn = set()
    # A vertex, its line so far, and what begins the lines beneath that one.
    stack = [(orientation.root, "", "")]
    while stack:
        vertex, line, margin = stack.pop()
        children = [] if vertex in drawn else [link.child for link in links[vertex]]
        name = skeleton.names[vertex]
        if links[vertex] and (vertex in hybrids or vertex == orientation.root):
            if names.is_own(name):
                name = clipped(name, _LONGEST_INNER_NAME)
            elif vertex not in hybrids:
                name = "root"
            else:
                name = f"hybrid {names(name)}" if names.is_clade(name) else names(name)
        if not children:
            again = " (as above)" if vertex in drawn else ""
            lines.append(f"{line}{'>' * (vertex in hybrids)} {clipped(name)}{again}")
        elif vertex in hybrids or vertex == orientation.root:
            label = f"> {name} " if vertex in hybrids else f"{name} "
            line, margin = line + label, margin + " " * _cells(label)
        drawn.add(vertex)
        for position, child in reversed(list(enumerate(children))):
            is_last = position == len(children) - 1
            if position:
                start = margin + strokes("└─" if is_last else "├─")
            else:
                start = line + strokes("──" if is_last else "┬─")
            stack.append((child, start, margin + strokes("  " if is_last else "│ ")))
    return lines if max(map(_cells, lines)) <= width else []


def _cells(text: str) -> int:
    """How many terminal cells a text takes."""
    return sum(
        0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
    )
