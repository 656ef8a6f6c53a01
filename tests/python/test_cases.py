import gc
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse

import overtone

pytestmark = pytest.mark.filterwarnings("ignore::overtone.ResultWarning")


def duffing(**sweep):
    return overtone.Case(
        model=dict(mass=1, stiffness=1, damping=0.05),
        points=dict(x=1),
        load=dict(harmonic="x"),
        forces=dict(spring=dict(law="cubic", q=1, stiffness=0.5)),
        analysis=dict(sweep=dict(type="hbm", levels=[0.1, 0.2], omega=[0.9, 2.5]) | sweep),
    )


@pytest.mark.parametrize(
    "form",
    [np.asarray, np.asfortranarray, np.float32, scipy.sparse.coo_array, scipy.sparse.lil_matrix],
)
def test_arrays_give_the_modes_and_the_response_that_scipy_finds(form):
    size = 40
    stiffness = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
    mass = np.diag(np.arange(1.0, size + 1))
    damping = np.eye(size) / 8 + np.eye(size, k=1) / 32  # Unsymmetric, so a transpose would show.
    tip, first = np.eye(size)[[-1, 0]]
    results = overtone.Case(
        model=dict(mass=form(mass), stiffness=form(stiffness), damping=form(damping)),
        points=dict(tip=tip),
        load=dict(harmonic=first),
        analysis=dict(
            modes=dict(type="modes"), sweep=dict(type="hbm", levels=1, omega=(0.05, 0.05))
        ),
    ).run()
    squares = scipy.linalg.eigvalsh(stiffness, mass)[:10]
    np.testing.assert_allclose(results["modes"]["omega"], np.sqrt(squares), rtol=1e-9)
    motion = np.linalg.solve(stiffness + 0.05j * damping - 0.05**2 * mass, first)
    cosine, sine = results["sweep"].arrays["coefficients"][0, 1:3]
    np.testing.assert_allclose(cosine - 1j * sine, motion, atol=1e-7)


def test_the_table_is_the_csv_file_and_outlives_its_results():
    results = duffing().run("out")
    expected = pd.read_csv("out/sweep.csv", dtype=str).astype(float)
    pd.testing.assert_frame_equal(
        overtone.open_results("out/results.h5")["sweep"].table(), expected
    )
    column, array = results["sweep"]["x_h1"], results["sweep"].arrays["coefficients"]
    del results
    gc.collect()
    np.testing.assert_array_equal(column, expected["x_h1"])
    np.testing.assert_allclose(np.hypot(array[:, 1, 0], array[:, 2, 0]), column)


def test_a_plot_has_every_row_and_dashes_what_is_unstable():
    sweep = duffing(levels=0.2, stability=True).run()["sweep"]
    ax = sweep.plot("x_h1")
    assert [line.get_linestyle() for line in ax.lines] == ["-", "--", "-"]
    assert {y for line in ax.lines for y in line.get_ydata()} == set(sweep["x_h1"])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("omega [rad/s]", "x_h1 [m]")


def test_a_sweep_has_its_members():
    case = duffing(harmonics=1, levels=0.1, omega=[0.5, 0.5])
    case["sweep"] = {"forces.spring.stiffness": [0, 50]}
    members = case.run().members
    assert list(members) == ["forces.spring.stiffness=0", "forces.spring.stiffness=50"]
    for stiffness, member in zip([0, 50], members.values(), strict=True):
        (x,) = member["sweep"]["x_h1"]
        assert x * np.hypot(0.75 + 0.75 * stiffness * x**2, 0.025) == pytest.approx(0.1)


def test_a_stored_reduced_model_gives_at_a_new_level_what_a_run_gives(shell):
    shell("overtone new study --from three_dof")
    points = {"z": [0, 0, 1], "x1": [1, 0, 0]}  # Not in the order of the alphabet.
    case = overtone.load("study", {"points": points})
    case.run(only="rom_vprnm")
    shutil.move("study/results/results.h5", "moved.h5")
    evaluated = overtone.open_results("moved.h5").evaluate("rom_vprnm", levels=np.array([25]))
    case["analysis.rom_vprnm.levels"] = 25
    pd.testing.assert_frame_equal(
        evaluated.table(), case.run(only="rom_vprnm")["rom_vprnm"].table()
    )
    with pytest.raises(overtone.InputError, match="outside the backbone"):
        overtone.open_results("moved.h5").evaluate("rom_vprnm", levels=500)
    with pytest.raises(overtone.InputError, match="needs peak, which the results lack"):
        overtone.open_results("moved.h5").evaluate("rom_peak")


def test_errors_are_those_of_the_command_line(shell):
    path = Path("case.toml").absolute()
    path.write_text("[model]\nmass = 1\nstifness = 1\n")
    with pytest.raises(overtone.InputError) as raised:
        overtone.load(path).run()
    assert f"{raised.value}\n" == shell(f"overtone run {path}", status=2)
    with pytest.raises(overtone.InputError, match="^Case: .*stifness.*\n.*Did you mean stiffness"):
        overtone.Case(model=dict(mass=1, stifness=1)).check()
    with pytest.raises(overtone.InputError, match="model.mass is of type ndarray.*complex"):
        overtone.Case(model=dict(mass=np.eye(2) * 1j, stiffness=1)).check()


def test_a_stopped_analysis_warns_and_keeps_its_rows():
    case = duffing()
    case["forces.spring.stiffness"] = -1
    case["analysis"] = dict(time=dict(type="transient", duration=99, start=dict(displacement=3)))
    with pytest.warns(overtone.ResultWarning, match="without bound"):
        history = case.run()["time"]
    assert not history.finished
    assert history["x"][0] == pytest.approx(3)


def test_other_threads_run_while_it_solves():
    # The progress of a solver that held the GIL would be the only Python code to run.
    ticks = []
    case = duffing(stability=True)
    solver = threading.Thread(target=lambda: case.run("out"))
    solver.start()
    while solver.is_alive():
        ticks.append(Path("out/.checkpoint-2").exists())
        time.sleep(0.001)
    assert any(ticks)


LONG_RUN = """
import overtone
case = overtone.Case(
    model=dict(mass=1, stiffness=1), points=dict(x=1),
    analysis=dict(time=dict(
        type="transient", periods=3e6, record_periods=1, start=dict(velocity=1))))
try:
    case.run("out")
except KeyboardInterrupt:
    case["analysis.time.periods"] = 1
    print("stopped, then", len(case.run()["time"]["x"]))
"""


def test_ctrl_c_stops_a_run_and_leaves_the_package_usable(environment):
    with subprocess.Popen(
        [sys.executable, "-c", LONG_RUN],
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not list(Path().glob("out/.checkpoint-2/*.steps")):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0] == "stopped, then 257\n"


def test_an_error_in_the_progress_function_is_raised():
    def fail(task, share):
        raise ZeroDivisionError(task)

    with pytest.raises(ZeroDivisionError):
        duffing(stability=True).run(progress=fail)


def test_a_run_leaves_the_environment_as_it_was(shell):
    Path("script.py").write_text(f"""
import os, sys
sys.path.insert(0, {str(Path(__file__).parent)!r})
import test_cases
os.system("env > before")
test_cases.duffing().run()
os.system("env > after")
""")
    shell("python -B script.py")
    assert Path("after").read_text() == Path("before").read_text()


def test_ranks_share_a_run_and_each_gets_the_results(shell):
    Path("script.py").write_text(f"""
import sys
sys.path.insert(0, {str(Path(__file__).parent)!r})
import overtone, test_cases
results = test_cases.duffing(stops=[1]).run()
open(f"rank{{overtone.rank()}}", "w").write(f"{{results.ranks}} {{results['sweep']['x_h1'].max()}}")
""")
    shell("mpirun --oversubscribe -n 2 python -B script.py")
    alone = duffing(stops=[1]).run()["sweep"]["x_h1"].max()
    assert Path("rank0").read_text() == Path("rank1").read_text() == f"2 {alone}"
