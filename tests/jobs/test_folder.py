"""What a run may touch in its folder, and what it makes of an older one."""

import errno
import fcntl
import json
import shutil
from pathlib import Path

import pytest

from tests.jobs.running import results

TREE = "(fir,(oak,elm),yew);"


def rewrite_manifest(change):
    manifest = json.loads(Path("out/run.json").read_text())
    change(manifest)
    Path("out/run.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize("name", ["tau.svg", "summary.csv", "superseded.jsonl", ".lock"])
@pytest.mark.parametrize("target", ["nets/a.nwk", "sampled.txt"])
def test_no_link_leads_a_batch_to_write_on_what_it_reads(cli, name, target):
    Path("nets").mkdir()
    Path("nets/a.nwk").write_text(TREE)
    Path("sampled.txt").write_text("fir\n")
    batch = ("batch", "nets", "--taxa", "sampled.txt", "--out", "out")
    cli(*batch)
    Path("out", name).unlink(missing_ok=True)
    Path("out", name).symlink_to(Path("..", target))
    ran = cli(*batch, "--plot", "out/tau.svg")
    assert (ran.code, name in ran.err) == (2, True)
    assert (Path("nets/a.nwk").read_text(), Path("sampled.txt").read_text()) == (TREE, "fir\n")


def test_a_configs_plot_spares_the_config(cli):
    config = '[generate]\ntaxa = 4\nseed = 1\n[[plot]]\nfile = "tau.svg"\n'
    Path("c.toml").write_text(config)
    Path("out").mkdir()
    Path("out/tau.svg").symlink_to("../c.toml")
    assert (cli("run", "c.toml", "--out", "out").code, Path("c.toml").read_text()) == (2, config)


def test_a_batch_leaves_alone_a_table_that_only_experiments_write(cli):
    Path("a.nwk").write_text(TREE)
    cli("batch", "paper.edgelist", "--out", "out")
    Path("out/grouped.csv").write_text("mine")
    assert cli("batch", "a.nwk", "--out", "out").code == 0
    assert Path("out/grouped.csv").read_text() == "mine"


@pytest.mark.parametrize("refusal", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_takes_a_batch_and_resumes_it(
    cli, monkeypatch, recwarn, refusal
):
    def flock(*_):
        raise OSError(refusal, "no locks here")

    monkeypatch.setattr(fcntl, "flock", flock)
    first = cli("batch", "paper.edgelist", "--out", "out")
    assert (first.code, "has no locks" in first.err) == (0, True)
    Path("out/.lock").write_text("left by a run that was killed")
    assert "1 from an earlier run" in cli("batch", "paper.edgelist", "--out", "out").out
    assert not [each for each in recwarn if each.category is UserWarning]


def test_any_other_failure_to_lock_is_an_error(cli, monkeypatch):
    def flock(*_):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(fcntl, "flock", flock)
    ran = cli("batch", "paper.edgelist", "--out", "out")
    assert (ran.code > 0, "input/output error" in ran.err.lower()) == (True, True)


@pytest.mark.parametrize(
    ("patterns", "kept"),
    [
        (["*.log"], ["nets/a.nwk", "nets/old/b.nwk"]),
        (["old/", "run.log"], ["nets/a.nwk"]),
        (["./nets/old/*"], ["nets/a.nwk", "nets/run.log"]),
    ],
)
def test_excluded_files_get_no_record(cli, patterns, kept):
    Path("nets/old").mkdir(parents=True)
    for name in ("a.nwk", "run.log", "old/b.nwk"):
        Path("nets", name).write_text(TREE)
    cli("batch", "nets", "--out", "out", *(f"--exclude={each}" for each in patterns))
    Path("c.toml").write_text(f'[inputs]\npaths = "nets"\nexclude = {json.dumps(patterns)}')
    cli("run", "c.toml", "--out", "run")
    assert [r["source"] for r in results()] == [r["source"] for r in results("run")] == kept


def test_a_folder_that_lacks_an_option_means_its_default(cli):
    cli("batch", "paper.edgelist", "--out", "out")
    rewrite_manifest(lambda manifest: manifest.update(options={"format": "auto"}))
    ran = cli("batch", "paper.edgelist", "--out", "out", "--smooth")
    assert "different options: smooth was false and is now true." in ran.err
    assert "(1 from an earlier run)" in cli("batch", "paper.edgelist", "--out", "out").out


def test_so_does_a_config_and_a_stored_shape(cli):
    config = "[generate]\ntaxa = 6\nseed = 1\n"
    Path("c.toml").write_text(config)
    cli("run", "c.toml", "--out", "out")
    rewrite_manifest(lambda manifest: manifest["inputs"][0].update(shape={"taxa": 6}))
    Path("c.toml").write_text(config + '[search]\nleaves = "auto"\nhybrid = []')
    assert "(1 from an earlier run)" in cli("run", "c.toml", "--out", "out").out


def test_a_network_once_refused_as_no_cactus_is_tried_again(cli):
    cli("batch", "paper.edgelist", "--out", "out")
    shutil.copytree("out", "whole")
    refused = {"source": "paper.edgelist", "index": 1, "error": {"kind": "not-cactus"}}
    Path("out/results.jsonl").write_text(json.dumps(refused) + "\n")
    assert cli("batch", "paper.edgelist", "--out", "out").code == 0
    assert results() == results("whole")


def test_records_from_before_a_vcf_was_cut_by_position_are_kept_with_a_note(cli):
    Path("n.nwk").write_text("(A,(B,(C,D)));")
    head = "##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT A B C D\n"
    sites = "".join(f"c{contig} 1 . A G . . . GT 0 0 1 1\n" for contig in range(20))
    Path("d.vcf").write_text((head + sites).replace(" ", "\t"))
    words = ("batch", "n.nwk", "--data", "d.vcf", "--out", "out")
    assert "linked sites" not in cli(*words).err + cli(*words).err
    (record,) = results()
    del record["evidence"]["block_size"]
    Path("out/results.jsonl").write_text(json.dumps(record) + "\n")
    assert "kept 1 record of a release that took a VCF's linked sites" in cli(*words).err
    assert results() == [record]
