"""A fit, and a peak over a key, from Python."""

import numpy as np
import pytest

import overtone


def oscillator(**tables):
    return overtone.Case(
        model={"mass": 1, "stiffness": 1, "damping": 0.05},
        points={"x": {"dof": 1}},
        load={"harmonic": "x"},
        **tables,
    )


def test_a_fit_recovers_the_damping(tmp_path):
    omega = np.linspace(0.7, 1.3, 25)
    table = np.column_stack([omega, 1 / np.hypot(1 - omega**2, 0.12 * omega)])
    np.savetxt(tmp_path / "test.csv", table, delimiter=",", header="omega,x_h1", comments="")
    found = oscillator(
        analysis={"sweep": {"type": "hbm", "omega": [0.5, 1.5], "levels": 1}},
        measured={"test": {"file": str(tmp_path / "test.csv"), "analysis": "sweep"}},
        fit={"measured": "test", "keys": {"model.damping": [0.01, 0.2]}},
    ).fit()
    assert found.converged
    assert found.values["model.damping"] == pytest.approx(0.12, rel=1e-3)
    assert found.results["sweep"]["x_h1"].max() == pytest.approx(1 / 0.12, rel=0.01)


def test_a_peak_over_a_key_is_drawn_against_it():
    peak = {"type": "peak", "superharmonic": 1, "mode": 1, "point": "x", "levels": 1}
    peak |= {"over": "model.damping", "values": [0.02, 0.04]}
    top = oscillator(analysis={"top": peak}).run()["top"]
    np.testing.assert_allclose(top["slope"], -1 / top["value"] ** 2, rtol=2e-3)
    assert top.plot("x_h1").get_xlabel() == "value"
