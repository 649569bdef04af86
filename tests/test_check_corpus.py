import os
import subprocess
import sys

import pytest

from tests.conftest import REPOSITORY


@pytest.mark.parametrize(("taxa", "wrong"), [(5, 0), (6, 1)])
def test_the_corpus_is_checked_with_no_command_on_the_path(folder, taxa, wrong):
    rows = f"file\ttaxa\tp_input\tp_best\npaper.edgelist\t{taxa}\t\t35\n"
    (folder / "expected.tsv").write_text(rows)
    for name in ("tangles.tsv", "programs.tsv", "evidence.tsv"):
        (folder / name).touch()
    environment = {name: value for name, value in os.environ.items() if name != "ORIENT_SEARCH"}
    done = subprocess.run(
        [sys.executable, REPOSITORY / "scripts" / "check_corpus.py", folder],
        env=environment | {"PATH": ""},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.stdout.endswith(f"1 networks, 0 sets of data, 0 fits: {wrong} wrong\n"), done.stderr
    assert done.returncode == wrong
