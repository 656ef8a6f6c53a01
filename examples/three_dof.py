"""The three-degree-of-freedom study of Porter and Brake, arXiv:2405.15918."""

import matplotlib.pyplot as plt
import numpy as np

import overtone

modal, q = np.linalg.inv([[1, 2, -2], [2, 1, 1], [3, -1, 1]]), [0, 1, -1]  # Mode shapes; the joint.
mass = modal.T @ modal
stiffness = modal.T @ np.diag([1, 3, 7.5]) ** 2 @ modal - 0.3 * np.outer(q, q)
joint = dict(law="iwan4", q=q, stiffness=0.6, slip_force=10, chi=-0.5, beta=0)
cycle, held = dict(harmonics=3, samples=1024), dict(point="x1", quantity="displacement")
sweep = dict(control=held, levels=[10, 20, 30, 40, 50, 70], omega=[0.7, 1.3])
parts = dict(backbone="vprnm", fundamental="mode1", superharmonic="mode2", point="x1")
results = overtone.Case(
    model=dict(mass=mass, stiffness=stiffness, damping=0.01 * mass),
    points=dict(x1=[1, 0, 0]),
    load=dict(harmonic="x1"),
    forces=dict(joint=joint),
    analysis=dict(
        hbm=dict(type="hbm", **sweep, **cycle),
        mode1=dict(type="epmc", mode=1, q=[1e-3, 100], harmonics=2, samples=1024),
        mode2=dict(type="epmc", mode=2, q=[1e-3, 32], **cycle),
        vprnm=dict(type="vprnm", mode=2, superharmonic=3, levels=[5, 100], control=held, **cycle),
        rom=dict(type="vprnm_rom", **parts, **sweep),
    ),
).run()

figure, axes = plt.subplots(2, 2, figsize=(10, 7), layout="constrained")
for ax, column in zip(axes[0], ["x1_h3", "force"], strict=True):
    results["hbm"].plot(column, ax=ax)
    results["rom"].plot(column, ax=ax, color="grey", linestyle=":", label="reduced model")
    results["vprnm"].plot(column, "omega", ax=ax, color="black").legend()
for ax, column in zip(axes[1], ["omega", "zeta"], strict=True):
    results["mode1"].plot(column, ax=ax).set_title("Nonlinear mode 1")
axes[0, 1].set_yscale("log")
figure.savefig("three_dof.png")
