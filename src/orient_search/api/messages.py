"""How messages name options for a caller in Python, who passes arguments and not flags."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from orient_search import advice
from orient_search.advice import Spelling, Vocabulary
from orient_search.errors import memory_as_limit
from orient_search.fitting.options import ModelOptions
from orient_search.jobs.reading import ReadOptions
from orient_search.options import Declared, declared
from orient_search.report.pictures.plots import PlotStyle


def _spelling(option: Declared) -> Spelling:
    alone = f"{option.name}={not option.default}" if option.is_switch else f"`{option.name}`"
    return Spelling(alone, f"{option.name}=")


#: What the methods of a result do, and the keywords that they take.
OF_RESULTS = {
    "--plot": Spelling("plot()"),
    "--output": Spelling("write()"),
    "--write": Spelling("`placements`", "placements="),
    **{each.flags[0]: _spelling(each) for each in declared(PlotStyle)},
}
_BY_KEYWORD = {
    each.name: (each.flags[0], _spelling(each))
    for each in (*declared(ModelOptions), *declared(ReadOptions))
} | {name: (f"--{name}", Spelling(f"`{name}`")) for name in ("jobs", "scheduler")}


@cache
def vocabulary(function: Callable[..., object]) -> Vocabulary:
    """The options among the keywords of a public function."""
    keywords = inspect.getfullargspec(function).kwonlyargs
    return dict(_BY_KEYWORD[name] for name in keywords if name in _BY_KEYWORD)


@contextmanager
def for_python(options: Vocabulary) -> Iterator[None]:
    """A block whose messages name arguments, and in which a lack of memory is a `LimitError`."""
    with advice.addressing(options), memory_as_limit():
        yield
