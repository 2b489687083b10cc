import os

from mtzsolve.engine.batch.files import find_files


def test_each_file_is_found_once_and_clutter_is_counted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instances = ["in/a.tsp", "in/deep/b"]
    for file in (
        *instances,
        "in/README.md",
        "in/.DS_Store",
        "in/~$a.xlsx",
        "in/out.csv",
        "in/.git/x",
    ):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).touch()
    os.mkfifo("in/pipe")
    os.symlink("..", "in/deep/loop")
    assert find_files(["in", "./in/a.tsp", "in/deep"], ["./in/out.csv"]) == (instances, 5)


def test_a_path_that_is_named_is_tried_though_hidden_or_missing(tmp_path):
    (tmp_path / ".a.yaml").touch()
    named = [str(tmp_path / ".a.yaml"), str(tmp_path / "missing.md")]
    assert find_files([str(tmp_path), *named]) == (named, 0)
