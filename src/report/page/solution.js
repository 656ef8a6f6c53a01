// One row of a periodic analysis, which the reader picks: its waveform, loops and multipliers.
const Solution = (() => {
  const { html } = Dom;

  /** By analysis: the row that is picked, and the functions that want to hear of the next. */
  const picks = new Map();

  /**
   * Keeps a `choice` among some `rows` at the one nearest to the picked row, on the same curve if it
   * can. `show` gets the index among them whenever it changes.
   */
  function follow(analysis, rows, choice, show) {
    const pick = picks.get(analysis);
    if (!pick) return;
    const held = Analyses.isSweep(analysis) ? Analyses.heldValues(analysis) : [];
    const follower = (picked) => {
      const distances = rows.map((row) =>
        Math.abs(row - picked) + (held[row] === held[picked] ? 0 : analysis.rows));
      const index = distances.indexOf(Math.min(...distances));
      const select = choice.querySelector("select");
      if (select.selectedIndex === index) return;
      select.selectedIndex = index;
      show(index);
    };
    pick.followers.push(follower);
    follower(pick.row);
  }

  /** Such as "level 2 N, 14.8 Hz". */
  function label(analysis, row, frequencyUnit) {
    const level = Analyses.levelColumn(analysis);
    const frequency = Charts.forcing.of(analysis, { frequencyUnit }).values[row];
    const { over } = analysis.attributes;
    const value = over && Numbers.format(Harmonics.column(analysis, "value").values[row], 4);
    return (over ? `${over} = ${value}, ` : "") +
      `${level.name} ${Numbers.quantity(level.values[row], level.unit, 4)}, ` +
      Numbers.quantity(frequency, frequencyUnit);
  }

  function waveform(analysis, row, { point, derivative }) {
    const wave = Harmonics.waveform(analysis, point, derivative, row);
    if (!wave) return null;
    const mean = derivative === 0 && Harmonics.column(analysis, `${point}_h0`);
    const size = Math.max(...wave.points.map(([, value]) => Math.abs(value)));
    const isOffset = mean && Math.abs(mean.values[row]) > 1e-6 * size;
    return {
      title: `Waveform ${Charts.place(analysis, point)}`,
      x: { title: "Time", unit: "s" },
      y: { title: Charts.QUANTITIES[derivative], unit: wave.unit },
      series: [{ label: `row ${row + 1}`, pieces: [wave.points] }],
      remark: isOffset
        ? `About a mean of ${Numbers.quantity(mean.values[row], mean.unit, 4)}.` : "",
    };
  }

  /** The row of the largest motion. */
  function opening(analysis, { point }) {
    const peaks = Harmonics.column(analysis, `${point}_peak`)?.values;
    return peaks?.reduce((best, peak, row) => (peak > peaks[best] ? row : best), 0) ??
      analysis.rows - 1;
  }

  /**
   * As createPanels, with the chosen row shown below. A click on a series that is `pickable`
   * chooses a row, and so does a slider.
   */
  function withPanels(analysis, results, abscissa, charts, view, ownContentOf) {
    Measured.aim(view, analysis, results.analyses);
    const contentOf = (chart) =>
      Measured.over(ownContentOf(chart), analysis, results.analyses, abscissa, chart, view);
    const loops = results.loops[results.analyses.indexOf(analysis)];
    let [row, chosenElement] = [opening(analysis, view), null];
    const slider = html("input",
      { type: "range", name: "Row", min: 1, max: analysis.rows, value: row + 1 });
    const [caption, elementChoice] = [html("output"), html("span")];
    const plots = html("div", { class: "plots" });

    function show() {
      const elements = Loops.of(analysis, loops, row);
      const index = Math.max(0, elements.findIndex(({ number }) => number === chosenElement));
      const drawPlots = (element) => plots.replaceChildren(...[
        waveform(analysis, row, view), ...(element?.plots ?? []),
        Stability.multipliers(analysis, row),
      ].filter(Boolean).map((content) => LinePlot.figure(content)));
      elementChoice.replaceChildren(elements.length < 2 ? "" :
        Dom.choice("Element", elements.map((element) => element.label), index, (chosen) => {
          chosenElement = elements[chosen].number;
          drawPlots(elements[chosen]);
        }));
      drawPlots(elements[index]);
      const stability = Stability.annotations(analysis)?.text(row);
      caption.textContent = `${row + 1} of ${analysis.rows}: ` +
        `${label(analysis, row, view.frequencyUnit)}${stability ? `, ${stability}` : ""}`;
    }

    const panels = createPanels(charts, view, contentOf, show);
    if (plots.childElementCount === 0 && !loops) return panels;
    const followers = [];
    picks.set(analysis, { row, followers });
    panels.group.onPick = (picked) => {
      row = picked;
      slider.value = row + 1;
      LinePlot.highlight(panels.group, row);
      show();
      for (const follower of followers) follower(row);
    };
    slider.addEventListener("input", () => panels.group.onPick(slider.valueAsNumber - 1));
    LinePlot.highlight(panels.group, row);

    const detail = html("div", { class: "solution" },
      html("h3", {}, "One solution"),
      Dom.note("The row ringed above. Click a curve, or move the slider.",
        loops?.omitted && " Of each row's loops, this page holds those that dissipate most; " +
          "results.h5 has more."),
      Controls.bar(html("label", { class: "choice" }, html("span", {}, "Row"), slider), caption,
        elementChoice),
      plots);
    return { ...panels, element: [panels.element, detail] };
  }

  return { label, follow, withPanels };
})();
