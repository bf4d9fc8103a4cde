import json

import pytest
from support.networks import MODELS, ROOT, build, pipe

import hydronet as hn
from hydronet.cli import COMMANDS, main

DISH = str(ROOT / "models" / "dish_receiver.toml")


@pytest.fixture
def run(capsys):
    def run(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return run


def test_solve_prints_flows_pressures_duty_and_zones(run):
    status, out, err = run("solve", DISH)
    assert (status, err) == (0, "")
    assert all(word in out for word in ("Flows", "Nodes", "Pumps", "Zones", "laminar", "turbulent", "L/min", "bar"))


def test_set_changes_numbers_keywords_and_lists_and_removes_fields(run):
    changes = ["pump.speed=0,9", "receiver.heat=none", "receiver.inlet=Outer", 'pump.curve=[["4 L/min", "6 m"]]']
    _, out, _ = run("solve", DISH, "--json", *(word for change in changes for word in ("--set", change)))
    same = {"pump.speed": 0.9, "receiver.heat": None, "receiver.inlet": "outer", "pump.curve": [["4 L/min", "6 m"]]}
    assert json.loads(out) == hn.solve(hn.load(DISH).with_values(same)).to_dict()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", DISH, "--set", "pump.sped=1"], 'Did you mean "speed"'),
        (["solve", DISH, "--set", "pump.speed"], "needs a path and a value"),
        (["solve", DISH, "--set", "pump.curve=[[4 L/min"], "not written as in a model file"),
        (["solve", DISH, "--set", "receiver.diameter=9 bar"], 'edge "receiver": diameter'),
        (["solve", DISH, "--cells", "1e9"], "limit"),
        (["solve", "missing.toml"], "missing.toml"),
        (["slove", DISH], 'Did you mean "solve"'),
        (["curve", DISH, "reciever"], 'Did you mean "receiver"'),
        (["curve", DISH, "receiver", "--tube", "2"], "no tube bank"),
        (["new", "kettle"], "no shipped model"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(run, arguments, words):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert len(err.splitlines()) == 1


def test_a_name_cannot_steer_the_terminal(run, tmp_path):
    name = "\x1b[2J[bold]x"
    hn.save(
        build({"a": {"pressure": 1}, name: {"inflow": 1}}, {name: ("a", name, pipe(diameter=25))}), tmp_path / "m.json"
    )
    _, out, err = run("solve", tmp_path / "m.json")
    assert "\x1b" not in out + err
    assert r"\x1b[2J[bold]x" in out


def test_a_large_bank_is_summarised_unless_all_is_asked_for(run):
    wall = ROOT / "models" / "once_through_wall.toml"
    short, full = run("solve", wall)[1], run("solve", wall, "--all")[1]
    assert "worst" in short
    assert len(short.splitlines()) < 50 < 120 < len(full.splitlines())


@pytest.mark.parametrize("suffix", [".toml", ".json"])
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_new_writes_a_shipped_model_and_overwrites_nothing(run, tmp_path, path, suffix):
    target = tmp_path / f"mine{suffix}"
    assert run("new", path.stem, target)[0] == 0
    assert hn.load(target) == hn.load(path)
    target.write_text("my work")
    assert run("new", path.stem, target)[0] == 2
    assert target.read_text() == "my work"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_and_is_in_the_manual(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: hydronet {command}" in capsys.readouterr().out
    assert f"hydronet {command}" in (ROOT / "docs" / "command.md").read_text()
