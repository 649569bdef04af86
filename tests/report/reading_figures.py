"""Read the words and the geometry of a finished figure."""

import xml.etree.ElementTree as ET
from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from orient_search.report.pictures import plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.report.pictures.plots.pen import MARKS, STROKES
from orient_search.scoring.specificity import Specificity
from orient_search.search.solution import Scored
from tests.report.drawing import oriented


def unscored(network):
    return Scored(orientation := oriented(network), Specificity(orientation.taxa(), 99))


def words(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def prose(figure):
    """With wrapped lines joined."""
    return " ".join(words(figure))


def shown(result, **switches):
    return words(plots.figure(result, PlotStyle(**switches)))


def places(figure, word):
    return [text.get_position() for text in figure.axes[0].texts if text.get_text() == word]


def rows_marked(figure, kind, taxa):
    """In a rectangular figure with no legend: the taxon in whose row each mark of a kind lies."""
    look = MARKS[kind]
    marks = [
        y
        for each in figure.axes[0].collections
        if isinstance(each, PathCollection)
        and np.allclose(each.get_edgecolor()[0], to_rgba(look.edge))
        and np.isclose(each.get_sizes()[0], look.size**2)
        for _, y in each.get_offsets()
    ]
    return sorted(min(taxa, key=lambda t: abs(places(figure, t)[0][1] - y)) for y in marks)


def svg_texts(svg):
    return [text.text for text in ET.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def outline(text, renderer):
    """A text's rendered extent, turned as the text is."""
    degrees, anchor = text.get_rotation(), text.get_transform().transform(text.get_position())
    text.set_rotation(0)
    corners = text.get_window_extent(renderer).corners()[[0, 1, 3, 2, 0]]
    return Outline(Affine2D().rotate_deg_around(*anchor, degrees).transform(corners))


def check_labels(figure):
    """No label overlaps another or an edge, or leaves the page."""
    figure.set_dpi(300)
    (axes,), renderer = figure.axes, FigureCanvasAgg(figure).get_renderer()
    labels = [(text.get_text(), outline(text, renderer)) for text in axes.texts]
    assert all(figure.bbox.contains(*corner) for _, box in labels for corner in box.vertices)
    pairs = combinations(labels, 2)
    assert not [(a, b) for (a, one), (b, other) in pairs if one.intersects_path(other)]
    strokes = [c for c in axes.collections if isinstance(c, LineCollection)]
    leader = to_rgba(STROKES["leader"].colour)
    edges = [p for c in strokes if tuple(c.get_color()[0]) != leader for p in c.get_paths()]
    for edge in map(axes.transData.transform_path, edges):
        assert not [name for name, box in labels if box.intersects_path(edge, filled=False)]
