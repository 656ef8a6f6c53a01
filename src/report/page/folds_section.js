// The folds of a sweep, in the plane of frequency and level, and their amplitudes.
function foldsSection(analysis, results) {
  const view = Controls.initialView([analysis], results.points, results.analyses);
  const pieces = Analyses.piecesOf(analysis);
  const annotations = Stability.annotations(analysis);
  const plane = { of: (...given) => ({ title: "Folds", ...Charts.level.of(...given) }) };

  function contentOf(chart) {
    const [x, y] = [Charts.forcing.of(analysis, view), chart.of(analysis, view)];
    if (!y) return null;
    const series = [{
      label: analysis.name, pickable: true, annotations,
      pieces: Analyses.trace(pieces, x.values, y.values),
    }];
    return { title: y.title, x: x.axis, y: y.axis, series };
  }
  const { element, update } = Solution.withPanels(analysis, results, Charts.forcing,
    [plane, Charts.first], view, contentOf);

  return [
    Dom.note(`Where the response of ${analysis.attributes.along} jumps. Between two folds of one ` +
      `level it has several solutions. ${Analyses.harmonicsNote(analysis)}`),
    Controls.bar(Controls.response([analysis], results.points, view, update),
      Stability.key([analysis])),
    element,
  ];
}
