from pathlib import Path

import pandas as pd
import pytest


def test_an_installation_can_be_moved_run_and_linked(checkout, shell):
    shell(f"cmake --install '{checkout}/build' --prefix first && mv first prefix")
    shell("prefix/bin/overtone new study --from three_dof_swapped")
    shell("prefix/bin/overtone run study --only modes")
    # Its mode 2 does not deform the joint, and so keeps the frequency that it was given.
    assert pd.read_csv("study/results/modes.csv")["omega"][1] == pytest.approx(3)

    shell(f"cp -r '{checkout}/examples/own_law' project")
    shell('cmake -S project -B built -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix" && ninja -C built')
    assert str(checkout) not in shell("ldd built/own_law")
    shell("built/own_law project linked")
    assert list(Path("linked").glob("*.csv"))


def test_every_shipped_case_is_whole_when_copied(checkout, shell):
    for case in (checkout / "cases").iterdir():
        shell(f"overtone new {case.name}/copy --from {case.name}")
        for path in Path(case.name).rglob("*.toml"):
            for line in path.read_text().splitlines():
                if line.startswith("extends") and "surface/" not in line:
                    assert (path.parent / line.split('"')[1]).exists()
    assert "neither a new folder nor an empty one" in shell("overtone new hbrb/copy", status=2)
    assert "hbrb_high" in shell("overtone new other --from nothing", status=2)
