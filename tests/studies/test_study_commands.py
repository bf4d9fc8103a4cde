"""Size, balance, sensitivity and uncertainty from the command line."""

import json
import shlex

import pytest
from pytest import approx
from support.laminar import parallel, resistance

import hydronet as hn
from hydronet.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hn.save(parallel({}, {"length": 30}), "model.toml")

    def run(command, status=0):
        assert main(shlex.split(command)) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in command else printed.out

    return run


def test_size(run):
    command = "size model.toml --vary 'p0.diameter=5:50 mm' --target p0.mass_flow=0.05 --set p0.length=30"
    record = run(f"{command} --json --save sized.toml")
    assert (record["sized"][0]["parameter"], record["sized"][0]["value"]) == ("p0.diameter", approx(0.02))
    assert record["edges"] == run("solve sized.toml --json")["edges"]
    assert "p0.diameter  20 mm" in run(command)
    assert "p0.mass_flow" in run("size model.toml --vary p0.length --target p0.mass_flow=1", 3)
    assert "two bounds" in run("size model.toml --vary p0.length=1:2:3 --target p0.mass_flow=1", 2)


def test_balance(run):
    record = run("balance model.toml p0 p1 --equal flow --json --save even.json")
    assert record["before"]["flow_spread"] == approx(1)
    assert run("solve even.json --json")["edges"]["p1"]["mass_flow"] == approx(0.05, rel=1e-5)
    assert "Settings for equal flow" in run("balance model.toml --sizes '3;4;20 mm'")


@pytest.mark.parametrize("command", ["balance model.toml", "size model.toml --vary p0.length --target p0.mass_flow=1"])
def test_the_model_file_is_never_overwritten(run, command):
    assert "would be overwritten" in run(f"{command} --save ./model.toml", 2)
    assert ".toml or .json" in run(f"{command} --save model.csv", 2)


def test_sensitivity(run):
    record = run("sensitivity model.toml --report a.pressure --input a.inflow --json")
    assert record["outputs"]["a.pressure"]["effects"][0]["derivative"] == approx(resistance(7.5))
    assert "p0.diameter" in run("sensitivity model.toml --report a.pressure")


def test_uncertainty(run):
    command = "uncertainty model.toml --report p0.pressure_drop --tolerance 'a.inflow=10 %' --samples 50"
    record = run(f"{command} --json")
    assert record["outputs"]["p0.pressure_drop"]["linearised"] == approx([f * resistance(7.5) for f in (0.09, 0.11)])
    assert "50 samples" in run(command)
