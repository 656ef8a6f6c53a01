// The reader's choices: what they are at first, and the lists that change them.
const Controls = (() => {
  /**
   * The harmonic above 1 that resonates most in a sweep, though another may be larger throughout.
   * Failing that, the largest, if any is excited.
   */
  function strongest(analyses, { point, derivative }) {
    const candidates = Harmonics.higher(analyses);
    const best = (among, measure) => {
      const scores = candidates.map((order) => Math.max(0, ...among
        .filter((analysis) => Harmonics.has(analysis, point, order))
        .flatMap((analysis) => {
          const { values } = Harmonics.amplitude(analysis, point, order, derivative);
          return Analyses.piecesOf(analysis)
            .map((rows) => measure(rows.map((row) => values[row]).filter(Number.isFinite)));
        })));
      const most = Math.max(...scores);
      return most > 0 ? candidates[scores.indexOf(most)] : undefined;
    };
    const height = (values) => values.reduce((most, value) => Math.max(most, value), 0);
    return best(analyses.filter(Analyses.isSweep), Curves.prominence) ?? best(analyses, height);
  }

  /** The view on `analyses` that a section opens with. `neighbours` may lend a frequency unit. */
  function initialView(analyses, points, neighbours) {
    const [{ type, attributes }] = analyses;
    const levels = analyses.flatMap((analysis) => Analyses.levelColumn(analysis)?.values ?? []);
    const [low, high] = Scales.fit(levels.filter(Number.isFinite), false, 0);
    const tracked = Number(attributes.superharmonic ?? attributes.subharmonic);
    const found = new Map();
    return {
      // The first harmonic at the control point is prescribed, so any other point says more.
      point: points.find((point) => point === attributes.point) ??
        points.find((point) => point !== attributes.control_point) ?? points[0],
      derivative: 0,
      chosenOrder: Harmonics.higher(analyses).includes(tracked) ? tracked : null,
      get order() {
        const key = `${this.derivative} ${this.point}`;
        if (!found.has(key)) found.set(key, strongest(analyses, this));
        return this.chosenOrder ?? found.get(key);
      },
      frequencyUnit: Analyses.frequencyUnit(analyses[0], neighbours),
      logX: ["epmc", "qsma"].includes(type) || (low > 0 && high > 20 * low),
      modal: points.length === 0,
    };
  }

  const quantity = (view, update) => Dom.choice("Quantity", Charts.QUANTITIES, view.derivative,
    (derivative) => update({ derivative }));

  /** Point, quantity and higher harmonic. */
  function response(analyses, points, view, update) {
    const higher = Harmonics.higher(analyses);
    return points.length > 0 && [
      Dom.choice("Point", points, points.indexOf(view.point),
        (index) => update({ point: points[index] })),
      quantity(view, update),
      higher.length > 0 && Dom.choice("Higher harmonic", ["Strongest", ...higher.map(String)],
        higher.indexOf(view.chosenOrder) + 1,
        (index) => update({ chosenOrder: higher[index - 1] })),
    ];
  }

  const spacing = (view, update) => Dom.choice("Horizontal axis", ["Linear", "Logarithmic"],
    Number(view.logX), (index) => update({ logX: index === 1 }));

  const modeAmplitude = (points, update) => points.length > 0 &&
    Dom.choice("Amplitude", ["Harmonic 1 at the point", "Modal amplitude q"], 0,
      (index) => update({ modal: index === 1 }));

  const bar = (...controls) => Dom.html("div", { class: "controls" }, controls);

  return { initialView, quantity, response, spacing, modeAmplitude, bar };
})();
