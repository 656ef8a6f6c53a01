// What the page opens with: the peak of each curve, and how far it can be trusted.
const Answer = (() => {
  const { html } = Dom;
  const { column } = Harmonics;
  const MOST_PEAKS = 12;

  const isResponse = (analysis) =>
    Analyses.isSweep(analysis) && analysis.type !== "excitation" && analysis.rows > 0;

  const highest = (values, rows = [...values.keys()]) =>
    rows.reduce((best, row) => (values[row] > values[best] ? row : best));

  /**
   * Half the width at 1/√2 of the peak, over its frequency. NaN if the curve folds, ends or rises
   * again within that width, or if two of the natural frequencies `modes` lie in it.
   */
  function halfPowerDamping(piece, peak, omega, response, modes) {
    const edge = (step) => {
      const half = response[peak] / Math.SQRT2;
      let heading = 0;
      for (let at = piece.indexOf(peak); piece[at + step] !== undefined; at += step) {
        const [from, to] = [piece[at], piece[at + step]];
        const move = omega[to] - omega[from];
        if (move * heading < 0 || response[to] > 1.005 * response[from]) break;
        heading ||= move;
        // On the flank of a resonance, the inverse of the response is nearly a straight line.
        if (response[to] > half) continue;
        const [start, end] = [1 / response[from], 1 / response[to]];
        return omega[from] + (move * (1 / half - start)) / (end - start);
      }
      return NaN;
    };
    const [low, high] = [edge(-1), edge(1)].sort((one, other) => one - other);
    const inside = modes.filter((mode) => mode > low && mode < high);
    return low < omega[peak] && omega[peak] < high && inside.length < 2
      ? (high - low) / (2 * omega[peak]) : NaN;
  }

  /** For each curve its highest row. If the range cuts that off, also its highest resonance. */
  function sweepPeaks(analysis, view, analyses) {
    const [order] = Harmonics.orders(analysis);
    const { values } = column(analysis, `${view.point}_h${order}`);
    // Under control, the resonance shows only in the force.
    const forces = Analyses.isControlled(analysis) && column(analysis, "force")?.values;
    const response = forces ? values.map((value, row) => value / forces[row]) : values;
    const swept = column(analysis, Analyses.inLevel(analysis) ? "level" : "omega").values;
    const bounds = Scales.fit(swept, false, 0);
    // Of a free or symmetric structure's modes, only those that move the point count.
    const linear = analyses.find(({ type, attributes }) => type === "modes" && !attributes.sectors);
    const shapes = linear?.columns.slice(4).find(({ name }) => name === view.point)?.values ?? [];
    const modes = linear?.columns[1].values.filter((_, row) =>
      Math.abs(shapes[row]) > 0.01 * Math.max(...shapes.map(Math.abs))) ?? [];

    return Analyses.curvesOf(analysis).flatMap(({ pieces }) => {
      const peakAt = (row, remark) => ({
        row, order, remark,
        damping: Analyses.inLevel(analysis) ? NaN : halfPowerDamping(
          pieces.find((rows) => rows.includes(row)), row, swept, response, modes),
      });
      const top = highest(response, pieces.flat());
      if (!bounds.some((bound) => Analyses.sameLevel(bound, swept[top]))) return [peakAt(top)];
      const resonances = pieces.flatMap((rows) => {
        const rises = Curves.rises(rows.map((row) => response[row]));
        return rows.filter((row, at) => rises[at] > 0.2 * response[row]);
      });
      return [peakAt(top, "at an end of the range"),
        ...(resonances.length > 0 ? [peakAt(highest(response, resonances))] : [])];
    });
  }

  /** The peak of the higher harmonic that resonates most. */
  function higherPeak(analysis, { points, analyses }) {
    if (!isResponse(analysis)) return null;
    const view = Controls.initialView([analysis], points, analyses);
    const own = column(analysis, `${view.point}_h${view.order}`);
    const first = column(analysis, `${view.point}_h1`);
    if (!own || !first) return null;
    const row = highest(own.values);
    // Below a thousandth of harmonic 1 it is no part of the answer.
    if (own.values[row] < 1e-3 * first.values[row]) return null;
    return html("p", {}, `Harmonic ${view.order} at ${view.point}: `,
      html("strong", {}, Numbers.quantity(own.values[row], own.unit, 3)),
      ` at ${Solution.label(analysis, row, view.frequencyUnit)}`);
  }

  /** A backbone or a followed peak, at its two ends. */
  function ends(analysis) {
    const at = (name, row) => column(analysis, name)?.values[row] ?? NaN;
    return [...new Set([0, analysis.rows - 1])].map((row) => ({
      row, order: Number(analysis.attributes.superharmonic ?? 1),
      damping: column(analysis, "zeta") ? at("zeta", row)
        : (at("half_width_below", row) + at("half_width_above", row)) / (2 * at("omega", row)),
    }));
  }

  /** Each is [level, peak, frequency, damping], as text. */
  function peaksOf(analysis, { points, analyses }) {
    const isSweep = isResponse(analysis);
    const isFollowed = ["epmc", "qsma", "vprnm", "peak"].includes(analysis.type);
    if (analysis.rows === 0 || !(isSweep || isFollowed)) return [];
    const view = Controls.initialView([analysis], points, analyses);
    if (isSweep && !Harmonics.has(analysis, view.point, Harmonics.orders(analysis)[0])) return [];
    const levels = Charts.level.of(analysis, view);
    const frequencies = Charts.forcing.of(analysis, view).values;
    const { over } = analysis.attributes;
    return (isSweep ? sweepPeaks(analysis, view, analyses) : ends(analysis)).map(({ row, order, damping, remark }) => {
      const peak = column(analysis, `${view.point}_h${order}`);
      const isUnstable = column(analysis, "stable")?.values[row] === 0;
      const name = over ?? (Analyses.levelColumn(analysis).name === "q" && "q");
      return [
        (name ? `${name} = ` : "") + Numbers.quantity(levels.values[row], levels.axis.unit ?? "", 4),
        peak ? [html("strong", {}, Numbers.quantity(peak.values[row], peak.unit, 3)), " ",
          html("small", {}, [`harmonic ${order} at ${view.point}`, remark, isUnstable && "unstable"]
            .filter(Boolean).join(", "))] : "–",
        Numbers.quantity(frequencies[row], view.frequencyUnit, 5),
        Numbers.percent(damping),
      ];
    });
  }

  function verdict({ status, arrays: { accuracy }, warnings, attributes }) {
    const badge = (tone, text) => html("span", { class: `status ${tone}` }, text);
    if (status !== "finished") return badge("stopped", "stopped early");
    if (!accuracy) return attributes.backbone ? "A reduced model has no estimate." : null;
    const errors = accuracy.values.filter((_, at) => at % 2 === 1);
    const [tolerance, worst] = [accuracy.values[0], Math.max(...errors)];
    const wanted = `tolerance of ${Numbers.percent(tolerance)}`;
    if (Number.isNaN(worst)) return badge("warning", `${wanted} not confirmed`);
    const estimate = ` estimated error ${worst < 1e-5 ? "< 0.001%" : `${Numbers.format(100 * worst, 2)}%`}`;
    return worst > tolerance ? [badge("stopped", `${wanted} not met`), estimate]
      : [badge(warnings.length > 0 ? "warning" : "finished", `${wanted} met`), estimate,
        warnings.length > 0 && "; see the warnings"];
  }

  function card(analysis, index, results) {
    const peaks = peaksOf(analysis, results);
    const stress = analysis.arrays.largest_stress;
    const frequencies = analysis.type === "modes" &&
      analysis.columns[2]?.values.filter((value) => value > 0).sort((a, b) => a - b).slice(0, 6);
    const isTelling = peaks.length > 0 || frequencies?.length > 0 || stress || analysis.arrays.accuracy;
    if (!isTelling && analysis.status === "finished") return null;
    const damping = column(analysis, "zeta") ? "Damping ratio" : "Half-power damping";
    return html("div", { class: "card" },
      html("p", {}, html("a", { href: `#analysis-${index + 1}` }, analysis.name), " ", verdict(analysis)),
      frequencies?.length > 0 && html("p", {}, "Lowest natural frequencies: ",
        html("strong", {}, `${frequencies.map((value) => Numbers.format(value, 4)).join(", ")}\u00a0Hz`)),
      peaks.length > 0 && Tables.ofRows("peaks", ["Level", "Peak", "Frequency", damping],
        peaks.slice(-MOST_PEAKS)),
      peaks.length > MOST_PEAKS && Dom.note(`These are the last ${MOST_PEAKS} of ${peaks.length} peaks.`),
      higherPeak(analysis, results),
      stress && html("p", {}, "Largest alternating stress: ",
        html("strong", {}, Numbers.quantity(stress.values[0], Numbers.shortUnit(stress.unit), 3)),
        ` at ${Solution.label(analysis, stress.values[1] - 1, Analyses.frequencyUnit(analysis, results.analyses))}`));
  }

  function of(results) {
    const cards = results.analyses
      .map((analysis, index) => Notices.guarded(() => card(analysis, index, results))).filter(Boolean);
    return cards.length > 0 && html("div", { id: "answer" }, html("div", { class: "cards" }, cards),
      results.analyses.some(({ type }) => type === "hbm" || type === "peak") &&
        Dom.note("A peak is a curve's highest row; under control, it is highest per force. Half-power " +
          "damping holds for a mode that stands alone, and there is none where the curve folds."));
  }

  return { of };
})();
