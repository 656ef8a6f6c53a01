"""Curves in matplotlib."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ._results import Analysis

SWEEPS = ("hbm", "epmc_rom", "vprnm_rom")


def roles(analysis: Analysis) -> tuple[str, str | None]:
    """The column that runs along a curve, and the one that tells the curves of a family apart."""
    frequency = "omega" if analysis.settings.get("frequency_unit") == "rad/s" else "frequency_hz"
    if "nodal_diameter" in analysis:
        return "nodal_diameter", "mode"
    if "over" in analysis.settings:
        return "value", None
    if analysis.settings.get("continued_in") == "level":
        return "level", frequency
    if analysis.settings.get("along_type", analysis.type) in SWEEPS:
        return frequency, "level"
    return next(iter(analysis)), None


def plain(text: str) -> str:
    """Between dollar signs, matplotlib would take a user's name for a formula."""
    return text.replace("$", r"\$")


def titled(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _pieces(analysis: Analysis, rows: NDArray[np.intp]) -> list[tuple[NDArray[np.intp], bool]]:
    """Unbroken runs of rows, each with whether it is stable. Those of one branch share an end."""
    branch = analysis["branch"][rows] if "branch" in analysis else np.ones(len(rows))
    pieces = []
    for own in np.split(rows, np.flatnonzero(np.diff(branch)) + 1):
        stable = analysis["stable"][own] != 0 if "stable" in analysis else np.full(len(own), True)
        ends = [0, *(np.flatnonzero(np.diff(stable)) + 1), len(own)]
        for first, end in zip(ends, ends[1:], strict=False):
            pieces.append((own[first : end + 1], bool(stable[first])))
    return pieces


def draw(analysis: Analysis, y: str, x: str | None, ax: Axes | None, style: dict[str, Any]) -> Axes:
    along, family = roles(analysis)
    x = x or along
    xs, ys = analysis[x], analysis[y]
    ax = ax or plt.gca()
    held = analysis[family] if family else np.zeros(len(xs))
    for index, value in enumerate(dict.fromkeys(held)):
        label = f"{value:g} {analysis.units[family]}" if family else analysis.name
        own: dict[str, Any] = {"label": plain(label)} | style
        if index > 0 and "label" in style:
            own["label"] = None  # The caller's label stands for the whole family.
        for rows, is_stable in _pieces(analysis, np.flatnonzero(held == value)):
            (line,) = ax.plot(xs[rows], ys[rows], **own)
            if not is_stable:
                line.set_linestyle("--")
            if len(rows) == 1:
                line.set_marker("o")
            own = {k: v for k, v in own.items() if k not in ("c", "label")}
            own["color"] = line.get_color()
    ax.set_xlabel(plain(titled(x, analysis.units[x])))
    ax.set_ylabel(plain(titled(y, analysis.units[y])))
    if x == "q":
        ax.set_xscale("log")
    return ax
