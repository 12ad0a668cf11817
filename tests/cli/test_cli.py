import io
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from fishidx_core import lengths, record
from fishidx_core.cli import COMMANDS, launch, main
from fishidx_core.data import read_file
from fishidx_core.meeting import phone_server
from testbed import reference
from testbed.reference import DATA, ROOT

SAMPLES = ROOT / "sample_data"


@pytest.fixture
def fishidx(capsys):
    def run(*arguments, status=0):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        assert code == status, err
        return (pd.read_csv(io.StringIO(out)) if status == 0 else out), err

    return run


@pytest.mark.parametrize(
    ("arguments", "columns"),
    [
        ("read indices simulated_indices.csv", "index,year,value,cv"),
        ("read ages simulated_ages.csv", "year,age,count,source"),
        ("read lengths simulated_lengths.csv", "year,length,width,count,age"),
        ("read weights saithe_catch_weights.csv", "year,age,weight"),
        ("read cpue simulated_cpue.csv", "fleet,year,age,cpue,timing"),
        ("combine simulated_indices.csv --method growth-rate", "year,estimate,lower,upper"),
        ("combine simulated_cpue.csv --method multiplicative --kappa 1.5", "year,estimate,lower,upper"),
        ("catch-curve simulated_ages.csv --year 2016 --anomalies none", "case,distribution,Z,nll,AIC,AICc"),
        ("weights saithe_catch_weights.csv", "model,year,age,weight,lower,upper"),
        (
            "year-class simulated_cpue.csv --validate-years 3",
            "year_classes,slope,selectivity,degree,fleet,AICc,Z_at_oldest_age,MSPE,MPB",
        ),
    ],
)
def test_each_command_prints_its_promised_columns(fishidx, monkeypatch, arguments, columns):
    monkeypatch.chdir(SAMPLES)
    table, _ = fishidx(*arguments.split())
    assert ",".join(table.columns).startswith(columns)
    assert len(table) > 10


def test_lengths_give_the_same_by_the_command_as_in_python(fishidx, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    aged, sheet = (read_file("lengths", f"simulated_{name}.csv") for name in ("lengths", "landing_site"))
    curve, typed = lengths.growth(aged), ["--linf", 48, "--k", 0.35]
    printed = fishidx("growth", aged.name)[0].iloc[0, :3].to_dict()
    assert printed == pytest.approx({"Linf": curve.linf, "K": curve.k, "t0": curve.t0})
    result = lengths.analyse(sheet, lengths.Settings(48, 0.35))
    pd.testing.assert_frame_equal(fishidx("lengths", sheet.name, *typed)[0], result.comparison)
    assert list(result.comparison)[:4] == ["estimator", "Z", "lower", "upper"]
    pd.testing.assert_frame_equal(
        fishidx("lengths", aged.name, "--by-year")[0], lengths.analyse(aged).by_year(), check_dtype=False
    )
    assert "Answer with --linf and --k" in fishidx("what-if", sheet.name, "--mature-length", 26, status=2)[1]
    assert "FishBase" in fishidx("lengths", sheet.name, status=2)[1]
    assert "minimum size of 26 cm," in fishidx("what-if", sheet.name, *typed, "--mature-length", 26, "--size", 26)[1]


def piped_as_cp1252(*arguments):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "fishidx_core", *arguments], capture_output=True, env=environment)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize("command", [[], *([command] for command in COMMANDS)], ids=str)
def test_help_can_be_piped_on_windows(command):
    status, out, err = piped_as_cp1252(*command, "--help")
    assert (status, out[:6], err) == (0, "usage:", "")


def test_names_in_any_script_reach_a_pipe_whole(tmp_path):
    path = tmp_path / "треска.csv"
    path.write_text("index,year,value\n北海,2020,5\n北海,2021,NA", encoding="utf-8")
    status, out, err = piped_as_cp1252("read", "indices", path)
    assert status == 0 and "北海,2020" in out and "Note: треска.csv" in err
    assert "треска.csv" in piped_as_cp1252("read", "weights", path)[2]


@reference.needed
def test_the_commands_give_the_expected_numbers(fishidx, tmp_path):
    design = ["--youngest-age", 5, "--min-proportion", 0.025, "--full-selection-age", 20, "--anomalies", "11,19"]
    table, _ = fishidx("catch-curve", DATA / "quillback_ages.csv", "--year", 2004, *design)
    np.testing.assert_allclose(
        table["Z"], reference.expected("catch_curve_fits").query("year == 2004")["Z"], atol=0.001
    )

    table, _ = fishidx(
        "weights", DATA / "haddock_catch_weights.csv", "--survey", DATA / "haddock_survey_weights.csv", "--ages", "4-9"
    )
    np.testing.assert_allclose(
        table.query("model == 'model8' and age >= 4")["weight"],
        reference.expected("haddock_forecasts")["model8"][-6:],
        rtol=1e-5,
    )

    table, _ = fishidx("combine", DATA / "plaice_cpue.csv", "--method", "multiplicative", "--as-published")
    np.testing.assert_allclose(
        table["estimate"], reference.expected("plaice_year_class_sizes")["weighted_kappa2"], rtol=1e-5
    )

    reference.plaice().frame.query("year <= 2003 and not (fleet == 'BTS-Tridens' and age == 1)").to_csv(
        path := tmp_path / "plaice.csv"
    )
    table, _ = fishidx("year-class", path, "--timing", 0.705)
    both = reference.expected("plaice_year_class_models").merge(table, on=list(table.columns[:5]))
    np.testing.assert_allclose(both["MSPE_y"], both["MSPE_x"], rtol=0.001)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("read cpue absent.csv", "Can't open"),
        ("weights simulated_indices.csv", "Answer with --column"),
        ("catch-curve simulated_ages.csv --year 1900", "The years are 1996"),
        ("catch-curve simulated_ages.csv --min-proportion nan", "Least share"),
        ("catch-curve simulated_ages.csv --anomalies x", "11,19"),
        ("combine simulated_indices.csv --kappa 3", "from 1 to 2"),
        ("combine simulated_indices.csv --leave-out Trawlers", "no index “Trawlers”"),
        ("weights saithe_catch_weights.csv --ages 40-50", "The ages are 3–14"),
        ("year-class simulated_cpue.csv --timing 6", "from 0 to 1"),
        ("report simulated_cpue.csv", "Expected work saved by fishidx"),
        ("--port 99999", "from 1 to 65535"),
        ("--share everywhere", "IPv4"),
    ],
)
def test_bad_input_exits_2_with_a_message(fishidx, monkeypatch, arguments, words):
    monkeypatch.chdir(SAMPLES)
    out, err = fishidx(*arguments.split(), status=2)
    assert out == ""
    assert words in err


def test_notes_go_to_standard_error_and_a_sample_may_have_no_year(fishidx, tmp_path):
    (path := tmp_path / "ages.txt").write_text("My sample\nage;count\n1;5\n2;-1\n3;2\n")
    table, err = fishidx("read", "ages", path)
    assert table["year"].isna().all()
    assert table["count"].tolist() == [5, 2]
    assert "coded as -1" in err


def test_the_report_command_writes_the_dashboards_report(tmp_path, capsys):
    work = record.Workspace().changed("display.report_topics", ("weights",))
    (saved := tmp_path / "work.json").write_bytes(record.save(work))
    assert main(["report", str(saved)]) == 0
    assert capsys.readouterr().out == record.report(work)


@pytest.mark.parametrize(("options", "phone_hosts"), [([], []), (["--share"], ["0.0.0.0"])])
def test_only_share_listens_beyond_localhost_and_it_says_so(monkeypatch, capsys, options, phone_hosts):
    """Nothing is really started, so no socket leaves loopback."""
    hosts, streamlit_arguments = [], []
    monkeypatch.setattr(phone_server, "_running", None)
    monkeypatch.setattr(phone_server, "network_addresses", lambda: ["127.0.0.1"])
    monkeypatch.setattr(
        phone_server, "start", lambda host, port, _: hosts.append(host) or phone_server.PhoneServer(host, port)
    )
    monkeypatch.setattr(launch.runpy, "run_module", lambda *_, **__: streamlit_arguments.extend(sys.argv))
    monkeypatch.setattr(sys, "argv", [])
    assert main(["--no-browser", *options]) == 0
    assert "--server.address=localhost" in streamlit_arguments
    assert hosts == phone_hosts
    assert ("not encrypted" in capsys.readouterr().err) == bool(options)
