// Reads the embedded results and builds the page that fits them.
(() => {
  // JSON has null for NaN and infinity, and arithmetic would take that for zero.
  const restore = (values) =>
    values.map((value) => (Array.isArray(value) ? restore(value) : value ?? NaN));

  const data = JSON.parse(document.getElementById("results").textContent);
  const holders = (data.members ?? [data]).flatMap(({ analyses }) => analyses)
    .flatMap(({ columns, arrays, history = [] }) =>
      [...columns, ...history, ...Object.values(arrays)]);
  for (const holder of holders) holder.values = restore(holder.values);

  document.title = data.title || "overtone report";
  const page = (data.scans ? surfacePage : data.members ? comparisonPage : runPage)(data);
  document.querySelector("main").replaceWith(Dom.html("main", {}, page));
})();
