"""Run `fit` or `refine` for any front. The models are imported late, as they bring numpy."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from orient_search.deadline import Deadline
from orient_search.evidence.data import Data
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import Estimate
from orient_search.graph import Graph

if TYPE_CHECKING:
    from orient_search.models.choosing import Models


def models_of(data: Data | None, options: ModelOptions) -> "Models":
    from orient_search.models.choosing import Models

    assert data is not None, "each front requires data first"
    return Models(data, snaq=options.snaq)


def estimated(
    task: str,
    graph: Graph | None,
    options: ModelOptions,
    models: "Models",
    deadline: Deadline,
    jobs: int | None = 1,
    progress: Callable[[str, int], None] = lambda _stage, _count: None,
) -> Estimate:
    if task == "refine":
        from orient_search.fitting.refine import refine

        return refine(graph, options, models, deadline, jobs, progress)
    from orient_search.fitting.fit import fit

    assert graph is not None
    return fit(graph, options, models, deadline, jobs, progress)
