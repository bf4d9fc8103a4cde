import pytest

from hydronet import ModelError
from hydronet.files.case_table import read_cases, safe_cell

COLUMNS = {"hour": ["1", "2"], "receiver.heat": ["1.5 kW", "1250.5 kW"], "pump.speed": ["0.8", "1.125"]}


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "cases.csv").write_bytes(text.encode(encoding))
        return read_cases(tmp_path / "cases.csv")

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "hour,receiver.heat [kW],pump.speed\n1,1.5,0.8\n2,1250.5,1.125\n",
        "hour,receiver.heat,pump.speed\n,[kW],-\n1,1.5,0.8\n2,1250.5,1.125\n",
        "hour\treceiver.heat (kW)\tpump.speed [-]\r1\t1.5\t0.8\r2\t1250.5\t1.125",
        "hour;receiver.heat[kW];pump.speed;\r\n1;1,5;0,8;\r\n;;;\r\n2;1.250,5;1,125;\r\n",
        'sep=,\n"hour", "receiver.heat", "pump.speed"\n1, "1,5 kW", "0,8"\n2, "1250,5 kW", "1,125"',
        'Été, run 2, plant.xlsx\nYear,2031\n\n,hour,receiver.heat [kW],pump.speed\n,1,1.5,0.8\n\n,2,"1,250.5",1.125',
    ],
)
def test_reads_the_same_however_it_was_saved(read, text, encoding):
    assert read(text, encoding).columns == COLUMNS


def test_full_width_digits_and_brackets(read):
    assert read("a.heat（kW）\n１．５").columns == {"a.heat": ["1.5 kW"]}


def test_rows_know_their_lines(read):
    assert read("Title\n\npump.speed\n1\n\n2\n").lines == [4, 6]


def test_one_column_is_not_split_at_its_decimal_commas(read):
    assert read("pump.speed\n0,8\n1,125").columns == {"pump.speed": ["0.8", "1.125"]}


def test_a_cell_keeps_its_own_unit_and_labels_stay_text(read):
    table = read("day;fluid;a.heat [kW]\n01.02.2031;water;2 MW\n02.02.2031;solar_salt;0,5")
    assert table.columns == {
        "day": ["01.02.2031", "02.02.2031"],
        "fluid": ["water", "solar_salt"],
        "a.heat": ["2 MW", "0.5 kW"],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n\n", "is empty"),
        ("1,2\n3,4", "has no header"),
        ("a.heat,b.heat\n", "has no cases"),
        ("a.heat [W],a.heat [kW]\n1,2", 'line 1: the column "a.heat" is given twice'),
        ("a.heat,b.heat\n1,2\n3", "line 3: has fewer cells"),
        ("a.heat,b.heat\n1,5,2", "Put numbers with a comma in quotes"),
        ("a.heat,b.heat\n1,2\n3,", 'line 3, column "b.heat": the cell is empty'),
        ("a.heat,b.heat\nNaN,2", 'line 2, column "a.heat": "NaN" is no value'),
        ("a.heat\n#DIV/0!", "is no value"),
        ('a.heat\n"1,250"', 'line 2, column "a.heat": "1,250" is ambiguous'),
        ("a.heat;b.heat\n1.250;3", '"1.250" is ambiguous'),
        ("a.heat;b.heat\n1,250;0.5\n0,5;1", '"1,250" is ambiguous'),
        ("a.heat [100 W]\n5", "starts with a number"),
    ],
)
def test_refuses(read, text, message):
    with pytest.raises(ModelError, match=f"cases.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx"])
def test_formulas_stay_text(text):
    assert safe_cell(text) == f"'{text}"
