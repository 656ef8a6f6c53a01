// The linear modes: their table and their shapes.
const modesSection = (() => {
  /** More curves than this hide one another, so the rest start switched off. */
  const FIRST_SHOWN = 6;

  /** A wheel's modes: a line for each family, over the nodal diameter. */
  function byNodalDiameter({ columns, attributes }) {
    const [mode, , frequency, zeta, ...points] = columns;
    const diameter = points.pop();
    const families = [...new Set(mode.values)];
    const series = families.map((number, index) => ({
      label: `mode ${number}`,
      colour: Colours.series(index % FIRST_SHOWN, FIRST_SHOWN),
      dash: ["none", "7 4", "2 4"][Math.floor(index / FIRST_SHOWN) % 3],
      annotations: { style: () => undefined, symbol: () => "m-2 -2h4v4h-4z", text: () => "" },
      pieces: Analyses.trace([[...mode.values.keys()].filter((row) => mode.values[row] === number)],
        diameter.values, frequency.values),
    }));
    return [
      Dom.note(`The modes of a wheel of ${attributes.sectors} sectors. Each is listed once, though ` +
        "all but the standing waves come in pairs. The points' columns hold amplitudes."),
      Dom.html("div", { class: "plots" }, LinePlot.figure({
        title: "Frequency by nodal diameter", series, legend: true,
        x: { title: "Nodal diameter", unit: "", whole: true },
        y: { title: "Natural frequency", unit: "Hz", zero: true },
      })),
      Dom.html("details", {}, Dom.html("summary", {}, "The table"), Tables.plain([
        { ...diameter, name: "Nodal diameter" }, { ...mode, name: "Mode" },
        { ...frequency, name: "Frequency" },
        { name: "Damping ratio", unit: "%", values: zeta.values.map((ratio) => 100 * ratio) },
        ...points,
      ])),
    ];
  }

  return (analysis) => {
    if (analysis.attributes.sectors) return byNodalDiameter(analysis);
    const { columns, arrays } = analysis;
    // By position, since a point may itself be called "mode" or "omega".
    const [mode, omega, frequency, zeta, ...points] = columns;
    const entries = mode.values.map((number, row) => ({
      label: `${number}: ${Numbers.quantity(frequency.values[row], "Hz", 4)}`,
      colour: Colours.series(row % FIRST_SHOWN, FIRST_SHOWN),
      dash: ["none", "7 4", "2 4"][Math.floor(row / FIRST_SHOWN) % 3],
    }));

    const plotOf = (title, x, unit, shapeOf) => {
      const group = LinePlot.group();
      for (const { label } of entries.slice(FIRST_SHOWN)) group.hidden.add(label);
      const series = entries.map((entry, row) =>
        ({ ...entry, pieces: [shapeOf(row).map((value, index) => [index + 1, value])] }));
      const y = { title: "Shape of unit modal mass", unit, zero: true };
      return LinePlot.figure(
        { title, x: { ...x, unit: "", whole: true }, y, series, legend: true }, { group });
    };
    const { shapes } = arrays;
    const size = shapes?.shape[1];

    return [
      points.length > 0 &&
        Dom.note("The columns named after points hold the mass-normalised shapes."),
      Tables.plain([
        { ...mode, name: "Mode" },
        { ...frequency, name: "Frequency" },
        { ...omega, name: "ω" },
        { name: "Damping ratio", unit: "%", values: zeta.values.map((ratio) => 100 * ratio) },
        ...points,
      ]),
      Dom.html("div", { class: "plots" },
        points.length > 0 && plotOf("Mode shapes at the points",
          { title: "Point", names: points.map(({ name }) => name) }, points[0].unit,
          (row) => points.map(({ values }) => values[row])),
        shapes && plotOf("Mode shapes by coordinate", { title: "Coordinate" }, shapes.unit,
          (row) => shapes.values.slice(row * size, (row + 1) * size))),
    ];
  };
})();
