// Lays out the page of one run: the answer, the warnings, each analysis, then the run and its case.
const runPage = (() => {
  const { html } = Dom;

  function factsOf(results) {
    const facts = [
      `overtone ${results.version}`,
      results.units && `${results.units} units`,
      results.device,
      `${Numbers.counted(results.ranks, "rank")} × ${Numbers.counted(results.threads, "thread")}`,
      Numbers.duration(results.seconds),
    ];
    return Dom.note(facts.filter(Boolean).join(" · "));
  }

  function summary({ analyses }) {
    if (analyses.length === 0) return html("p", {}, "This run has no analyses.");
    const row = (analysis, index) => [
      html("a", { href: `#analysis-${index + 1}` }, analysis.name),
      analysis.type,
      Notices.badge(analysis.status),
      String(analysis.rows),
      String(analysis.newtonIterations),
      Numbers.duration(analysis.seconds),
    ];
    const headings = ["Analysis", "Type", "Status", "Rows", "Newton iterations", "Time"];
    return Tables.ofRows("analyses", headings, analyses.map(row));
  }

  function fit({ fit: found }) {
    if (!found) return null;
    const rows = found.keys.map(([name, ...numbers]) =>
      [name, ...numbers.map((number) => Numbers.format(number, 5))]);
    return html("section", { id: "fit" }, html("h2", {}, "Fit to the measurements"),
      Tables.ofRows("labelled", ["Key", "Value", "95% from", "to"], rows),
      Dom.note(`The model misses the measurements by ${Numbers.format(100 * found.misfit, 3)}%, ` +
        `as a root mean square, after ${found.runs} runs.`));
  }

  function largestStress({ arrays }, { units }) {
    if (!arrays.largest_stress) return null;
    const [value, row, node, ...place] = arrays.largest_stress.values;
    const length = { "mm-t-s": "mm", "in-lbf-s": "in" }[units] ?? "m";
    return html("p", { class: "stress" }, "The largest alternating von Mises stress is ",
      html("strong", {}, Numbers.quantity(value, Numbers.shortUnit(arrays.largest_stress.unit), 4)),
      `, in row ${row}, at node ${node} (${place.map((x) => Numbers.format(x, 4)).join(", ")}) `,
      `${length}. At a sharp corner, a support or a point load it grows as the mesh is refined.`);
  }

  function body(analysis, results) {
    if (analysis.rows === 0) return Dom.note("No solution was found.");
    return [
      largestStress(analysis, results),
      // In an element of their own, the plots' controls stick no farther down than the plots go.
      html("div", {}, Notices.guarded(() => sectionFor(analysis.type)(analysis, results),
        () => Tables.plain(analysis.columns))),
      Notices.guarded(() => InterfaceMaps.ofAnalysis(analysis, results)),
      Notices.guarded(() => Structure.ofAnalysis(analysis, results)),
      Notices.guarded(() =>
        ErrorEstimates.table([{ analysis }], Analyses.frequencyUnit(analysis, results.analyses))),
    ];
  }

  function section(analysis, index, results) {
    const type = analysis.type !== analysis.name && html("small", {}, analysis.type);
    return html("section", { id: `analysis-${index + 1}` },
      html("h2", {}, analysis.name, " ", type), Notices.of(analysis), body(analysis, results));
  }

  return (results) => [
    html("header", {}, html("h1", {}, document.title)),
    Answer.of(results),
    html("div", { id: "notices" }, Notices.of({ status: "finished", warnings: results.warnings }),
      results.analyses.map((analysis) => Notices.of(analysis, `${analysis.name}: `))),
    fit(results),
    results.analyses.map((analysis, index) => section(analysis, index, results)),
    Notices.guarded(() => InterfaceMaps.ofModel(results)),
    html("section", { id: "summary" }, html("h2", {}, "The run"), factsOf(results), summary(results)),
    results.resolvedCase && html("details", {},
      html("summary", {}, "The case as it was run"), html("pre", {}, results.resolvedCase)),
  ];
})();
