"""Run tasks in worker processes on this computer.

joblib's pools run a single job in the caller, and do not say which task killed a worker or why, as
a batch must. Nor can they keep a tangle's states in a worker, or fork it with those already known.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import islice
from multiprocessing.connection import wait
from typing import Any, TypeVar

from orient_search.errors import LimitError
from orient_search.parallel import Crashed
from orient_search.parallel.child import Child

Task = TypeVar("Task")
Result = TypeVar("Result")


def run(
    function: Callable[[Task], Result],
    queues: Sequence[Iterator[Task]],
    *,
    tasks_are_alike: bool = False,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result. Each worker has a queue, and any queue leads to all the tasks.

    A task that kills its worker, or outgrows its share of the memory, is run again alone. If
    `tasks_are_alike`, the rest then get twice the memory, as they would fail in the same way.
    """
    while failures := (yield from _until_a_failure(function, queues)):
        for task, crash in failures:
            if len(queues) == 1 and crash.is_out_of_memory:
                yield task, crash
            else:
                failed_again = yield from _until_a_failure(function, [iter([task])])
                yield from failed_again
        if tasks_are_alike and any(crash.is_out_of_memory for _, crash in failures):
            queues = queues[::2]


def _until_a_failure(
    function: Callable[[Task], Result], queues: Sequence[Iterator[Task]]
) -> Generator[tuple[Task, Result], None, list[tuple[Task, Crashed]]]:
    """Yields results. After a failure, the tasks under way are finished but no more are begun."""
    first = [(queue, task) for queue in queues for task in islice(queue, 1)]
    running: dict[Any, tuple[Iterator[Task], Task]] = {}
    failures: list[tuple[Task, Crashed]] = []
    try:
        # All are started before any is sent work, as sending may wait for a worker to be ready.
        for assignment in first:
            running[_started(function, len(first))] = assignment
        for child, (_, task) in running.items():
            child.start(task)
        while running:
            # The one that has waited longest, so that none is starved.
            ready = wait(list(running))
            child = next(each for each in running if each in ready)
            queue, task = running[child]
            if isinstance(result := child.result(), Crashed):
                failures.append((task, result))
            else:
                yield task, result
            following = [] if failures else list(islice(queue, 1))
            del running[child]
            if following:
                running[child] = queue, following[0]
                child.start(following[0])
            else:
                child.stop()
    finally:
        for child in running:
            child.stop()
    return failures


def _started(function: Callable[[Task], Result], workers: int) -> Child[Task, Result]:
    try:
        return Child(function, workers)
    except OSError as error:
        raise LimitError(
            f"the system refused to start a worker process ({error.strerror}). Use fewer --jobs"
        ) from None
