// How the stability of an analysis's rows shows: on its curves, in a key, and for one row.
const Stability = (() => {
  const STATES = new Map([
    [1, { label: "stable" }],
    [0, { label: "unstable", dash: "5 4" }],
    [NaN, { label: "stability unknown", opacity: 0.3 }],
  ]);
  /** By the codes of the column `bifurcation`. A symbol is a path from its own centre. */
  const BIFURCATIONS = new Map([
    [1, { label: "fold", symbol: "m-4 -4h8v8h-8z" }],
    [2, { label: "period doubling", symbol: "m0 -6l5.5 9.5h-11z" }],
    [3, { label: "torus", symbol: "m0 -6l6 6l-6 6l-6 -6z" }],
    [4, { label: "branch point", symbol: "m0 6l5.5 -9.5h-11z" }],
    [5, { label: "cusp", symbol: "m0 -7l2 5l5 2l-5 2l-2 5l-2 -5l-5 -2l5 -2z" }],
    [6, { label: "birth or merging of an isola", symbol: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0" }],
  ]);

  const valuesOf = (analysis, name) => Harmonics.column(analysis, name)?.values ?? [];
  const isKnown = (analysis) => valuesOf(analysis, "stable").length > 0;

  /** On a curve of folds every row is one, so only the others are marked. */
  const marksOf = (analysis) => valuesOf(analysis, "bifurcation")
    .map((code) => (analysis.type === "folds" && code === 1 ? 0 : code));
  const hasAny = (analysis) => isKnown(analysis) || marksOf(analysis).some(Boolean);

  /** The `annotations` of a series whose points are rows of `analysis`. */
  function annotations(analysis) {
    if (!hasAny(analysis)) return undefined;
    const [stable, codes] = [valuesOf(analysis, "stable"), marksOf(analysis)];
    const periods = valuesOf(analysis, "period");
    const doubled = (row) => periods[row] > Harmonics.subharmonic(analysis) &&
      { label: `period ${periods[row]}` };
    const bifurcation = (row) => BIFURCATIONS.get(codes[row]);
    return {
      // The style changes at a bifurcation's own row. Elsewhere, stable needs both ends to be so.
      style(from, to) {
        if (!isKnown(analysis)) return undefined;
        const plain = [from, to].filter((row) => !bifurcation(row));
        const ends = (plain.length > 0 ? plain : [from, to]).map((row) => stable[row]);
        return STATES.get(Math.min(...ends));
      },
      symbol: (row) => bifurcation(row)?.symbol,
      meanings: (row) => [STATES.get(stable[row]), bifurcation(row)].filter(Boolean),
      text: (row) => [STATES.get(stable[row]), bifurcation(row), doubled(row)]
        .filter(Boolean).map(({ label }) => label).join(", "),
    };
  }

  /** Explains the styles and symbols that `analyses` use. */
  function key(analyses) {
    const used = (codesOf, meanings) => [...meanings]
      .filter(([code]) => analyses.some((analysis) => codesOf(analysis).includes(code)))
      .map(([, entry]) => ({ ...entry, colour: Colours.INK }));
    return analyses.some(hasAny) && LinePlot.key(analyses.some(isKnown) ? "Stability" : "Marks",
      [...used((analysis) => valuesOf(analysis, "stable"), STATES), ...used(marksOf, BIFURCATIONS)]);
  }

  /** The content of a plot of one row's multipliers and the unit circle, if it has any. */
  function multipliers(analysis, row) {
    const { shape, values } = analysis.arrays.multipliers ?? {};
    if (!values) return null;
    const points = Array.from({ length: shape[1] }, (_, index) => 2 * (row * shape[1] + index))
      .map((start) => values.slice(start, start + 2))
      .filter((point) => point.every(Number.isFinite));
    if (points.length === 0) return null;
    const circle = Array.from({ length: 121 }, (_, step) => (step * Math.PI) / 60)
      .map((angle) => [Math.cos(angle), Math.sin(angle)]);
    const reach = (side) => 1.1 * Math.max(1, ...points.map((point) => Math.abs(point[side])));
    const { left, right, top, bottom } = LinePlot.AREA;
    const aspect = (right - left) / (bottom - top);
    const height = Math.max(reach(1), reach(0) / aspect);
    return {
      title: "Largest Floquet multipliers",
      x: { title: "Real part", unit: "", range: [-aspect * height, aspect * height] },
      y: { title: "Imaginary part", unit: "", range: [-height, height] },
      series: [
        { label: "unit circle", colour: Colours.GREY, pieces: [circle] },
        { label: "multiplier", colour: Colours.series(0, 1),
          pieces: points.map((point) => [point]) },
      ],
    };
  }

  return { isKnown, annotations, key, multipliers };
})();
