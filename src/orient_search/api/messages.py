"""How messages name options for a caller in Python, who passes arguments and not flags."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from orient_search import advice
from orient_search.advice import Spelling, Vocabulary
from orient_search.errors import OrientSearchError, memory_as_limit
from orient_search.fitting.options import ModelOptions
from orient_search.jobs.reading import ReadOptions
from orient_search.options import Declared, declared
from orient_search.report.pictures.plots import PlotStyle


def _spelling(option: Declared) -> Spelling:
    alone = f"{option.name}={not option.default}" if option.is_switch else f"`{option.name}`"
    return option.spelling(alone, f"{option.name}=")


#: What the methods of a result do, and the keywords that they take.
OF_RESULTS = {
    "--plot": Spelling("plot()", "plot()", placeholder="FILE"),
    "--output": Spelling("write()", "write()", placeholder="FILE"),
    "--write": Spelling("`placements`", "placements=", "best|ranked|compatible|fitting"),
    "--to": Spelling("`format`", "format=", "qpgraph|nexus|admixtools|newick", "FORMAT"),
    **{each.flags[0]: _spelling(each) for each in declared(PlotStyle)},
}
_BY_KEYWORD = {
    "jobs": ("--jobs", Spelling("`jobs`", "jobs=", r"\d+", "N")),
    "scheduler": ("--scheduler", Spelling("`scheduler`")),
    **{
        each.name: (each.flags[0], _spelling(each))
        for each in (*declared(ModelOptions), *declared(ReadOptions))
    },
}


@cache
def vocabulary(function: Callable[..., object]) -> Vocabulary:
    """The options among the keywords of a public function."""
    keywords = inspect.getfullargspec(function).kwonlyargs
    return dict(_BY_KEYWORD[name] for name in keywords if name in _BY_KEYWORD)


@contextmanager
def for_python(options: Vocabulary, own_texts: Iterable[str] = ()) -> Iterator[None]:
    """A block whose expected failures, a lack of memory among them, name arguments."""
    with advice.addressing(options, own_texts):
        try:
            with memory_as_limit():
                yield
        except OrientSearchError as error:
            error.args = (advice.addressed(str(error)),)
            raise
