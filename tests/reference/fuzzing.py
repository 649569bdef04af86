"""What the mutation tests and scripts/fuzz.py feed text to."""

from orient_search import OrientSearchError
from orient_search.blocks.decomposition import decompose
from orient_search.deadline import NO_DEADLINE
from orient_search.formats.newick import parser, writer
from orient_search.formats.reading import text_entries
from orient_search.formats.tables import edgelist
from orient_search.parallel import Workers
from orient_search.placements.orientation import Orientation
from orient_search.scoring.scorer import specificity
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve

SEEDS = {
    "newick": [
        "((A:1,(B)#H1:2:90:0.8)95:1e-2,(#H1[&gamma=0.2]:1,'C ''c''')x,(D,D)100);\n",
        "MaxNet is ((a,b#1),(#1,(c,d))); -Ploglik = 2\n Dendroscope: (a,b,c);\n[&R] (((a,b),c));",
        "[&U] ((a #1,[Bb]_b $2)/85:1[7],(c{T},(d)h#0.4)'[q1=1;q2=0]',h#0.4) #1;",
        'id,tree\n1,"((a,b),""c"");"\n2\t(a,(b,c));\t3\nt3(a,(b,c));\n',
    ],
    "nexus": [
        "#NEXUS\nbegin trees;\ntranslate 1 a, 2 'b c';\ntree * t = [&R] ((1,2)1:3,c);\nend;\n"
        "BEGIN NETWORKS; Network n = ((A,(B)#H1),(#H1,C)); END;",
        "#NEXUS\nbegin taxa; title t; taxlabels a b c; end;\nbegin network; link taxa=t;\n"
        "dimensions nedges=3; translate 1 a b, 3 'c'; vertices 1 0 0, 2 0 1, 3 1 1;\n"
        "edges 1 1 2 w=1, 2 2 3 s=1, 3 1 3; end;\n"
        "begin network; nodes id=1 label='a', id=2 tid=2; edges id=1 sid=1 tid=2; end;",
        "#NEXUS\nbegin network; dimensions plotDim=0,0;\ntranslate\n1 a b,\n2 c,\n;\n"
        "edges 1 0 2 c=0 0 9, 2 1 2; end;\nbegin network; nodes id=1, id=2 label=a, id=3;\n"
        "edges id=1 sid=1 tid=2 c1x=0, id=2 sid=1 tid=3; end;",
    ],
    "bpp": [
        "species&tree = 3 a b c * x\n 1 1 1\n"
        "((a #0.1,(b)h[&phi=0.3,tau-parent=no]:1 #0.1)s:2,(h,c)t:2)r:3 #0.2;\nseed = 1\n",
        "((a:1,(b:1)h[&height_95%_HPD={0, 1}, theta=1]:1),(ghost_h:0,c:1,ghost_x));",
    ],
    "treemix": [
        "((a:1,b:2):1,(c:1,d:1):2);\n((a:1,b:1):1,(c:1,d:1):2);\n"
        "0.2 0.2 0.1 <1e-9 b:2 c:1\n0.1 NA NA NA a:1 (c:1,d:1):2\n",
    ],
    "qpgraph": [
        "root r\nlabel A a\nlabel R r\nedge 1 r x\nedge 2 r y # z\nedge 3 x a\nedge 4 y c\n"
        "admix m x y 70 30 lock\nedge 5 m b\n",
        "vertex r 0\nlabel a A\nledge e r a 0.1\nredge f r b 0.2\n",
    ],
    "dot": [
        'strict digraph g { edge [style=invis]; r -> z; edge [style=""] /* c */\n'
        'subgraph s { a; <b<i>> } r:p -> subgraph s {} [length=1]; r -> "c\\"" + "d", 1.5 }',
        'digraph { size="7.5,10"; a [label="A"]; r -> x [label="5"]; r -> y; x -> a; y -> c;\n'
        'x -> m [style=dotted, label="40%"]; y -> m [style=dotted, label="60%"]; m -> b; }',
        'digraph { size = "7.5,10";\n a.b [ label = "A" ]\nr -> a_b [ label = "1_2" ]\nr -> c }',
        "digraph { r [shape=egg]; m [label=0.3]; r -> m [label=1 style=dashed]; r -> x; x -> m;\n"
        "x -> a; m -> b; o -> r [dir=none label=2] }",
    ],
    "gml": [
        'graph [ directed 1 node [ id -1 label "r&amp;" ]\nnode [ id 2\nSome Key 1 g [ x NaN ] ]\n'
        "node [ id 3 ] edge [ source -1 target 2 weight 1e-2 ] edge [ source -1 target 3 ] ]",
        'graph [ node [ id 0 data [ Frequency "frequency=2\na\nb\n" ] vgj [ group 2 ] ]\n'
        'node [ id 1 label "c" ] node [ id 2 ] edge [ source 0 target 1 ] ]',
    ],
    "graphml": [
        '<graphml><key id="k" attr.name="label"/><graph edgedefault="directed"><node id="1">'
        '<data key="k">r</data><graph><node id="2"/></graph></node><edge source="1" target="2"/>'
        '<edge source="1" target="3"><data key="weight">1</data></edge></graph></graphml>',
    ],
    "sif": ["r pp a b\nb pd 1 2\na\n", "r\tis by\ta\nr\tis by\tb c\n"],
    "edgelist": [
        "# title\nr a {'weight': 1.5}\nr b {}\na #H1\nb #H1\n#H1 c\na 'd e'\n",
        'Title\n"","from","to","weight"\n"1","r","a",1\n"2","r","b ""x""",2\n"3","r","c",NA\n',
        ",r,a,b\nr,0,1,1\na,1,0,0\nb,1,0,0\n",
        "1\t7\t8\n2\t8\t9\n3\t9\t6\n",
        "parent,node,branch.length,label\n4,1,1,a\n5,2,2,b\n5,3,3,b\n4,4,NA,NA\n4,5,4,98\n",
        "from,to,type,weight\nr,x,edge,1\nr,m,admix,0.4\nx,m,admix,0.6\nx,a,edge,0\nm,b,edge,1\n",
        "interaction,name\npp,r (pp) a\npp,r (pp) b\n",
        "a\t1\t3\n3\t2\tb\nc d\t1\t3\n",
        '"","","","step","Prob"\n"1",1,2,1,0.9\n"2",2,3,1,NA\n',
        ";r;a;b\nr;;1;1\na;;;\nb;;;\n",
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
