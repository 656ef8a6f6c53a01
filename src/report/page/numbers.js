// Numbers and units as text.
const Numbers = (() => {
  const PREFIXES = { "-15": "f", "-12": "p", "-9": "n", "-6": "µ", "-3": "m", 3: "k", 6: "M" };
  const PREFIXABLE = /^(m|s|N|Pa|J)(\/s(\^?2|²)?|\/m\^2|\/N)?$/;
  /** The same units, under the names that take prefixes. */
  const SHORT_UNITS = new Map([["N/m^2", "Pa"], ["N m/m^2", "J/m^2"]]);

  const shortUnit = (unit) => SHORT_UNITS.get(unit) ?? unit;
  const withMinus = (text) => text.replace(/^-/, "−");
  const unitText = (unit) => unit.replace(/\^2\b/g, "²").replace(/\^3\b/g, "³");
  const titled = (title, unit) => (unit ? `${title} [${unitText(unit)}]` : title);

  function powerOfTen(exponent) {
    const raised = (letter) => (letter === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[letter]);
    return `10${[...String(exponent)].map(raised).join("")}`;
  }

  /** At most `digits` significant digits, without trailing zeros. */
  function format(value, digits = 6) {
    if (!Number.isFinite(value)) return "–";
    const rounded = Number(value.toPrecision(digits));
    const size = Math.abs(rounded);
    const plain = size === 0 || (size >= 1e-3 && size < 1e6);
    return withMinus(plain ? String(rounded) : rounded.toExponential().replace("e+", "e"));
  }

  /** With just the decimals that tell multiples of `step` apart. */
  function formatToStep(value, step) {
    const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
    return withMinus(value.toFixed(Math.min(decimals, 20)));
  }

  /** The unit in which values up to `size` read best, and the factor to divide them by. */
  function scaledUnit(size, unit) {
    const exponent = 3 * Math.floor(Math.log10(size) / 3);
    if (size === 0 || (size >= 0.1 && size < 1e4)) return { factor: 1, unit };
    if ((unit === "%" && size >= 1e-3) || (unit === "s" && size >= 1)) return { factor: 1, unit };
    const factor = 10 ** exponent;
    const prefix = PREFIXABLE.test(unit) && PREFIXES[exponent];
    return { factor, unit: prefix ? prefix + unit : `${powerOfTen(exponent)} ${unit}`.trim() };
  }

  /** Such as "20.4 µm". */
  function quantity(value, unit, digits = 6) {
    if (!Number.isFinite(value)) return format(value);
    const scaled = scaledUnit(Math.abs(value), unit);
    const shown = scaled.unit.startsWith("10") ? { factor: 1, unit } : scaled;
    return `${format(value / shown.factor, digits)} ${unitText(shown.unit)}`.trim();
  }

  function duration(seconds) {
    if (seconds < 0.01) return "< 0.01 s";
    if (seconds < 120) return `${format(seconds, seconds < 1 ? 2 : 3)} s`;
    return seconds < 7200 ? `${format(seconds / 60, 3)} min` : `${format(seconds / 3600, 3)} h`;
  }

  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  /** A ratio, such as 0.0123, as "1.23%". */
  const percent = (ratio) => (Number.isFinite(ratio) ? `${format(100 * ratio, 3)}%` : "–");

  return {
    format, formatToStep, powerOfTen, scaledUnit, quantity, titled, duration, counted, percent,
    shortUnit,
  };
})();
