"""What the mutation tests and scripts/fuzz.py feed text to."""

from orient_search import OrientSearchError
from orient_search.blocks.decomposition import decompose
from orient_search.blocks.orientation import Orientation
from orient_search.formats.newick import parser, writer
from orient_search.formats.reading import text_entries
from orient_search.formats.tables import edgelist
from orient_search.limits import NO_DEADLINE
from orient_search.parallel import Workers
from orient_search.scoring.scorer import specificity
from orient_search.search.options import SearchOptions
from orient_search.search.problem import pose
from orient_search.search.solver import solve

SEEDS = {
    "newick": [
        "((A:1,(B)#H1:2:90:0.8)95:1e-2,(#H1[&gamma=0.2]:1,'C ''c''')x,(D,D)100);\n",
        "MaxNet is ((a,b#1),(#1,(c,d))); -Ploglik = 2\n Dendroscope: (a,b,c);\n[&R] (((a,b),c));",
    ],
    "nexus": [
        "#NEXUS\nbegin trees;\ntranslate 1 a, 2 'b c';\ntree * t = [&R] ((1,2)1:3,c);\nend;\n"
        "BEGIN NETWORKS; Network n = ((A,(B)#H1),(#H1,C)); END;",
    ],
    "edgelist": [
        "# title\nr a {'weight': 1.5}\nr b {}\na #H1\nb #H1\n#H1 c\na 'd e'\n",
        'Title\n"","from","to","weight"\n"1","r","a",1\n"2","r","b ""x""",2\n"3","r","c",NA\n',
        ",r,a,b\nr,0,1,1\na,1,0,0\nb,1,0,0\n",
        "1\t7\t8\n2\t8\t9\n3\t9\t6\n",
    ],
}


def exercise(text, format):
    """Read, search and write each network, and check that it reads back with the same score.

    Returns how many were solved. Our own errors are the only ones allowed before writing.
    """
    solved = 0
    for entry in text_entries(text, format):
        try:
            problem = pose(entry.load(), SearchOptions(), NO_DEADLINE)
        except OrientSearchError:
            continue
        best = solve(problem, SearchOptions(), NO_DEADLINE, Workers(1)).best
        for again in (
            parser.parse(writer.write(best.graph_to_write)),
            edgelist.parse(edgelist.write(best.graph_to_write), directed=True),
        ):
            found = specificity(Orientation.as_directed(decompose(again)))
            assert (found.taxa, found.p) == (best.score.taxa, best.score.p)
        solved += 1
    return solved
