// Lays out the page: the run, then each analysis, then the case.
(() => {
  const { html } = Dom;

  function readResults() {
    const results = JSON.parse(document.getElementById("results").textContent);
    // JSON has null for NaN and infinity, and arithmetic would take that for zero.
    for (const column of (results.members ?? [results]).flatMap(({ analyses }) => analyses)
      .flatMap(({ columns }) => columns)) {
      column.values = column.values.map((value) => value ?? NaN);
    }
    return results;
  }

  function notices({ status, reason, warnings }, prefix = "") {
    const notice = (kind, lead, text) =>
      html("p", { class: `notice ${kind}` }, html("strong", {}, prefix, lead), " ", text);
    return [
      status !== "finished" && notice("stopped", "Stopped early.", reason),
      warnings.map((warning) => notice("warning", "Warning.", warning)),
    ];
  }

  function header(results) {
    const facts = [
      `overtone ${results.version}`,
      results.units && `${results.units} units`,
      results.device,
      `${Numbers.counted(results.ranks, "rank")} × ${Numbers.counted(results.threads, "thread")}`,
      Numbers.duration(results.seconds),
    ];
    return html("header", {}, html("h1", {}, document.title),
      html("p", { class: "note" }, facts.filter(Boolean).join(" · ")));
  }

  function summary({ analyses }) {
    if (analyses.length === 0) return html("p", {}, "This run has no analyses.");
    const line = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
    const row = (analysis, index) => line("td", [
      html("a", { href: `#analysis-${index + 1}` }, analysis.name),
      analysis.type,
      html("span", { class: `status ${analysis.status}` }, analysis.status),
      String(analysis.rows),
      String(analysis.newtonIterations),
      Numbers.duration(analysis.seconds),
    ]);
    const headings = ["Analysis", "Type", "Status", "Rows", "Newton iterations", "Time"];
    return html("div", { id: "summary" },
      html("div", { class: "scroll" }, html("table", {},
        html("thead", {}, line("th", headings)), html("tbody", {}, analyses.map(row)))),
      analyses.map((analysis) => notices(analysis, `${analysis.name}: `)));
  }

  function body(analysis, results) {
    if (analysis.rows === 0) return html("p", { class: "note" }, "No solution was found.");
    try {
      return sectionFor(analysis.type)(analysis, results);
    } catch (error) {
      // One section's fault must not hide its numbers, nor the analyses after it.
      reportError(error);
      return Tables.plain(analysis.columns);
    }
  }

  function section(analysis, index, results) {
    const type = analysis.type !== analysis.name && html("small", {}, analysis.type);
    return html("section", { id: `analysis-${index + 1}` },
      html("h2", {}, analysis.name, " ", type), notices(analysis), body(analysis, results));
  }

  const results = readResults();
  document.title = results.title || "overtone report";
  if (results.members) {
    document.querySelector("main").append(html("h1", {}, document.title), html("ul", {},
      results.members.map(({ label, link }) => html("li", {}, html("a", { href: link }, label)))));
    return;
  }
  document.querySelector("main").replaceWith(html("main", {},
    header(results),
    summary(results),
    results.analyses.map((analysis, index) => section(analysis, index, results)),
    results.resolvedCase && html("details", {},
      html("summary", {}, "The case as it was run"), html("pre", {}, results.resolvedCase))));
})();
