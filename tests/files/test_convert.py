import json

import pytest

from hydronet.cli import main

NETWORK = "[JUNCTIONS]\na 10 50\n[RESERVOIRS]\nlake 90\n[PIPES]\nmain lake a 800 4 120\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.inp").write_text(NETWORK)
    return tmp_path


@pytest.mark.parametrize("output", ["town.toml", "town.json"])
def test_the_model_file_solves_to_the_same_answer(output, capsys):
    assert main(["convert", "town.inp", output]) == 0
    answers = []
    for model in ("town.inp", output):
        capsys.readouterr()
        assert main(["solve", model, "--json"]) == 0
        answers.append(json.loads(capsys.readouterr().out))
    assert answers[0] == answers[1]


def test_replaces_a_file_only_by_force(folder):
    (folder / "town.toml").write_text("mine")
    assert main(["convert", "town.inp", "town.toml"]) == 2
    assert (folder / "town.toml").read_text() == "mine"
    assert main(["convert", "town.inp", "town.toml", "--force"]) == 0
    assert "[edges.main]" in (folder / "town.toml").read_text()


def test_never_replaces_its_input(capsys):
    main(["convert", "town.inp", "town.toml"])
    assert main(["convert", "town.toml", "./town.toml", "--force"]) == 2
    assert "would be overwritten" in capsys.readouterr().err
