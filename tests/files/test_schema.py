import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from hydronet.cli import main
from hydronet.files.schema import model_schema

ROOT = Path(__file__).parents[2]
VALID = sorted(
    path for path in [*ROOT.glob("models/*.toml"), *ROOT.glob("tests/cases/*/*.toml")] if "refuse" not in path.name
)


@pytest.fixture(scope="module")
def validator():
    return Draft202012Validator(model_schema())


def test_the_command_prints_a_valid_schema(capsys):
    assert main(["schema"]) == 0
    Draft202012Validator.check_schema(json.loads(capsys.readouterr().out))


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.stem)
def test_models_satisfy_it(validator, path):
    validator.validate(tomllib.loads(path.read_text("utf-8")))


@pytest.mark.parametrize("key", ["fluid", "pressure", "header_diameter", "length", "from", '"pipe"', '"tube_bank"'])
def test_a_misspelling_does_not(validator, key):
    text = (ROOT / "tests/cases/heat/bank_u.toml").read_text("utf-8")
    assert not validator.is_valid(tomllib.loads(text.replace(key, f"{key[:2]}x{key[2:]}")))
