"""Tell which edited networks are valid and obey the constraints, and which are the same."""

from collections.abc import Sequence
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.models.model import call_kernel
from orient_search.models.network import NONE, Network


class Identity(NamedTuple):
    #: Equal for networks that differ only in their root and their numbering.
    key: int
    #: How many taxa should be admixed and are not. More hybrids can mend that.
    unmet: int


class Rules(NamedTuple):
    """For binary networks. Taxa go by their numbers."""

    taxa: int
    most_level: int = NONE
    #: No vertex has two hybrids for children, so that this holds wherever the root is.
    is_tree_child: bool = False
    is_stack_free: bool = False
    outgroup: Sequence[int] = ()
    admixed: Sequence[int] = ()
    unadmixed: Sequence[int] = ()

    def identify(self, networks: Sequence[Network], deadline: Deadline) -> list[Identity | None]:
        """None for one that breaks a rule, or has a directed cycle or two arcs alike."""
        words = call_kernel("identify", deadline, networks=networks, rules=self)
        return [
            None if unmet == NONE else Identity(high << 32 | low, unmet)
            for low, high, unmet in zip(words[::3], words[1::3], words[2::3], strict=True)
        ]
