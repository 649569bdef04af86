"""Gather what the data say of one rooted network, in the names that reports use."""

from orient_search.deadline import Deadline
from orient_search.evidence.conflicts import Evidence
from orient_search.evidence.data import Data
from orient_search.evidence.findings import BlockFindings, Conflict, Findings, Side
from orient_search.placements.orientation import Orientation

#: How many conflicts are listed, of a block or of the input.
MOST_LISTED = 10


def of_network(
    orientation: Orientation, data: Data, min_z: float | None, deadline: Deadline
) -> Findings:
    """The findings for a network as it is directed."""
    taxa = {*orientation.skeleton.leaves(), *orientation.hybrid_leaves()} - {orientation.root}
    evidence = Evidence(orientation.skeleton, taxa, data, min_z, deadline)
    return of_orientation(orientation, evidence, deadline)


def of_orientation(orientation: Orientation, evidence: Evidence, deadline: Deadline) -> Findings:
    skeleton, blocks = orientation.skeleton, []
    for number, unshown in enumerate(evidence.unshown(orientation, deadline)):
        block = evidence.blocks[number]
        sides = [Side(skeleton.names[v], skeleton.named(taxa)) for v, taxa in block.sides.items()]
        threshold, quartets, z = block.support
        strongest = []
        for row in unshown[(-z[unshown]).argsort(kind="stable")[:MOST_LISTED]]:
            a, b, c, d = (sides[side] for side in quartets[row])
            strongest.append(Conflict((a, b, c, d), float(z[row])))
        blocks.append(BlockFindings(number, sides, threshold, len(z), len(unshown), strongest))
    return Findings(blocks, evidence.notes, evidence.amount, evidence.warnings)
