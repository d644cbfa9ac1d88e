"""The Python programs in examples/ do what they say."""

import re
import runpy

from harness import ROOT


def test_diagnose_predicts_well_from_few_measurements(capsys):
    model = runpy.run_path(ROOT / "examples" / "diagnose.py")["model"]
    accuracy = float(re.search(r"Right for ([\d.]+)%", capsys.readouterr().out)[1])
    assert accuracy > 93 and 3 <= (model.coef_ != 0).sum() <= 15


def test_spikes_finds_every_spike(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(ROOT / "examples" / "spikes.py")
    out = capsys.readouterr().out
    assert "converged: 10 of 10 spikes" in out
    assert float(out.split()[-1]) < 4 * 0.01  # least squares on the support errs as the noise does
    assert (tmp_path / "spikes.png").read_bytes().startswith(b"\x89PNG")
