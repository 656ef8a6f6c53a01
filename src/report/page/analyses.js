// How an analysis was driven, and how its rows group into curves.
const Analyses = (() => {
  const SWEEPS = ["hbm", "epmc_rom", "vprnm_rom"];

  /** Whether each level has a curve against frequency. Otherwise all rows make one backbone. */
  const isSweep = ({ type, attributes }) =>
    SWEEPS.includes(type) || (type === "excitation" && attributes.along_type === "hbm");

  const isControlled = ({ attributes }) => "control_point" in attributes;

  const agree = (one, other, names) =>
    names.every((name) => one.attributes[name] === other.attributes[name]);

  const sameControl = (one, other) => agree(one, other, ["control_point", "control_quantity"]);

  const sameLevel = (one, other) => Math.abs(one - other) <= 1e-9 * Math.abs(one);

  const levelColumn = (analysis) =>
    Harmonics.column(analysis, "level") ?? Harmonics.column(analysis, "q");

  /** The rows in unbroken pieces. */
  function piecesOf(analysis) {
    const levels = isSweep(analysis) ? levelColumn(analysis).values : [];
    const branch = Harmonics.column(analysis, "branch")?.values ?? [];
    const pieces = [];
    for (let row = 0; row < analysis.rows; ++row) {
      const goesOn = row > 0 && levels[row] === levels[row - 1] && branch[row] === branch[row - 1];
      if (!goesOn) pieces.push([]);
      pieces.at(-1).push(row);
    }
    return pieces;
  }

  /** For each level of a sweep, { value, label, colour, pieces }. */
  function levelsOf(analysis) {
    const { unit, values } = levelColumn(analysis);
    const levels = new Map();
    for (const piece of piecesOf(analysis)) {
      const value = values[piece[0]];
      levels.set(value, [...(levels.get(value) ?? []), piece]);
    }
    return [...levels].map(([value, pieces], index) => ({
      value, pieces, label: Numbers.quantity(value, unit),
      colour: Colours.series(index, levels.size),
    }));
  }

  /** From pieces of rows to pieces of [x, y]. */
  const trace = (pieces, xs, ys) => pieces.map((rows) => rows.map((row) => [xs[row], ys[row]]));

  /** The analysis's own unit, or else the first that its neighbours name. */
  const frequencyUnit = (analysis, neighbours) => [analysis, ...neighbours]
    .map(({ attributes }) => attributes.frequency_unit).find(Boolean) ?? "Hz";

  function driveNote(analysis) {
    const { control_quantity: quantity, control_point: point } = analysis.attributes;
    return isControlled(analysis)
      ? `Each level is the first harmonic's ${quantity} at ${point}.`
      : "Each level is a constant force.";
  }

  function harmonicsNote({ attributes, arrays }) {
    const samples = attributes.samples ? `; ${attributes.samples} samples a cycle` : "";
    return `Harmonics ${arrays.harmonics.values.join(", ")}${samples}.`;
  }

  return {
    isSweep, isControlled, agree, sameControl, sameLevel, levelColumn, piecesOf, levelsOf, trace,
    frequencyUnit, driveNote, harmonicsNote,
  };
})();
