"""`fit` and `refine` from Python."""

from pathlib import Path

import networkx
import pytest

from orient_search import UsageError, fit, read_networks, refine
from tests.cli.test_fit import BEASTS, DATA, GENES, TURNED


def test_python_gets_what_the_command_line_does(cli):
    files = ("--table", "t.csv", "--residuals", "r.csv", "-o", "o.graph")
    ran, found = cli("fit", BEASTS, *DATA, *files), fit(BEASTS, data=GENES)
    assert found.to_dict() == cli("fit", BEASTS, *DATA, "--json").record
    assert str(found) == ran.out.rstrip().replace("--outgroup", "`outgroup`")
    for write, name in zip(
        (found.write_table, found.write_residuals, found.write), files[1::2], strict=True
    ):
        write(f"own-{name}")
        assert Path(f"own-{name}").read_text() == Path(name).read_text()
    with pytest.raises(UsageError):
        found.write_table(GENES)


def test_the_callers_nodes_come_back_with_fitted_numbers():
    graph = networkx.Graph(next(read_networks(TURNED)))
    graph = networkx.relabel_nodes(graph, {v: (v,) for v in graph if graph.degree[v] > 1})
    networkx.set_edge_attributes(graph, 99.0, "length")
    found = fit(graph, data=GENES.read_text().split(), outgroup="Kraken")
    (hybrid,) = found.hybrids
    assert hybrid["vertex"] in graph
    arcs = (found.network[parent][hybrid["vertex"]] for parent in hybrid["parents"])
    assert [arc["gamma"] for arc in arcs] == hybrid["gammas"]
    assert 99.0 not in networkx.get_edge_attributes(found.network, "length").values()
    assert "<svg" in found._repr_html_()


def test_refine_grows_a_network_from_data_alone():
    found = refine(data=GENES, hybrids=1, outgroup="Kraken")
    assert (found.finished, found.hybrids[0]["taxa"]) == (True, ["Hippogriff", "Peryton"])
    assert [step["hybrids"] for step in found.to_dict()["path"]] == [0, 1]
    with pytest.raises(UsageError, match="`data`"):
        refine(data=None)
