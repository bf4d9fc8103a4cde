"""How fluids are stated."""

import json
import pickle
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydronet.element import measure_of, plain_value
from hydronet.errors import ModelError
from hydronet.properties import fluid_for, read_fluid

GLYCOL = {"name": "propylene_glycol", "fraction": 0.35}
CONSTANTS = {"density": "1 kg/L", "viscosity": "1 cP"}
TABLE = {"temperature": ["0 degC", "50 degC"], "density": [900, 850], "viscosity": [0.1, 0.01]}
SPELLINGS = [
    (" Water ", "water"),
    ("STEAM", "water"),
    ("IF97::Water", "water"),
    ({"name": "water"}, "water"),
    ("Solar Salt", "solar_salt"),
    ("Therminol VP-1", "therminol_vp1"),
    ("therminol66", "therminol_66"),
    ("INCOMP::S800", "syltherm_800"),
    ("propylene_glycol 35%", GLYCOL),
    ("35 % Propylene Glycol", GLYCOL),
    ("propylene glycol (35 %)", GLYCOL),
    ("propylene glycol 0,35", GLYCOL),
    ("INCOMP::MPG-35%", GLYCOL),
    ("INCOMP::MPG[0.35]", GLYCOL),
    ({"Name": "Propylene Glycol", "Fraction": 0.35}, GLYCOL),
    ({"name": "INCOMP::MPG", "fraction": 0.35}, GLYCOL),
    (CONSTANTS | {"heat_capacity": None}, CONSTANTS),
    (TABLE, TABLE),
    ("co2", "CarbonDioxide"),
    ("carbon dioxide", "CarbonDioxide"),
    ("r-134A", "R134a"),
    ("HEOS::air", "Air"),
    ("heos::water", "HEOS::Water"),
    ("incomp::dowq", "INCOMP::DowQ"),
    ("INCOMP::MNA-20%", "INCOMP::MNA[0.2]"),
]


@pytest.mark.parametrize(("spelling", "plain"), SPELLINGS, ids=str)
def test_spellings_survive_saving(spelling, plain):
    spec = read_fluid(spelling)
    assert spec == plain if isinstance(plain, str) else spec == read_fluid(plain)
    saved = json.loads(json.dumps(plain_value(spec)))
    assert {spec} == {read_fluid(spec), read_fluid(saved), pickle.loads(pickle.dumps(spec))}
    assert fluid_for(spec) is fluid_for(read_fluid(saved))


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ("watr", 'Did you mean "water"'),
        ("solar_slat", 'Did you mean "solar_salt"'),
        ("nitrogn", 'Did you mean "Nitrogen"'),
        ("INCOMP::DowQQ", 'Did you mean "INCOMP::DowQ'),
        ("", "The choices are"),
        ("x" * 10_000, "limit of 200 characters"),
        (3.0, "must be a name"),
        ("propylene_glycol", "share of the mass"),
        ("glycol 30%", "kind of glycol"),
        ("ethylene glycol 30 vol%", "share of the mass"),
        ("ethylene glycol 80%", "fraction must be at most 0.6"),
        ("INCOMP::MEG[a]", "the fraction in"),
        ({"name": "ethylene_glycol", "fraction": 30}, "Write per cent"),
        ({"name": "ethelene_glycol", "fraction": 0.3}, 'Did you mean "ethylene_glycol"'),
        ({"fraction": 0.3}, "name is missing"),
        ({"name": "oil"} | CONSTANTS, "both a name and properties"),
        ("water 30%", "takes no fraction"),
        ("nitrogen[0.5]", "takes no fraction"),
        ("INCOMP::MNA", "needs a fraction from 0 to 0.23"),
        ("INCOMP::MNA-50%", "needs a fraction from 0 to 0.23"),
        ("INCOMP::FoodFat", "lacks the viscosity"),
        ("MD4M", "no viscosity"),
        ("REFPROP::Water", "back ends"),
        ("IF97::Air", "only water"),
        ("Methane[0.9]&Ethane[0.1]", "mixture"),
        ({"density": 1000}, "viscosity is missing"),
        (CONSTANTS | {"densty": 1}, 'Did you mean "density"'),
        (CONSTANTS | {"density": -1}, "density must be at least"),
        (CONSTANTS | {"viscosity": "1 m"}, "viscosity"),
        (CONSTANTS | {"heat_capacity": 4.18}, "heat_capacity must be at least"),
        (CONSTANTS | {"temperature": 300}, "outside the fluid"),
        (TABLE | {"density": [900]}, "density needs one entry for each of the 2"),
        (TABLE | {"density": 900}, "density must be a list"),
        (TABLE | {"temperature": [300, 290]}, "must rise"),
        (TABLE | {"viscosity": [0.1, float("nan")]}, "viscosity entry 2"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_input(stated, words):
    with pytest.raises(ModelError, match=words):
        read_fluid(stated)


PIECES = ["water", "INCOMP", "::", "MEG", "MNA", "air", "[", "]", "0.2", "1e999", "-", "%", " ", ",", "\0", "é"]


@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text(max_size=20))
def test_any_name_gives_a_fluid_or_a_message(name):
    try:
        assert fluid_for(read_fluid(name)).name
    except ModelError as error:
        assert str(error).isprintable()


def test_numeric_fields_can_be_varied():
    for stated, field in [(CONSTANTS, "density"), (CONSTANTS, "heat_capacity"), (GLYCOL, "fraction")]:
        assert measure_of(type(read_fluid(stated)), field) is not None


def test_our_own_fluids_need_no_coolprop():
    script = (
        "import sys; from hydronet.properties import fluid_for, read_fluid\n"
        "for name in ('water', 'solar salt', 'therminol 66', 'INCOMP::TVP1', 'INCOMP::MEG-30%'):\n"
        "    fluid_for(read_fluid(name)).state(1e5, 1e5)\n"
        "print({'CoolProp', 'scipy', 'pint'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
