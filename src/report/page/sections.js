// What each type of analysis shows. A section is a function of (analysis, results) that returns
// elements, and is called only if the analysis has rows.
const sectionFor = (() => {
  const tableSection = (analysis) => Tables.plain(analysis.columns);

  function modesSection({ columns }) {
    // By position, since a point may itself be called "mode" or "omega".
    const [mode, omega, frequency, zeta, ...shapes] = columns;
    return [
      shapes.length > 0 && Dom.html("p", { class: "note" },
        "The columns named after points hold the mass-normalised shapes."),
      Tables.plain([
        { ...mode, name: "Mode" },
        { ...frequency, name: "Frequency" },
        { ...omega, name: "ω" },
        { name: "Damping ratio", unit: "%", values: zeta.values.map((ratio) => 100 * ratio) },
        ...shapes,
      ]),
    ];
  }

  const SECTIONS = new Map([
    ["modes", modesSection],
    ["hbm", hbmSection],
  ]);

  return (type) => SECTIONS.get(type) ?? tableSection;
})();
