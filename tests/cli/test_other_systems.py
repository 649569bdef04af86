"""The rules of Windows and macOS, simulated."""

import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer.core

from orient_search.cli import app, arguments
from orient_search.formats import files
from orient_search.parallel import lifetime, pool
from tests.jobs.running import results


def on_windows(monkeypatch, module):
    monkeypatch.setattr(module, "sys", SimpleNamespace(platform="win32"))


def hold_open(monkeypatch, name, *methods):
    """Make some of Path's methods fail for one file, as they do while Excel has it open."""
    for method in methods:

        def refusing(*given, usual=getattr(Path, method), **options):  # noqa: B008
            if any(getattr(each, "name", "") == name and each.exists() for each in given):
                raise PermissionError(errno.EACCES, "Access is denied")
            return usual(*given, **options)

        monkeypatch.setattr(Path, method, refusing)


@pytest.fixture
def case_ignored(monkeypatch):
    def exists(path):
        names = os.listdir(path.parent) if path.parent.is_dir() else []  # noqa: PTH208
        return path.name.casefold() in map(str.casefold, names)

    monkeypatch.setattr(Path, "exists", exists)


@pytest.mark.usefixtures("case_ignored")
def test_outputs_that_differ_only_in_case_are_one_file(cli):
    assert "different files" in cli("paper.edgelist", "-o", "Best.csv", "--all", "best.CSV").err
    plots = '[[plot]]\nfile = "tau.svg"\n[[plot]]\nfile = "Tau.svg"'
    Path("c.toml").write_text('[inputs]\npaths = "paper.edgelist"\n' + plots)
    assert "two plots have the same file" in cli("run", "c.toml").err


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file system that heeds case")
def test_they_are_two_files_where_case_counts(cli):
    assert cli("paper.edgelist", "-o", "Best.csv", "--all", "best.csv").code == 0
    assert Path("Best.csv").read_text() != Path("best.csv").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file system that heeds case")
def test_a_folder_under_two_spellings_is_one_folder(cli, monkeypatch):
    Path("nets/out").mkdir(parents=True)
    Path("nets/a.nwk").write_text("(a,b,c);")
    Path("nets/out/notes.txt").write_text("no network")
    # On macOS both spellings reach the folder, and realpath keeps each as it was typed.
    Path("NETS").symlink_to("nets")
    monkeypatch.setattr(os.path, "realpath", lambda path, **_: os.path.abspath(path))  # noqa: PTH100
    assert cli("batch", "nets", "NETS", "--out", "NETS/out").out.startswith("1 network, 0 failed")


def test_what_those_systems_leave_in_a_folder_is_no_input(cli):
    Path("nets/__MACOSX").mkdir(parents=True)
    for name in ("a.nwk", "Thumbs.db", "desktop.ini", "~$edges.xlsx", "__MACOSX/a.nwk"):
        Path("nets", name).write_text("(a,b,c);")
    cli("batch", "nets", "--out", "out")
    assert [record["source"] for record in results()] == ["nets/a.nwk"]


def test_an_output_that_excel_holds_is_refused_before_the_work(cli, monkeypatch):
    cli("batch", "paper.edgelist", "--out", "out")
    before = results()
    Path("new.nwk").write_text("(a,b,c);")
    on_windows(monkeypatch, files)
    hold_open(monkeypatch, "summary.csv", "open", "unlink", "replace")
    for words in (["batch", "new.nwk", "--out", "out"], ["new.nwk", "--all", "out/summary.csv"]):
        ran = cli(*words)
        assert (ran.code, ran.out) == (2, "")
        assert "out/summary.csv: Access is denied. If it is open in a program such as" in ran.err
    assert results() == before


def test_an_output_that_excel_opens_during_the_work_is_saved_beside_it(cli, monkeypatch):
    Path("all.csv").write_text("old")
    Path("all-new.csv").write_text("older")
    monkeypatch.setattr(files, "_PAUSES_BEFORE_RETRY", (0,), raising=False)
    hold_open(monkeypatch, "all.csv", "replace")
    ran = cli("paper.edgelist", "--all", "all.csv")
    assert (ran.code, "all-new1.csv" in ran.err) == (2, True)
    assert (Path("all.csv").read_text(), Path("all-new.csv").read_text()) == ("old", "older")
    assert len(Path("all-new1.csv").read_text().splitlines()) == 13


def test_wildcards_are_expanded_in_inputs_and_nowhere_else(folder, monkeypatch, capsys):
    def main(*words):
        monkeypatch.setattr(sys, "argv", ["orient-search", *words])
        with pytest.raises(SystemExit) as stopped:
            app.main()
        return stopped.value.code, capsys.readouterr().out

    for name in ("a.nwk", "b.nwk"):
        Path(name).write_text("('a*',b,(c,d));")
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(app.gc, "set_threshold", lambda _: None)
    on_windows(monkeypatch, arguments)
    monkeypatch.setenv("HOME", str(folder))
    assert main("~/a.n*", "--outgroup", "a*")[0] == 0
    assert main("score", "*.nwk", "--json")[1].count("\n") == 2
    assert main("*.nwk", "--json")[1].count("\n") == 2


def test_a_worker_on_windows_waits_on_its_parents_handle(monkeypatch):
    waits = []
    windows = SimpleNamespace(
        SYNCHRONIZE="synchronize",
        INFINITE="for ever",
        OpenProcess=lambda access, _, number: f"{access} {number}",
        WaitForSingleObject=lambda *given: waits.append(given),
    )
    monkeypatch.setitem(sys.modules, "_winapi", windows)
    on_windows(monkeypatch, lifetime)
    lifetime.wait_for_death(os.getppid())
    assert waits == [(f"synchronize {os.getppid()}", "for ever")]


def test_a_batch_needs_no_fork(cli, monkeypatch):
    on_windows(monkeypatch, pool)
    monkeypatch.delattr(os, "fork")
    assert cli("batch", "paper.edgelist", "--out", "out").code == 0
    assert results() == cli("paper.edgelist", "--json").records
