"""The limits on the size of a network, a search and a run."""

from orient_search.advice import Hint, advise, spelt
from orient_search.errors import LimitError

MAX_INPUT_BYTES = 256 * 2**20
MAX_VERTICES = 2_000_000
MAX_SPECTRUM_TAXA = 5_000
#: An explanation holds a p for each candidate hybrid, so it grows with the square of the taxa.
MAX_EXPLAINED_TAXA = 30_000
#: With data, each candidate takes a search of its own.
MAX_EXPLAINED_TAXA_WITH_DATA = 2_000
MAX_FRONT = 10_000
#: Each placement of a ranking is oriented and written out in full.
MAX_TOP = 100_000
MAX_PLACEMENTS = 10**9
MAX_CLUSTER_PLACEMENTS = 10**12
MAX_TABLE_ROWS = 10**8
#: The most edges that a sweep can cut at once. The kernel's `stop.h` has the same number.
MAX_TANGLE_WIDTH = 14
#: The ways to direct the edges of one vertex of a tangle, with what the constraints add.
MAX_VERTEX_DIRECTIONS = 2**18
#: The inputs of a config, each counted once for each combination of search options.
MAX_GRID_POINTS = 1_000_000
#: The same, with replicates. A run keeps the place of each record in memory.
MAX_EXPERIMENT_NETWORKS = 10_000_000
MAX_LABELLED_TAXA = 500
MAX_PLOTTED_VERTICES = 20_000
#: The most taxa for each command and model.
MAX_MODELLED_TAXA = {
    "fit": {"coalescent": 500, "drift": 60},
    "refine": {"coalescent": 100, "drift": 40},
}
#: The kernel's `tape.h` numbers the parameters of a model in 14 bits.
MAX_MODELLED_EDGES = 4_000
MAX_REFINED_HYBRIDS = 15


def check_graph_size(count: int, what: str) -> None:
    """Refuse a network with too many vertices or edges."""
    if count > MAX_VERTICES:
        raise LimitError(
            f"the network has about {count:,} {what}; the limit is {MAX_VERTICES:,}. "
            "Split it into smaller networks"
        )


def check_plot_size(vertices: int) -> None:
    if vertices > MAX_PLOTTED_VERTICES:
        viewer = Hint("write it with", "--output", after=", and open it in a viewer that can zoom")
        raise LimitError(
            f"{spelt('--plot')} draws at most {MAX_PLOTTED_VERTICES:,} vertices, and this network "
            f"has {vertices:,}{advise(viewer)}"
        )


def check_model_size(command: str, model: str, taxa: int, edges: int = 0) -> None:
    if taxa > (most := MAX_MODELLED_TAXA[command][model]):
        raise LimitError(
            f"with the {model} model, {command} takes at most {most:,} taxa, and there are "
            f"{taxa:,}. Keep the taxa around the gene flow that you ask about; or pool samples "
            f"into taxa with {spelt('--samples')}"
        )
    if edges > MAX_MODELLED_EDGES:
        raise LimitError(
            f"{command} takes at most {MAX_MODELLED_EDGES:,} edges, and the network has {edges:,}"
        )


def check_refined_hybrids(hybrids: int) -> None:
    if hybrids > MAX_REFINED_HYBRIDS:
        raise LimitError(
            f"refine takes at most {MAX_REFINED_HYBRIDS} hybrids, and this would have {hybrids:,}. "
            f"Start from a simpler network; or lower {spelt('--hybrids')}"
        )


def check_spectrum_size(taxa: int) -> None:
    if taxa > MAX_SPECTRUM_TAXA:
        raise LimitError(
            f"the spectrum is limited to {MAX_SPECTRUM_TAXA:,} taxa, and this network has "
            f"{taxa:,}"
            + advise(Hint("leave out", "--spectrum", after=": tau and p have no such limit"))
        )


def check_explanation_size(taxa: int, *, has_data: bool) -> None:
    if taxa > (most := MAX_EXPLAINED_TAXA_WITH_DATA if has_data else MAX_EXPLAINED_TAXA):
        raise LimitError(
            f"{spelt('--explain')} is limited to {most:,} taxa{' with data' * has_data}, and this "
            f"network has {taxa:,}. Leave it out. Use {spelt('--hybrid')} to learn what one "
            "hybrid costs"
        )
