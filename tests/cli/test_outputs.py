"""What the files that options name may replace, and what they survive."""

import csv
import gc
import io
import os
import signal
import subprocess
import weakref
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from orient_search.report.pictures import result_plots
from tests.conftest import COMMAND
from tests.jobs.running import networks, started, wait_until

FIRST = "((oak, (elm)#H1), (#H1, ash), yew);\n"
SECOND = "((oak, (ash)#H1), (#H1, elm), yew);\n"


@pytest.mark.parametrize(
    ("option", "name", "content"),
    [
        ("--all", "a.nwk", FIRST),
        ("--all", "a.nwk", "((broken;\n" + FIRST),
        ("--all", "a.csv", "from,to\nr,oak\nr,elm\nr,ash\n"),
        ("--plot", "a.svg", FIRST),
        ("--output", "a.nwk", FIRST),
    ],
)
def test_a_wildcard_after_an_option_overwrites_no_network(cli, option, name, content):
    Path(name).write_text(content)
    Path("b.nwk").write_text(SECOND)
    ran = cli(option, name, "b.nwk")
    assert (ran.code, f"{name} holds a network" in ran.err) == (2, True)
    assert Path(name).read_text() == content


@pytest.mark.parametrize(
    ("option", "name"), [("--all", "a.csv"), ("--plot", "a.svg"), ("--output", "a.nwk")]
)
def test_an_earlier_result_is_replaced(cli, option, name):
    written = []
    for network in (FIRST, SECOND.replace("yew", "(fir,yew)")):
        Path("b.nwk").write_text(network)
        assert cli(option, name, "b.nwk").code == 0
        written.append(Path(name).read_bytes())
    assert written[0] != written[1]


@pytest.mark.parametrize("name", ["/dev/stdout", "log.txt"])
def test_tables_are_added_to_a_redirected_output(folder, name):
    Path("two.nwk").write_text(FIRST + SECOND)
    Path("log.txt").write_text("monday\n")
    with Path("log.txt").open("a") as log:
        subprocess.run([*COMMAND, "two.nwk", "--all", name, "--json"], stdout=log, check=True)
    text = Path("log.txt").read_text()
    assert text.startswith("monday\n")
    assert (text.count("root,hybrids,"), text.count('{"schema"')) == (2, 2)


@pytest.mark.parametrize(
    ("arguments", "last_file"),
    [
        (["three.nwk", "-o", "best.dot", "--all", "/dev/stdout"], "best-4.dot"),
        (["score", "three.nwk", "--spectrum", "--plot", "net.svg"], "net-4.svg"),
    ],
)
def test_files_are_written_though_nobody_reads_the_report(folder, arguments, last_file):
    Path("three.nwk").write_text(FIRST + "((broken;\n" + SECOND + FIRST)
    reader, writer = os.pipe()
    os.close(reader)
    code = subprocess.call([*COMMAND, *arguments], stdout=writer, stderr=writer)
    os.close(writer)
    assert (code, Path(last_file).exists()) == (141, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_files_are_written_though_the_report_has_no_room(folder):
    with Path("/dev/full").open("w") as full:
        command = [*COMMAND, "paper.edgelist", "-o", "best.nwk"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr.count("cannot write standard output")) == (5, 1)
    assert Path("best.nwk").read_text() == "(1,5,(2,(3)8#H1)7,(4,8#H1)9)6;\n"


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_the_old_file_and_no_other(folder, stop):
    Path("wide.nwk").write_text(networks(1, taxa=50, cycles=9))
    Path("out").mkdir()
    Path("out/all.csv").write_text("old")
    with started("wide.nwk", "--all", "out/all.csv") as child:
        wait_until(lambda: len(list(Path("out").iterdir())) == 2)
        child.send_signal(stop)
        assert child.wait() == -stop
    assert [path.read_text() for path in Path("out").iterdir()] == ["old"]


@pytest.mark.parametrize("table", ["best.csv", "all.csv", "out/summary.csv"])
def test_a_table_opens_right_in_excel_whatever_separates_there(cli, table):
    names = ["ré;=1+1", 'b;"@x', "c\t-2", "d; +3"]
    Path("odd.nwk").write_text(
        "(x,(y,(z)'{1}'#H1)'{2}',(w,#H1)'{3}')'{0}';".format(*names), "utf-8"
    )
    cli("odd.nwk", "-o", "best.csv", "--all", "all.csv")
    cli("batch", "odd.nwk", "--out", "out")
    text = Path(table).read_text(encoding="utf-8")
    assert text.startswith("\ufeff")
    assert "ré;'=1+1" in text
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.strip(' "').startswith(tuple("=+-@"))]
    assert cli("best.csv", "--json").record["arcs"] == cli("odd.nwk", "--json").record["arcs"]


def test_a_table_in_ascii_has_no_byte_order_mark(cli):
    cli("paper.edgelist", "-o", "best.csv")
    assert Path("best.csv").read_bytes().startswith(b"parent,child\n")


def test_control_characters_are_spelt_out_in_a_picture(folder):
    plot = result_plots.Plot(Path("a.svg"), title="up\x1bdown", y_label="left\ufffe\x02right")
    result_plots.draw(plot, [{"tau": 0.5}])
    shown = set(ElementTree.parse("a.svg").getroot().itertext())
    assert {r"up\x1bdown", r"left\ufffe\x02right"} <= shown


def test_finished_pictures_do_not_pile_up(cli, monkeypatch):
    drawn, alive, save = weakref.WeakSet(), [], Figure.savefig

    def counted_save(figure, *arguments, **options):
        drawn.add(figure)
        alive.append(len(drawn))
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", counted_save)
    # The program all but turns the collector off.
    gc.disable()
    try:
        cli("-", "--plot", "net.png", stdin=FIRST * 4)
    finally:
        gc.enable()
    assert len(alive) == 4
    assert max(alive) <= 2
