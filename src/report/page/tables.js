// Tables of numbers.
const Tables = (() => {
  const MAX_ROWS = 500;

  /** Each column is { name, unit, values }. */
  function plain(columns) {
    const rows = columns[0].values.length;
    const heading = ({ name, unit }) => Dom.html("th", {}, Numbers.titled(name, unit));
    const row = (_, index) => Dom.html("tr", {},
      columns.map(({ values }) => Dom.html("td", {}, Numbers.format(values[index]))));
    const table = Dom.html("table", { class: "numbers" },
      Dom.html("thead", {}, Dom.html("tr", {}, columns.map(heading))),
      Dom.html("tbody", {}, Array.from({ length: Math.min(rows, MAX_ROWS) }, row)));
    const cut = `The first ${MAX_ROWS} of ${rows} rows. The CSV file has them all.`;
    return [Dom.html("div", { class: "scroll" }, table),
      rows > MAX_ROWS && Dom.html("p", { class: "note" }, cut)];
  }

  return { plain };
})();
