"""All records and scans here are synthetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import overtone

TIME = np.arange(20_000) / 5000


def test_a_decay_gives_its_frequency_and_damping():
    signal = np.exp(-0.002 * 500 * TIME) * np.sin(500 * TIME)
    found = overtone.ringdown(pd.DataFrame(dict(time=TIME, tip=signal)), (60, 100), scale=2)
    np.testing.assert_allclose(found["frequency_hz"], 500 / (2 * np.pi), rtol=1e-4)
    np.testing.assert_allclose(found["zeta"], 0.002, rtol=0.02)
    np.testing.assert_allclose(found["amplitude"], 2 * np.exp(-found["time"]), rtol=0.01)
    with pytest.raises(overtone.InputError, match="half"):
        overtone.ringdown(dict(tip=signal), (60, 100), rate_hz=150)


def test_a_steady_record_gives_its_harmonics():
    record = dict(
        force=3 * np.cos(500 * TIME), tip=np.cos(500 * TIME - 1) + np.cos(1500 * TIME) / 4
    )
    row = overtone.stepped_sine(record, rate_hz=5000).table().iloc[0]
    expected = dict(omega=500, force=3, tip_h1=1, tip_h1_phase=1, tip_h3=0.25)
    assert dict(row[list(expected)]) == pytest.approx(expected)


def test_scans_give_the_tables_of_a_case(checkout):
    summary = overtone.surface(overtone.load(checkout / "cases/measured_joint/scans.toml"), "out")
    assert summary["format_version"] == 1
    assert Path("out/contact.toml").exists()
