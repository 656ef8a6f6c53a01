// The plots of a frequency sweep, by harmonic balance or by a reduced model.
function sweepSection(analysis, { points, analyses }) {
  if (points.length === 0 || !analysis.arrays.harmonics) return Tables.plain(analysis.columns);

  const view = Controls.initialView([analysis], points, []);
  const x = Charts.forcing.of(analysis, view);
  const levels = Analyses.levelsOf(analysis);
  const overlays = Overlays.of(analysis, analyses);
  const charts = [...Charts.RESPONSE, Charts.peakPerForce];

  const { group, element, update } = createPanels(charts, view, (chart) => {
    const found = chart.of(analysis, view);
    if (!found) return null;
    const own = levels.map(({ value, label, colour, pieces }) => ({
      label: `level ${label}`, colour, keys: [value],
      pieces: Analyses.trace(pieces, x.values, found.values),
    }));
    const others = overlays.flatMap((overlay) => Overlays.series(overlay, chart, view, levels));
    return { title: found.title, x: x.axis, y: found.axis, series: [...own, ...others] };
  });

  const { backbone } = analysis.attributes;
  return [
    Dom.html("p", { class: "note" }, backbone && `A reduced model, built on ${backbone}. `,
      `${Analyses.driveNote(analysis)} ${Analyses.harmonicsNote(analysis)}`),
    Controls.bar(Controls.response([analysis], points, view, update),
      LinePlot.legend(group, "Level", levels.map((level) => ({ ...level, key: level.value }))),
      overlays.length > 0 && LinePlot.legend(group, "Overlays", overlays)),
    element,
    Dom.html("p", { class: "note hint" },
      "Drag to zoom; double-click to reset. Click an entry of a legend to hide it."),
  ];
}
