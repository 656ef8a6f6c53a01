"""The report's figures, in matplotlib, each with its numbers."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from scipy.spatial.transform import Rotation

from ._plots import draw, plain, roles, titled
from ._results import Analysis, Floats, Results

# As in the report's colours.js: each is lighter than the one before, so they differ in grey print.
COLOURS = ["#10388a", "#962d96", "#00838a", "#ec6b2d", "#7cc55a", "#f5c542"]
RANKS = [0, 3, 2, 1, 4, 5]


class Figure:
    """A plot in `axes`, which may be changed before it is saved, and its numbers in `table`."""

    def __init__(self, title: str, table: dict[str, Any], curves: int = 1, **kind: Any) -> None:
        self.table = pd.DataFrame(table)
        self.axes: Axes = matplotlib.figure.Figure(layout="constrained").add_subplot(**kind)
        self.axes.set_title(plain(title))
        distinct = [colour for colour, rank in zip(COLOURS, RANKS, strict=True) if rank < curves]
        many = list(mpl.colormaps["viridis"](np.linspace(0, 0.9, curves)))
        self.axes.set_prop_cycle(color=distinct if 0 < curves <= len(COLOURS) else many or COLOURS)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes what the name ends in: .svg, .png, .pdf, or .csv for the numbers."""
        if Path(path).suffix.lower() != ".csv":
            with mpl.rc_context({"svg.fonttype": "none"}):
                self.axes.figure.figure.savefig(Path(path), dpi=300)
            return
        # A spreadsheet would take a heading that starts with one of these signs for a formula.
        signs = ("=", "+", "-", "@")
        names = ["'" * name.lstrip().startswith(signs) + name for name in self.table]
        self.table.to_csv(path, header=names, index=False, encoding="utf-8")


def _array(analysis: Analysis, name: str) -> Floats:
    if name not in analysis.arrays:
        raise KeyError(f"{analysis.name} has no array {name}, but: {', '.join(analysis.arrays)}")
    return analysis.arrays[name]


def _line(title: str, table: dict[str, Floats], *style: str) -> Figure:
    figure = Figure(title, table)
    figure.axes.plot(*table.values(), *style)
    figure.axes.set(**dict(zip(("xlabel", "ylabel"), map(plain, table), strict=True)))
    return figure


class Figures:
    """Each method draws one kind of figure of the analysis that it names. Rows count from 0."""

    def __init__(self, results: Results) -> None:
        self._results = results

    def curves(self, analysis_name: str, y: str, x: str | None = None) -> Figure:
        """Column `y` against `x`, as Analysis.plot draws it."""
        analysis = self._results[analysis_name]
        along, family = roles(analysis)
        telling = [name for name in (family, "branch", "stable") if name and name in analysis]
        table = {
            titled(name, analysis.units.get(name, "")): analysis[name]
            for name in (*telling, x or along, y)
        }
        figure = Figure(analysis.name, table, len(set(analysis[family])) if family else 1)
        draw(analysis, y, x, figure.axes, {})
        if family:
            figure.axes.legend(title=family)
        return figure

    def waveform(self, analysis_name: str, point: str, row: int) -> Figure:
        """One period of a point's displacement."""
        results = self._results
        analysis = results[analysis_name]
        if point not in results.points:
            raise KeyError(f"There is no point {point}, but: {', '.join(results.points)}")
        terms = _array(analysis, "point_coefficients")[row]
        orders = _array(analysis, "harmonics")
        orders = orders[orders > 0]
        periods = int(analysis.settings.get("subharmonic", 1))
        doubled = analysis.arrays.get("doubled_rows")
        if doubled is not None and doubled[row, 0] > 1:
            counts = np.where(doubled[:, 0] > 1, 2 * doubled[:, 1] + 1, 0).astype(int)
            terms = analysis.arrays["doubled_point_coefficients"][counts[:row].sum() :][
                : counts[row]
            ]
            orders = np.arange(1.0, doubled[row, 1] + 1)
            periods *= int(doubled[row, 0])
        cosines, sines = terms[-2 * len(orders) :, results.points.index(point)].reshape(-1, 2).T
        phases = np.linspace(0, 2 * np.pi, max(128, 32 * int(orders[-1])) + 1)
        angles = np.outer(phases, orders)
        about_mean = np.cos(angles) @ cosines + np.sin(angles) @ sines
        name = titled("Displacement about the mean", analysis.array_units["point_coefficients"])
        table = {"Time [s]": phases * periods / analysis["omega"][row], name: about_mean}
        return _line(f"Waveform at {point}", table)

    def loop(
        self, analysis_name: str, row: int, element: int | None = None, direction: int = 0
    ) -> Figure:
        """The hysteresis loop of an element, whose number counts from 1 through all groups."""
        analysis = self._results[analysis_name]
        kept = [int(number) for number in _array(analysis, "loop_elements")[row] if number >= 1]
        number = kept[0] if element is None else element
        if number not in kept:
            raise KeyError(f"Row {row} has no loop of element {number}, but of: {kept}")
        points = analysis.arrays["loops"][row, kept.index(number), direction]
        if np.isnan(points).all():
            raise KeyError(f"Element {number} has no direction {direction}; they count from 0.")
        # A group's line ends in its number of elements and its unit of force.
        lines = [line.rsplit(",", 2) for line in analysis.settings["loop_groups"].splitlines()]
        unit = [
            line[2] for line in lines if line[1:] and line[1].isdigit() for _ in range(int(line[1]))
        ][number - 1]
        names = (
            titled("Displacement", analysis.array_units["loops"]),
            titled("Traction" if "^2" in unit else "Force", unit),
        )
        return _line(
            f"Loop of element {number}",
            dict(zip(names, np.vstack([points, points[:1]]).T, strict=True)),
        )

    def multipliers(self, analysis_name: str, row: int) -> Figure:
        """The largest Floquet multipliers, and the unit circle."""
        analysis = self._results[analysis_name]
        real, imaginary = _array(analysis, "multipliers")[row].T
        figure = _line(
            "Largest Floquet multipliers", {"Real part": real, "Imaginary part": imaginary}, "o"
        )
        angles = np.linspace(0, 2 * np.pi, 121)
        figure.axes.plot(np.cos(angles), np.sin(angles), color="grey")
        figure.axes.set_aspect("equal")
        return figure

    def interface(
        self, analysis_name: str, field: str, row: int, group: str | None = None
    ) -> Figure:
        """A map of `pressure`, `slip`, `dissipation` or `element_excitation`."""
        results = self._results
        analysis = results[analysis_name]
        groups = [
            name[len("interface/") : -len("/nodes")]
            for name in results.arrays
            if name.startswith("interface/") and name.endswith("/nodes")
        ]
        if not groups or (group or groups[0]) not in groups:
            raise KeyError(
                f"Name a group of forces that has a mesh: {', '.join(groups) or 'none has'}"
            )
        stem = f"interface/{group or groups[0]}/"
        nodes, elements = results.arrays[stem + "nodes"], results.arrays[stem + "elements"]
        # The two axes of the model along which the interface extends most.
        across = sorted(np.argsort(np.ptp(nodes, axis=0))[-2:])
        polygons = [nodes[numbers[numbers >= 1].astype(int) - 1][:, across] for numbers in elements]
        values = _array(analysis, field)[row, int(results.arrays[stem + "first_element"][0]) :][
            : len(elements)
        ]
        x, y = (titled("xyz"[axis], results.array_units[stem + "nodes"]) for axis in across)
        name = titled(field, analysis.array_units[field])
        centres = np.array([polygon.mean(axis=0) for polygon in polygons])
        figure = Figure(group or groups[0], {x: centres[:, 0], y: centres[:, 1], name: values})
        cells = PolyCollection(polygons, array=values, cmap="viridis", edgecolors="face")
        figure.axes.add_collection(cells)
        figure.axes.autoscale(tight=True)
        figure.axes.set(xlabel=x, ylabel=y, aspect="equal")
        figure.axes.figure.colorbar(cells, ax=figure.axes, label=name, location="bottom")
        return figure

    def structure(self, analysis_name: str, row: int | None = None) -> Figure:
        """The alternating stress on the undeformed surface, by default at the highest peak."""
        results = self._results
        analysis = results[analysis_name]
        rows = [int(number) - 1 for number in _array(analysis, "surface_rows")]
        if row is not None and row not in rows:
            raise KeyError(
                f"The surface is kept for the rows {rows}. Results.fields gives any row."
            )
        index = 0 if row is None else rows.index(row)
        nodes, stress = results.arrays["surface/nodes"], analysis.arrays["surface_stress"][index]
        faces = (
            results.arrays["surface/faces"][results.arrays["surface/elements"] == 0].astype(int) - 1
        )
        name = titled("Alternating von Mises stress", analysis.array_units["surface_stress"])
        title = f"{analysis.name}, {analysis['frequency_hz'][rows[index]]:.5g} Hz"
        if analysis.type == "modes":  # A mode has no size.
            name, stress = f"{name}, share of the largest", stress / np.nanmax(stress)
        axes = [titled(axis, results.array_units["surface/nodes"]) for axis in "xyz"]
        figure = Figure(
            title, dict(zip(axes, nodes.T, strict=True)) | {name: stress}, projection="3d"
        )

        count, *place = results.arrays.get("surface/wheel", [1, 1, 0, 0, 0, 0, 0])
        axis, origin = np.reshape(place, (2, 3))
        turns = [Rotation.from_rotvec(2 * np.pi * j / count * axis) for j in range(int(count))]
        polygons = np.concatenate([(turn.apply(nodes - origin) + origin)[faces] for turn in turns])
        sides = Poly3DCollection(
            polygons,
            array=np.tile(stress[faces].mean(axis=1), len(turns)),
            cmap="viridis",
            antialiased=False,
        )
        low, high = polygons.min(axis=(0, 1)), polygons.max(axis=(0, 1))
        figure.axes.add_collection(sides)
        for letter, label, *limits in zip("xyz", axes, low, high, strict=True):
            figure.axes.set(**{f"{letter}label": label, f"{letter}lim": limits})
        figure.axes.set_aspect("equal", adjustable="datalim")
        figure.axes.figure.colorbar(sides, ax=figure.axes, label=name, shrink=0.7, pad=0.12)
        return figure
