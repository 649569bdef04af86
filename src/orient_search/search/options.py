"""The options of a search: one object for the command line, configs and the API."""

from dataclasses import dataclass
from numbers import Integral
from typing import Literal, get_args

from orient_search.errors import UsageError
from orient_search.limits import MAX_TOP
from orient_search.phrases import not_one_of
from orient_search.placements.classes import NetworkClass

Method = Literal["auto", "exhaustive", "frontier"]
Leaves = Literal["auto", "keep", "free"]


@dataclass(frozen=True)
class SearchOptions:
    method: Method = "auto"
    leaves: Leaves = "auto"
    outgroup: tuple[str, ...] = ()
    root: str | None = None
    hybrid: tuple[str, ...] = ()
    not_hybrid: tuple[str, ...] = ()
    taxa: tuple[str, ...] = ()
    top: int | None = None
    spectrum: bool = False
    smooth: bool = False
    time_limit: float | None = None
    network_class: NetworkClass | None = None
    admixed: tuple[str, ...] = ()
    unadmixed: tuple[str, ...] = ()
    keep_hybrids: bool = False
    explain: bool = False
    best_effort: bool = False
    keep_root: bool = False
    min_z: float | None = None

    def __post_init__(self) -> None:
        if self.network_class not in (None, *get_args(NetworkClass)):
            raise UsageError(not_one_of("class", self.network_class, get_args(NetworkClass)))
        for name, value, allowed in (
            ("method", self.method, get_args(Method)),
            ("leaves", self.leaves, get_args(Leaves)),
        ):
            if value not in allowed:
                raise UsageError(not_one_of(name, value, allowed))
        if self.top is not None and (not isinstance(self.top, Integral) or self.top < 1):
            raise UsageError(f"top must be a whole number, 1 or more, not {self.top!r}")
        if self.top is not None and self.top > MAX_TOP:
            raise UsageError(f"top is at most {MAX_TOP:,}; --all writes every placement")
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"the time limit must be more than 0 seconds, not {self.time_limit}")
        if self.outgroup and self.root is not None:
            raise UsageError("--outgroup and --root each fix the root; give one of them")
        if self.keep_root and (self.outgroup or self.root is not None):
            other = "--outgroup" if self.outgroup else "--root"
            raise UsageError(f"--keep-root and {other} each fix the root; give one of them")
