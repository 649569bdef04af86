"""Share a list out among forks of this process, each of which keeps to a stretch of its own."""

import multiprocessing
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from itertools import pairwise
from multiprocessing.connection import wait
from typing import Any, TypeVar

from orient_search.parallel import Crashed
from orient_search.parallel.child import Child, can_fork

Item = TypeVar("Item")
Task = TypeVar("Task")
Result = TypeVar("Result")


def are_possible() -> bool:
    # A daemon, such as a worker of the caller's own pool, may have no children.
    return can_fork() and not multiprocessing.current_process().daemon


def attempt(
    jobs: int,
    function: Callable[[Task], Result],
    items: Sequence[Item],
    task_for: Callable[[Item], Task],
) -> Generator[tuple[Task, Result], None, list[Item]]:
    """Yield results, and return the items that were left undone for want of living forks."""
    jobs = min(jobs, len(items))
    marks = [len(items) * job // jobs for job in range(jobs + 1)]
    stretches = [deque(items[start:end]) for start, end in pairwise(marks)]
    running: dict[Any, tuple[deque[Item], Item, Task]] = {}
    children: list[Child[Task, Result]] = []
    undone: list[Item] = []

    def occupy(child: Child[Task, Result], stretch: deque[Item]) -> None:
        if not stretch:
            longest = max(stretches, key=len)
            stretch.extendleft([longest.pop() for _ in range((len(longest) + 1) // 2)])
        if not stretch:
            return child.stop()
        item = stretch.popleft()
        running[child] = stretch, item, (task := task_for(item))
        child.start(task)

    try:
        # If the system refuses a fork, the others take its stretch.
        with suppress(OSError):
            for stretch in stretches:
                children.append(Child(function))
                occupy(children[-1], stretch)
        while running:
            child: Any = wait(list(running))[0]
            stretch, item, task = running.pop(child)
            if isinstance(result := child.result(), Crashed):
                undone.append(item)
            else:
                yield task, result
                occupy(child, stretch)
    finally:
        for each in children:
            each.stop()
    return undone + [item for stretch in stretches for item in stretch]
