// A nonlinear mode: its frequency, damping and harmonics against its amplitude.
function epmcSection(analysis, { points, analyses }) {
  const view = Controls.initialView([analysis], points, analyses);
  const pieces = Analyses.piecesOf(analysis);
  const charts = [Charts.natural, Charts.damping, Charts.higher, Charts.higherPhase];
  const label = `mode ${analysis.attributes.mode}`;

  const { element, update } = createPanels(charts, view, (chart) => {
    const [x, y] = [Charts.modeAmplitude.of(analysis, view), chart.of(analysis, view)];
    return x && y && {
      title: y.title, x: x.axis, y: y.axis,
      series: [{ label, pieces: Analyses.trace(pieces, x.values, y.values) }],
    };
  });

  return [
    Dom.html("p", { class: "note" }, `The backbone of ${label}, by the extended periodic motion ` +
      `concept. ${Analyses.harmonicsNote(analysis)}`),
    Controls.bar(Controls.modeAmplitude(points, update),
      Controls.response([analysis], points, view, update), Controls.spacing(view, update)),
    element,
  ];
}
