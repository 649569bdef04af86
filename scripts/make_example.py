"""Make examples/beasts.nwk and examples/beasts-genes.tre again. It needs msprime.

    python scripts/make_example.py

The gene trees come from a network with two hybrids: the ancestor of Hippogriff and Peryton, and
Cockatrice. The example network has the same edges, but takes Pegasus for the first hybrid.
"""

from pathlib import Path

import networkx as nx
from simulating import History, taxa_of

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
GENES, SEED = 300, 1

#: Each inner vertex of the true network, with its age in coalescent units and its children.
TRUTH = {
    "root": (7.0, "Kraken", "land"),
    "land": (6.0, "beasts", "serpents"),
    "beasts": (5.0, "birds", "horses"),
    "birds": (3.5, "Phoenix", "griffins"),
    "griffins": (2.0, "Griffin", "hippogriffs"),
    "horses": (3.5, "Unicorn", "winged"),
    "winged": (2.0, "Pegasus", "hippogriffs"),
    "hippogriffs": (1.5, "hoofed"),
    "hoofed": (0.5, "Hippogriff", "Peryton"),
    "serpents": (4.0, "basilisks", "wyverns"),
    "basilisks": (2.0, "Basilisk", "cockatrices"),
    "wyverns": (2.0, "Wyvern", "cockatrices"),
    "cockatrices": (1.0, "Cockatrice"),
}
GAMMAS = {("winged", "hippogriffs"): 0.4, ("wyverns", "cockatrices"): 0.35}
MISPLACED = (
    "(Kraken,(((Phoenix,(Griffin,((Hippogriff,Peryton),(Pegasus)#H1))),(Unicorn,#H1)),"
    "((Basilisk,(Cockatrice)#H2),(Wyvern,#H2))));"
)


def main() -> None:
    network = nx.DiGraph({vertex: children for vertex, (_, *children) in TRUTH.items()})
    ages = dict.fromkeys(taxa_of(network), 0) | {vertex: age for vertex, (age, *_) in TRUTH.items()}
    trees = History(network, ages, GAMMAS).gene_trees(GENES, SEED, wrong_trees=0)
    for name, lines in (("beasts.nwk", [MISPLACED]), ("beasts-genes.tre", trees)):
        (EXAMPLES / name).write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
