"""Draws the README's plot from the results of cases/hbrb_high: beam_plot.py RESULTS OUT.png"""

import sys

import matplotlib.pyplot as plt

import overtone

results = overtone.open_results(sys.argv[1])
figure, ax = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
results["hbm"].plot("tip_h7", ax=ax)
results["peak"].plot("tip_h7", "frequency_hz", ax=ax, color="black", lw=1, label="true peak")
results["vprnm"].plot("tip_h7", "frequency_hz", ax=ax, color="grey", lw=1, ls="--", label="VPRNM")
near = results["peak"]["frequency_hz"]
ax.set_xlim(near.min() - 0.25, near.max() + 0.25)
ax.set(xlabel="Forcing frequency [Hz]", ylabel="Harmonic 7 at the tip [m]", yscale="log")
ax.set_ylim(bottom=0.1 * results["peak"]["tip_h7"].min())
figure.legend(title="At the shaker", frameon=False, loc="outside right center")
figure.savefig(sys.argv[2], dpi=110)
