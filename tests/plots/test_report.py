import json
import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import matplotlib
import pytest
from support.networks import ROOT, build, pipe

import hydronet as hn
from hydronet.cli import main
from hydronet.correlations import straight, two_phase, void

DISH = ROOT / "models" / "dish_receiver.toml"


class Page(HTMLParser):
    """A report's tags, and its text by section, as a browser would read them."""

    def __init__(self, path):
        super().__init__()
        self.source, self.tags, self.attributes, self.texts = path.read_text("utf-8"), [], [], {"top": []}
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs
        if tag == "section":
            self.texts[dict(attrs)["id"]] = []

    def handle_data(self, data):
        self.texts[next(reversed(self.texts))].append(data)

    def __getitem__(self, section):
        return " ".join(self.texts[section])


@pytest.fixture
def report(tmp_path):
    def write(result, **options):
        hn.plots.write_report(result, tmp_path / "report.html", **options)
        return Page(tmp_path / "report.html")

    return write


def test_the_command_writes_a_report_beside_its_json_with_no_display_or_pyplot(tmp_path):
    script = (
        "import sys; from hydronet.cli import main; sys.exit(main(sys.argv[1:]) or 'matplotlib.pyplot' in sys.modules)"
    )
    arguments = ["solve", DISH, "--json", "--set", "receiver.heat=6.5 kW", "--html", tmp_path / "dish.html"]
    environment = os.environ | {"DISPLAY": "", "MPLBACKEND": "TkAgg"}
    run = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, cwd=ROOT, env=environment)
    assert run.returncode == 0, run.stderr
    page, printed = Page(tmp_path / "dish.html"), json.loads(run.stdout)
    assert page.tags.count("svg") == 4
    for shown in ("Absolute pressure (bar)", "duty point", "laminar, 0 to", "Darcy friction factor"):
        assert shown in page["figures"]
    assert f"{printed['edges']['pump']['pump_head']:.3f}" in page.texts["results"]
    assert "heat = 6.5 kW" in page["inputs"]
    assert "Djordjević" in page["sources"] and "friedel" not in page["sources"]
    assert f"hydronet {hn.__version__}" in page["top"] and "Density-wave" in page["method"]
    assert str(ROOT) not in page.source
    assert [file.name for file in tmp_path.iterdir()] == ["dish.html"]


def test_names_stay_text_and_nothing_is_loaded_from_outside(report, oddly_named):
    page = report(oddly_named)
    assert not {"script", "img", "link", "iframe", "object", "embed"} & set(page.tags)
    assert page.tags.count("svg") == 4 and page.tags.count("title") == 1
    assert oddly_named.network.title in page.texts["top"]
    for section in ("figures", "results", "inputs"):
        assert "<script>alert(1)</script>" in page[section] and r"集 приёмник $\frac{$" in page[section]
    assert "\x1b" not in page.source and "://" not in page.source and "@import" not in page.source
    ids = [value for name, value in page.attributes if name == "id"]
    targets = [value for name, value in page.attributes if name.endswith(("href", "src"))]
    targets += re.findall(r"url\((.*?)\)", page.source)
    assert len(ids) == len(set(ids))
    assert {target for target in targets if not target.startswith("data:image/")} <= {f"#{one}" for one in ids}


def test_an_unstable_boiling_result_leads_with_its_warning_and_cites_its_own_models(report, solved):
    page = report(result := solved("heat/ledinegg"))
    assert "STATICALLY UNSTABLE" in page["top"] and list(page.texts)[1] == "warnings"
    assert all(warning.message in page["warnings"] for warning in result.warnings)
    assert "unstable state" in page["figures"] and "state 3" in page["figures"]
    for used in (straight.colebrook, two_phase.muller_steinhagen_heck, void.homogeneous):
        assert used.source in page.texts["sources"]
    assert "IAPWS-IF97" in page["sources"] and "friedel" not in page["sources"]
    assert "critical heat flux" in page["method"]


def test_a_bank_gets_its_figures_and_its_law_is_cited_with_range_and_error(report, solved):
    page = report(solved("once_through_wall"))
    for shown in ("Outlet temperature (°C)", "boiling starts", "Void fraction", "drop rises with flow"):
        assert shown in page["figures"]
    assert re.search(r"gradziel .*Grądziel.*Reynolds number 20000 to 95000.* 5 % wall", page["sources"])


def test_a_large_report_is_bounded_and_says_so(report):
    edges = {
        f"e{k}": (f"n{k}", f"n{k + 1}", pipe(correlation="hazen_williams", hazen_williams_c=120)) for k in range(200)
    }
    result = hn.solve(build({"n0": {"pressure": 3e5}, "n200": {"outflow": 0.01}}, edges))
    page = report(result)
    assert "190 more out_of_range warnings" in page["warnings"]
    for section in ("results", "inputs"):
        assert "e149" in page.texts[section] and "e150" not in page.texts[section] and "50 more" in page[section]
    whole = report(result, every_row=True)
    assert all("e199" in whole[section] for section in ("warnings", "results", "inputs"))


def test_a_figure_that_fails_is_reported_and_the_rest_is_kept(report, solved, monkeypatch):
    def fail(*arguments):
        raise hn.SolveError("no <curve>.")

    monkeypatch.setattr("hydronet.studies.curves.system_curve", fail)
    page = report(solved("hydraulics/pump_speed"))
    assert "This figure could not be drawn: no <curve>." in page["figures"]
    assert page.tags.count("svg") == 1 and "Pumps" in page["results"]


def test_the_users_matplotlib_settings_neither_change_nor_reach_the_report(report, solved):
    result = solved("hydraulics/valve_kv")
    plain = report(result).source
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        assert report(result).source == plain
        assert matplotlib.rcParams["text.usetex"] and matplotlib.rcParams["svg.fonttype"] == "path"


def test_the_model_is_never_overwritten(tmp_path, capsys):
    model = shutil.copy(DISH, tmp_path)
    (link := tmp_path / "link.html").symlink_to(model)
    assert main(["solve", model, "--html", str(link)]) == 2
    assert "would be overwritten" in capsys.readouterr().err
    with pytest.raises(hn.ModelError, match="would be overwritten"):
        hn.plots.write_report(hn.solve(hn.load(model)), link)
    assert link.read_bytes() == DISH.read_bytes()


def test_a_report_that_cannot_be_written_is_bad_input(tmp_path, capsys):
    model = ROOT / "tests" / "cases" / "hydraulics" / "valve_kv.toml"
    assert main(["solve", str(model), "--json", "--html", str(tmp_path / "missing" / "report.html")]) == 2
    printed = capsys.readouterr()
    assert "cannot be written" in printed.err and not printed.out
