// The hysteresis loops of the elements, as report/loops.hpp packs them.
const Loops = (() => {
  /** By the number of an element's directions. */
  const DIRECTIONS =
    [[], [""], ["tangential", "normal"], ["tangential x", "tangential y", "normal"]];

  /** { label, law, unit } of an element, whose number counts through all force groups. */
  function identify({ attributes }, number) {
    // A group's name may hold commas and line breaks, which its other fields cannot.
    const groups = (attributes.loop_groups ?? "").matchAll(/(.*?),(\w*),(\d+),([^,\n]*)(\n|$)/gs);
    let before = 0;
    for (const [, name, law, size, unit] of groups) {
      if (number <= before + Number(size)) {
        return { label: size === "1" ? name : `${name}, element ${number - before}`, law, unit };
      }
      before += Number(size);
    }
    return { label: `element ${number}`, law: "", unit: "" };
  }

  /** The elements that a row has loops of, as { number, label, plots }: one plot a direction. */
  function of(analysis, loops, row) {
    return (loops?.rows[row] ?? []).map(({ element, directions }) => {
      const { label, law, unit } = identify(analysis, element);
      const plots = directions.map((packed, index) => {
        const [displacements, forces] = packed.map(unpack);
        const points = displacements.map((displacement, at) => [displacement, forces[at]]);
        const direction = DIRECTIONS[directions.length]?.[index];
        return {
          title: `Loop of ${label}${direction ? `: ${direction}` : ""}`,
          x: { title: "Displacement", unit: loops.unit, margin: 0.05 },
          y: { title: unit.includes("^2") ? "Traction" : "Force", unit: Numbers.shortUnit(unit) },
          series: [{ label: law || label, pieces: [[...points, points[0]]] }],
        };
      });
      return { number: element, label, plots };
    });
  }

  return { of };
})();
