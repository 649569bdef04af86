"""Run tasks one by one in a single child process, and tell why it died if it does.

joblib cannot do this: it runs a single job in the calling process.
"""

from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

from orient_search.parallel import Crashed
from orient_search.parallel.child import Child

Task = TypeVar("Task")
Result = TypeVar("Result")


def run(
    function: Callable[[Task], Result], tasks: Iterable[Task], tries: int = 2
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result, in order. A task has crashed if the child dies on all `tries`."""
    child: Child[Task, Result] | None = None
    try:
        for task in tasks:
            for _ in range(tries):
                child = child or Child(function)
                if not isinstance(result := child.call(task), Crashed):
                    break
                child = None
                if result.is_out_of_memory:
                    break
            yield task, result
    finally:
        if child is not None:
            child.stop()
