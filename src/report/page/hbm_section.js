// The plots of a frequency sweep.
const hbmSection = (() => {
  const QUANTITIES = ["Displacement", "Velocity", "Acceleration"];
  const ANGLE = { unit: "deg", period: 360, divisions: [15, 30, 45, 90, 180] };

  /** For each level, its rows in unbroken pieces. */
  function levelsOf(analysis) {
    const { unit, values } = Harmonics.column(analysis, "level");
    const branch = Harmonics.column(analysis, "branch")?.values ?? [];
    const levels = new Map();
    values.forEach((level, row) => {
      if (!levels.has(level)) levels.set(level, []);
      const pieces = levels.get(level);
      if (level !== values[row - 1] || branch[row] !== branch[row - 1]) pieces.push([]);
      pieces.at(-1).push(row);
    });
    return [...levels].map(([level, pieces]) => ({ label: Numbers.quantity(level, unit), pieces }));
  }

  function amplitudePlot(analysis, { point, derivative }, order) {
    const { unit, values } = Harmonics.amplitude(analysis, point, order, derivative);
    const y = { title: `${QUANTITIES[derivative]} amplitude`, unit };
    return { title: `Harmonic ${order} at ${point}`, y, values };
  }

  function phasePlot(analysis, { point }, order) {
    const title = order === 1 ? "Lag behind the force" : `φ${subscript(order)} − ${order}φ₁`;
    return {
      title: `Phase of harmonic ${order} at ${point} (displacement)`,
      y: { title, ...ANGLE },
      values: Harmonics.phase(analysis, point, order).map((angle) => (angle * 180) / Math.PI),
    };
  }

  const subscript = (order) => String(order).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);

  function peakPlot(analysis, { point, derivative }) {
    const { unit, values } = Harmonics.peak(analysis, point, derivative);
    const y = { title: `Peak ${QUANTITIES[derivative].toLowerCase()}`, unit };
    return { title: `Peak over a cycle at ${point}`, y, values };
  }

  function forcePlot(analysis) {
    const { unit, values } = Harmonics.column(analysis, "force");
    return { title: "Force that holds the level", y: { title: "Force amplitude", unit }, values };
  }

  /** The plots in the order shown. `content` reads the reader's current choices from `view`. */
  function panelsOf(analysis, view, higher) {
    const first = Harmonics.orders(analysis).includes(1);
    const other = higher.length > 0;
    const controlled = "control_point" in analysis.attributes;
    const order = () =>
      view.order ?? Harmonics.strongest(analysis, view.point, higher, view.derivative);
    return [
      first && { logToggle: true, content: () => amplitudePlot(analysis, view, 1) },
      other &&
        { logToggle: true, log: true, content: () => amplitudePlot(analysis, view, order()) },
      first && { content: () => phasePlot(analysis, view, 1) },
      other && { content: () => phasePlot(analysis, view, order()) },
      { logToggle: true, content: () => peakPlot(analysis, view) },
      controlled && { logToggle: true, content: () => forcePlot(analysis) },
    ].filter(Boolean);
  }

  function description({ attributes, arrays }) {
    const drive = "control_point" in attributes
      ? `Each level is the first harmonic's ${attributes.control_quantity} ` +
        `at ${attributes.control_point}.`
      : "Each level is a constant force.";
    const samples = attributes.samples ? `; ${attributes.samples} samples a cycle` : "";
    return `${drive} Harmonics ${arrays.harmonics.values.join(", ")}${samples}.`;
  }

  return (analysis, { points }) => {
    if (points.length === 0 || !analysis.arrays.harmonics) return Tables.plain(analysis.columns);

    const { control_point: controlPoint, frequency_unit: frequencyUnit = "Hz" } =
      analysis.attributes;
    const frequency = Harmonics.column(analysis, frequencyUnit === "Hz" ? "frequency_hz" : "omega");
    const x = { title: "Forcing frequency", unit: frequencyUnit };
    const levels = levelsOf(analysis);
    const higher = Harmonics.orders(analysis).filter((order) => order > 1);
    // The first harmonic at the control point is prescribed, so any other point says more.
    const firstPoint = Math.max(0, points.findIndex((point) => point !== controlPoint));
    const view = { point: points[firstPoint], derivative: 0, order: null };

    const group = LinePlot.group();
    const panels = panelsOf(analysis, view, higher);
    const plots = panels.map(({ logToggle, log }) => new LinePlot({ group, logToggle, log }));
    const update = (change) => {
      Object.assign(view, change);
      panels.forEach(({ content }, index) => {
        const { title, y, values } = content();
        const series = levels.map(({ label, pieces }) => ({
          label: `level ${label}`,
          pieces: pieces.map((rows) => rows.map((row) => [frequency.values[row], values[row]])),
        }));
        plots[index].show({ title, x, y, series });
      });
    };
    update({});

    return [
      Dom.html("p", { class: "note" }, description(analysis)),
      Dom.html("div", { class: "controls" },
        Dom.choice("Point", points, firstPoint, (index) => update({ point: points[index] })),
        Dom.choice("Quantity", QUANTITIES, 0, (derivative) => update({ derivative })),
        higher.length > 0 && Dom.choice("Higher harmonic", ["Strongest", ...higher.map(String)], 0,
          (index) => update({ order: higher[index - 1] })),
        LinePlot.legend(group, "Level", levels.map(({ label }) => label))),
      Dom.html("div", { class: "plots" }, plots.map(({ element }) => element)),
      Dom.html("p", { class: "note hint" },
        "Drag to zoom; double-click to reset. Click a level to hide it."),
    ];
  };
})();
