import codecs
import gzip
import tracemalloc
from pathlib import Path

import pytest

from orient_search import LimitError, UnreadableError, UsageError, limits, read_networks
from orient_search.formats import files

SAMPLES = {
    "edge list": "r Müller\nr b\nr c\n",
    "csv": "Title\nsource,target\nr,Müller\nr,b\nr,c\n",
    "newick": "(Müller,\nb,c)r;\n",
    "graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<graphml><graph>'
    + "".join(f'<edge source="r" target="{name}"/>\n' for name in ("Müller", "b", "c"))
    + "</graph></graphml>",
}


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_line_ends_and_gzip(tmp_path, sample, encoding):
    path = tmp_path / "network"
    for line_end in ("\n", "\r\n", "\r"):
        data = SAMPLES[sample].replace("\n", line_end).encode(encoding)
        for stored in (data, gzip.compress(data)):
            path.write_bytes(stored)
            (graph,) = read_networks(path)
            assert sorted(graph["r"]) == ["Müller", "b", "c"]
            assert bool(graph.graph["notes"]) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04rest", "xlsx"),
        (gzip.compress(b"a b\n" * 100)[:-12], "cut short"),
        (bytes(range(256)) * 4, "binary"),
        (codecs.BOM_UTF16_LE + b"a\0b", "not valid UTF-16"),
    ],
    ids=["xlsx", "gzip", "binary", "utf-16"],
)
def test_unreadable_bytes(tmp_path, data, cause):
    (path := tmp_path / "network").write_bytes(data)
    with pytest.raises(UnreadableError, match=f"network: .*{cause}"):
        list(read_networks(path))


def test_an_oversized_input_is_refused_in_little_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_INPUT_BYTES", 32 * 2**20)
    (tmp_path / "packed").write_bytes(gzip.compress(b"a b\n" * 2**18) * 40)
    with (tmp_path / "plain").open("wb") as stream:
        stream.truncate(40 * 2**20)
    tracemalloc.start()
    for name in ("packed", "plain"):
        with pytest.raises(LimitError, match="32 MiB"):
            list(read_networks(tmp_path / name))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2**20


@pytest.mark.parametrize("sample", [*SAMPLES.values(), "graph { r -- a -- b -- c }"])
def test_too_many_vertices_are_refused(tmp_path, monkeypatch, sample):
    monkeypatch.setattr(limits, "MAX_VERTICES", 2)
    (path := tmp_path / "network").write_text(sample, encoding="utf-8")
    with pytest.raises(LimitError, match="the limit is 2"):
        list(read_networks(path))


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "out.nwk").write_text("old")

    def interrupted():
        with files.replacing_text(path) as stream:
            stream.write("new" * 10_000)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_an_input_is_not_overwritten_under_another_name(folder):
    Path("link.txt").symlink_to("paper.edgelist")
    with pytest.raises(UsageError, match="never overwritten"):
        files.check_destination(Path("link.txt"), ["paper.edgelist"])
