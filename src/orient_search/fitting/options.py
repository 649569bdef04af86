"""The options of `fit` and `refine`: one declaration for the command line, configs and the API."""

from dataclasses import dataclass
from typing import Annotated, Literal

from orient_search.advice import Hint, advise, spelt
from orient_search.errors import UsageError
from orient_search.options import Option, check_count, declared
from orient_search.search.options import ADD_DATA, SearchOptions

#: How many networks are listed, without `top`.
DEFAULT_TOP = 10


@dataclass(frozen=True, kw_only=True)
class ModelOptions(SearchOptions):
    """Fitting."""

    snaq: Annotated[
        bool,
        Option(
            "Score as SNaQ does: sets of four weigh the same, and gene trees have no error.",
            only="fit refine",
        ),
    ] = False
    hybrids: Annotated[int | None, Option("At most this many hybrids.", "N", only="refine")] = None
    max_level: Annotated[
        int | None,
        Option("At most this many hybrids in one block. SNaQ keeps to 1.", "L", only="refine"),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("--max-level", self.max_level)
        check_count("--hybrids", self.hybrids, least=0)


@dataclass(frozen=True, kw_only=True)
class TaskOptions(ModelOptions):
    """The task."""

    task: Annotated[
        Literal["search", "fit", "refine"],
        Option("What to do with each input. For refine without --data, the inputs are data sets."),
    ] = "search"

    def check_task(self) -> None:
        """Refuse an option that was given for another task."""
        for each in declared(TaskOptions):
            if not each.option.is_for(self.task) and getattr(self, each.name) != each.default:
                raise UsageError(
                    f"{spelt(each.flags[0])} is not for the task {self.task}"
                    + advise(Hint("change", "--task"))
                )


def require_data(options: ModelOptions, command: str) -> None:
    if not options.data:
        raise UsageError(
            f"{command} needs gene trees, concordance factors, sequences or genotypes"
            + advise(ADD_DATA)
        )
