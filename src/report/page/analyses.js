// How an analysis was driven, and how its rows group into curves.
const Analyses = (() => {
  const SWEEPS = ["hbm", "epmc_rom", "vprnm_rom"];
  /** By the attribute `excitation`: what the columns `level` and `force` hold. */
  const DRIVES = new Map([
    ["force", { level: "Force level", load: "Force", leader: "force",
      note: "Each level is a constant force." }],
    ["base", { level: "Level of the base's motion", load: "Base acceleration", leader: "base",
      note: "Each level is a constant amplitude of the base's motion." }],
    ["unbalance", { level: "Unbalance", load: "Force", leader: "force",
      note: "Each level is an unbalance, whose force grows with the frequency squared." }],
  ]);

  const driveOf = ({ attributes }) => DRIVES.get(attributes.excitation) ?? DRIVES.get("force");

  const hasBase = ({ attributes }) => attributes.excitation === "base";

  /** Whether the rows make a family of curves. Otherwise they make one backbone. */
  const isSweep = ({ type, attributes }) =>
    SWEEPS.includes(type) || (type === "excitation" && attributes.along_type === "hbm");

  /** Whether a sweep has a curve for each frequency, and not for each level. */
  const inLevel = ({ attributes }) => attributes.continued_in === "level";

  const isControlled = ({ attributes }) => "control_point" in attributes;

  const agree = (one, other, names) =>
    names.every((name) => one.attributes[name] === other.attributes[name]);

  const sameControl = (one, other) => agree(one, other, ["control_point", "control_quantity"]);

  const sameLevel = (one, other) => Math.abs(one - other) <= 1e-9 * Math.abs(one);

  const levelColumn = (analysis) =>
    Harmonics.column(analysis, "level") ?? Harmonics.column(analysis, "q");

  /** What stays the same along each curve of a sweep. */
  const heldValues = (analysis) =>
    (inLevel(analysis) ? Harmonics.column(analysis, "omega") : levelColumn(analysis)).values;

  const heldName = (analysis) => (inLevel(analysis) ? "Frequency" : "Level");

  /** The rows in unbroken pieces. */
  function piecesOf(analysis) {
    const held = isSweep(analysis) && heldValues(analysis);
    const branch = Harmonics.column(analysis, "branch")?.values ?? [];
    const pieces = [];
    for (let row = 0; row < analysis.rows; ++row) {
      const goesOn = row > 0 && branch[row] === branch[row - 1] &&
        (!held || sameLevel(held[row], held[row - 1]));
      if (!goesOn) pieces.push([]);
      pieces.at(-1).push(row);
    }
    return pieces;
  }

  /** For each level of a sweep, or each frequency, { value, key, label, name, colour, pieces }. */
  function curvesOf(analysis) {
    const held = heldValues(analysis);
    const curves = new Map();
    for (const piece of piecesOf(analysis)) {
      const own = held[piece[0]];
      const value = [...curves.keys()].find((other) => sameLevel(other, own)) ?? own;
      curves.set(value, [...(curves.get(value) ?? []), piece]);
    }
    const unit = inLevel(analysis) ? frequencyUnit(analysis, []) : levelColumn(analysis).unit;
    const divisor = inLevel(analysis) && unit === "Hz" ? 2 * Math.PI : 1;
    return [...curves].map(([value, pieces], index) => {
      const label = Numbers.quantity(value / divisor, unit);
      return { value, key: value, pieces, label, colour: Colours.series(index, curves.size),
        name: `${heldName(analysis).toLowerCase()} ${label}` };
    });
  }

  /** From pieces of rows to pieces of [x, y, row]. */
  const trace = (pieces, xs, ys) =>
    pieces.map((rows) => rows.map((row) => [xs[row], ys[row], row]));

  /** The analysis's own unit, or else the first that its neighbours name. */
  const frequencyUnit = (analysis, neighbours) => [analysis, ...neighbours]
    .map(({ attributes }) => attributes.frequency_unit).find(Boolean) ?? "Hz";

  function driveNote(analysis) {
    const { control_quantity: quantity, control_point: point } = analysis.attributes;
    const periods = Harmonics.subharmonic(analysis);
    const forced = periods > 1 ? "forced" : "first";
    return [
      inLevel(analysis) && "Each curve follows the level at one frequency.",
      isControlled(analysis)
        ? `Each level is the ${forced} harmonic's ${quantity} at ${point}.`
        : !inLevel(analysis) && driveOf(analysis).note,
      analysis.attributes.sectors && `The response is that of one of ${analysis.attributes.sectors} sectors, ` +
        `in a wave of ${analysis.attributes.nodal_diameter} nodal diameters.`,
      periods > 1 && `The response repeats every ${periods} periods of the forcing, so ` +
        `harmonic N is at N/${periods} of the forcing frequency.`,
    ].filter(Boolean).join(" ");
  }

  function harmonicsNote({ attributes, arrays }) {
    if (!arrays.harmonics) return "";
    const samples = attributes.samples ? `; ${attributes.samples} samples a cycle` : "";
    return `Harmonics ${arrays.harmonics.values.join(", ")}${samples}.`;
  }

  return {
    isSweep, inLevel, isControlled, driveOf, hasBase, agree, sameControl, sameLevel, levelColumn,
    heldValues, heldName, piecesOf, curvesOf, trace, frequencyUnit, driveNote, harmonicsNote,
  };
})();
