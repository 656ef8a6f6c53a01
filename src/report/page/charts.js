// What can go on an axis. A chart's `of(analysis, view)` gives { title, axis, values }, with one
// value a row, or nothing if the analysis lacks it. Its other fields are options of its plot.
//
// `view` holds the reader's choices: { point, derivative, order, frequencyUnit, logX, modal }.
const Charts = (() => {
  const QUANTITIES = ["Displacement", "Velocity", "Acceleration"];
  const ANGLE = { unit: "deg", period: 360, divisions: [15, 30, 45, 90, 180] };
  const { column } = Harmonics;

  const subscript = (order) => String(order).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);
  const degrees = (angles) => angles.map((angle) => (angle * 180) / Math.PI);

  function place(analysis, point, absolute = false) {
    const frame = absolute ? "absolute" : "relative to the base";
    return `at ${point}${Analyses.hasBase(analysis) ? `, ${frame}` : ""}`;
  }

  /** The columns of a point's absolute motion read as those of a point named P_absolute. */
  const stemOf = ({ point, absolute }) => (absolute ? `${point}_absolute` : point);

  /** Where a harmonic lies, if that is not at `order` times the forcing frequency. */
  function fraction(analysis, order) {
    const periods = Harmonics.subharmonic(analysis);
    if (periods === 1) return "";
    return order === periods ? " (forced)" : ` (${order}/${periods} of the forcing frequency)`;
  }

  function amplitudeOf(analysis, view, order) {
    const { point, derivative, absolute } = view;
    if (!Harmonics.has(analysis, stemOf(view), order)) return null;
    const { unit, values } = Harmonics.amplitude(analysis, stemOf(view), order, derivative);
    const axis = { title: `${QUANTITIES[derivative]} amplitude`, unit };
    const title = `Harmonic ${order}${fraction(analysis, order)}`;
    return { title: `${title} ${place(analysis, point, absolute)}`, axis, values };
  }

  function phaseOf(analysis, view, order) {
    const { point, absolute } = view;
    if (!column(analysis, `${stemOf(view)}_h${order}_phase`)) return null;
    const lag = `Lag behind the ${Analyses.driveOf(analysis).leader}`;
    const first = Harmonics.subharmonic(analysis) > 1 ? "φ₁" : lag;
    const own = order === 1 ? first : `φ${subscript(order)} − ${order}φ₁`;
    return {
      title: `Phase of harmonic ${order} ${place(analysis, point, absolute)} (displacement)`,
      axis: { title: absolute ? lag : own, ...ANGLE },
      values: degrees(Harmonics.phase(analysis, stemOf(view), order)),
    };
  }

  /** Only the forced harmonic differs from the motion relative to the base. */
  const inAbsolute = (chartOf) => (analysis, { point, derivative }) => Analyses.hasBase(analysis) &&
    chartOf(analysis, { point, derivative, absolute: true }, Harmonics.subharmonic(analysis));

  function peakOf(analysis, { point, derivative }) {
    if (!column(analysis, `${point}_peak`)) return null;
    const { unit, values } = Harmonics.peak(analysis, point, derivative);
    const axis = { title: `Peak ${QUANTITIES[derivative].toLowerCase()}`, unit };
    return { title: `Peak over a cycle ${place(analysis, point)}`, axis, values };
  }

  function halfOf(analysis, { point, derivative }) {
    const found = column(analysis, `${point}_half`);
    if (!found?.values.some(Boolean)) return null;
    const { unit, values } = Harmonics.half(analysis, point, derivative);
    const axis = { title: `${QUANTITIES[derivative]} amplitude`, unit };
    return { title: `Half the frequency of harmonic 1 ${place(analysis, point)}`, axis, values };
  }

  const ofColumn = (name, title, axis, convert = (values) => values) => (analysis) => {
    const found = column(analysis, name);
    if (!found?.values.some(Number.isFinite)) return null;
    return { title, axis: { unit: found.unit, ...axis }, values: convert(found.values) };
  };

  const frequencyOf = (title) => (analysis, { frequencyUnit: unit }) =>
    ofColumn(unit === "Hz" ? "frequency_hz" : "omega", title, { title, unit })(analysis);

  function forceOf(analysis) {
    const { load } = Analyses.driveOf(analysis);
    const title = Analyses.isControlled(analysis) ? `${load} that holds the level` : load;
    return ofColumn("force", title, { title: `${load} amplitude` })(analysis);
  }

  function peakPerForceOf(analysis, view) {
    const [motion, load] = [peakOf(analysis, view), forceOf(analysis)];
    if (!motion || !load) return null;
    const { title, unit } = motion.axis;
    const bracketed = (text) => (text.includes("/") ? `(${text})` : text);
    const ratio = `${bracketed(unit)}/${bracketed(load.axis.unit)}`;
    const divisor = Analyses.driveOf(analysis).load.toLowerCase();
    return {
      title: `Peak per unit ${divisor} ${place(analysis, view.point)}`,
      axis: { title: `${title} / ${Analyses.hasBase(analysis) ? "base" : "force"}`,
        unit: unit && ratio },
      values: motion.values.map((value, row) => value / load.values[row]),
    };
  }

  function levelOf(analysis, { logX }) {
    const { over } = analysis.attributes;
    if (over) return { axis: { title: over, log: logX }, values: column(analysis, "value").values };
    const { unit, values } = Analyses.levelColumn(analysis);
    const { control_quantity: quantity, control_point: point, along_type: along } =
      analysis.attributes;
    const uncontrolled = analysis.type === "excitation" ? "Level" : Analyses.driveOf(analysis).level;
    const title = Analyses.isControlled(analysis) ? `Level: ${quantity} at ${point}` : uncontrolled;
    const modal = along === "epmc" || ["epmc", "qsma"].includes(analysis.type);
    return { axis: { title: modal ? "Modal amplitude q" : title, unit, log: logX }, values };
  }

  function modeAmplitudeOf(analysis, view) {
    if (view.modal) return levelOf(analysis, view);
    const found = amplitudeOf(analysis, view, 1);
    const title = `${QUANTITIES[view.derivative]} at ${view.point}, harmonic 1`;
    return found && { ...found, axis: { ...found.axis, title, log: view.logX } };
  }

  const excitation = (name, title) =>
    ({ logToggle: true, of: ofColumn(name, title, { title: "Excitation" }) });
  const residual = (name, title) =>
    ({ of: ofColumn(name, title, { title: "Residual", zero: true }) });

  const first = { logToggle: true, of: (analysis, view) => amplitudeOf(analysis, view, 1) };
  const higher = {
    logToggle: true, log: true, of: (analysis, view) => amplitudeOf(analysis, view, view.order),
  };
  const firstPhase = { of: (analysis, view) => phaseOf(analysis, view, 1) };
  const higherPhase = { of: (analysis, view) => phaseOf(analysis, view, view.order) };
  const peak = { logToggle: true, of: peakOf };
  /** Left out where it would only repeat the level. */
  function differsFromLevel(analysis) {
    const [levels, loads] = ["level", "force"].map((name) => column(analysis, name)?.values);
    return Analyses.isControlled(analysis) || ("excitation" in analysis.attributes &&
      loads?.some((load, row) => !Analyses.sameLevel(load, levels[row])));
  }
  const force = {
    logToggle: true, of: (analysis) => differsFromLevel(analysis) && forceOf(analysis),
  };
  const multiplier = {
    logToggle: true,
    of: ofColumn("multiplier", "Largest Floquet multiplier", { title: "Modulus", limit: 1 }),
  };
  const forcing = { of: frequencyOf("Forcing frequency") };
  const level = { of: levelOf };
  const slope = {
    of: (analysis) => ofColumn("slope", `Slope of the peak at ${analysis.attributes.point}`, {
      title: `Change per unit of ${analysis.attributes.over}`,
      unit: column(analysis, `${analysis.attributes.point}_h1`)?.unit,
    })(analysis),
  };
  const superharmonic = { ...higher, log: false };

  /** For an analysis that follows a resonance, starting with the harmonic that resonates. */
  const tracking = ({ attributes }) => (attributes.superharmonic === "1"
    ? [first, forcing, slope, higher, firstPhase, force]
    : [superharmonic, forcing, slope, first, higherPhase, force]);

  return {
    QUANTITIES, place, first, higher, higherPhase, forcing, level, tracking, multiplier,
    /** What changes along the curves of a sweep. */
    swept: (analysis) => (Analyses.inLevel(analysis) ? level : forcing),
    RESPONSE: [first, higher, { of: halfOf }, firstPhase, higherPhase,
      { logToggle: true, of: inAbsolute(amplitudeOf) }, { of: inAbsolute(phaseOf) }, peak, force],
    peakPerForce: { logToggle: true, of: peakPerForceOf },
    natural: { of: frequencyOf("Natural frequency") },
    damping: {
      logToggle: true,
      of: ofColumn("zeta", "Damping", { title: "Damping ratio", unit: "%" },
        (ratios) => ratios.map((ratio) => 100 * ratio)),
    },
    mode: { of: ofColumn("mode", "Mode", { title: "Mode", whole: true }) },
    modeAmplitude: { of: modeAmplitudeOf },
    excitation: excitation("excitation", "Total excitation"),
    DIRECTIONS: [
      excitation("excitation_x", "Excitation by tangential x forces"),
      excitation("excitation_y", "Excitation by tangential y forces"),
      excitation("excitation_normal", "Excitation by normal forces"),
    ],
    excitationPhase: {
      of: ofColumn("excitation_phase", "Phase of the excitation", { title: "Phase", ...ANGLE },
        degrees),
    },
    RESIDUALS: [
      residual("vprnm_residual", "VPRNM residual"),
      residual("vprnm_residual_filtered", "VPRNM residual, modally filtered"),
    ],
  };
})();
