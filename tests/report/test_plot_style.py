import subprocess
import sys

import pytest

from orient_search.errors import UsageError
from orient_search.report.pictures.plots import PlotStyle


@pytest.mark.parametrize(
    ("size", "inches"),
    [("7x5in", (7, 5)), (" 254 MM", (10, None)), ("5.08 x 12.7cm", (2, 5)), ((3, 4.5), (3, 4.5))],
)
def test_sizes(size, inches):
    assert PlotStyle(size=size).inches() == inches


@pytest.mark.parametrize(
    ("switches", "message"),
    [
        ({"size": "180"}, "such as 180mm"),
        ({"size": 7}, "such as 180mm"),
        ({"size": "7mm"}, "from 1 to 200 inches"),
        ({"size": (4, float("nan"))}, "from 1 to 200 inches"),
        ({"size": ("4", "5")}, "from 1 to 200 inches"),
        ({"layout": "circle"}, "Did you mean 'circular'"),
        ({"inner_labels": True}, "inner_labels must be one of auto, none, named, all"),
        ({"title": 3}, "title must be"),
        ({"legend": "no"}, "legend must be True or False"),
        ({"font_size": 0}, "font_size must be a number from 2 to 72"),
        ({"dpi": "300"}, "dpi must be a number"),
    ],
)
def test_a_bad_switch_is_named(switches, message):
    with pytest.raises(UsageError, match=message):
        PlotStyle(**switches)


def test_a_style_does_not_load_matplotlib():
    code = "import sys, orient_search.report.pictures.plots; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
