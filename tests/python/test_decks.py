"""From the shipped deck to a stress, read back with meshio."""

import meshio
import numpy as np
import pytest

import overtone


def test_the_exported_file_holds_what_python_gets(checkout, shell):
    shell(f"overtone run '{checkout}/cases/calculix' -q -o out --set analysis.response.levels=0.1")
    shell("overtone export out --analysis response --level 0.1 --at peak -o peak.vtu")
    results = overtone.open_results("out")
    fields = results.fields("response", level=0.1)
    mesh = meshio.read("peak.vtu")

    assert [block.type for block in mesh.cells] == ["hexahedron", "quad"]
    np.testing.assert_array_equal(mesh.points, fields.points)
    for name, values in fields.point_data.items():
        np.testing.assert_array_equal(mesh.point_data[name], values)
    np.testing.assert_array_equal(np.concatenate(mesh.cell_data["slip"]), fields["slip"])

    response = results["response"]
    tip = (fields.points[:, 0] == 200) & (fields["node"] > 0)
    parts = [fields[f"displacement_h1_{part}"][tip, 2].mean() for part in ("cos", "sin")]
    assert np.hypot(*parts) == pytest.approx(response["tip_h1"][fields.row], rel=1e-6)
    assert fields["alternating_von_mises"].max() == pytest.approx(
        response.arrays["largest_stress"][0], rel=1e-6
    )
    assert "largest alternating von Mises" in results.report.read_text()
    with pytest.raises(overtone.InputError, match="only"):
        results.fields("response", row=10_000)


def test_a_new_case_can_be_moved_together_with_its_deck(checkout, shell):
    shell(f"cp -r '{checkout}/cases/calculix' first")
    shell("overtone new study --from strips.inp", folder="first")
    shell("mv first second && overtone check second/study")
