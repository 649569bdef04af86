"""Send networks to workers in chunks, and send again singly those that a chunk left undone."""

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial

from orient_search import parallel
from orient_search.jobs.reading import cause_of
from orient_search.jobs.worker import Job, Shared, failure, work_on

#: Sending networks one by one would cost more than searching them.
_CHUNK_NETWORKS, _CHUNK_CHARACTERS = 64, 100_000


def searched(
    jobs: Iterator[Job], shared: Shared, workers: parallel.Workers
) -> Generator[list[tuple[Job, bytes]], None, None]:
    """Jobs with the lines of their records, a few at a time, as they finish."""
    singles: deque[Job] = deque()
    work = partial(work_on, shared=shared)
    while True:
        chunks = _chunks(jobs, singles)
        with closing(parallel.run(work, chunks, workers)) as results:
            for chunk, lines in results:
                if isinstance(lines, parallel.Crashed):
                    lines = [failure(chunk[0], cause_of(lines))] if len(chunk) == 1 else []
                yield list(zip(chunk, lines, strict=False))
                singles.extend(chunk[len(lines) :])
        if not singles:
            return


def _chunks(jobs: Iterator[Job], singles: deque[Job]) -> Iterator[list[Job]]:
    while True:
        while singles:
            yield [singles.popleft()]
        chunk, characters = [], 0
        for job in jobs:
            chunk.append(job)
            # A model takes far longer than sending a network does.
            characters += job.entry.size if job.options.task == "search" else _CHUNK_CHARACTERS
            if len(chunk) == _CHUNK_NETWORKS or characters >= _CHUNK_CHARACTERS:
                break
        if not chunk:
            return
        yield chunk
