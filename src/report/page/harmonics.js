// What can be worked out from a table of periodic solutions.
const Harmonics = (() => {
  /** A harmonic below this share of the first is rounding error, and is shown as zero. */
  const NOISE = 1e-12;

  const column = (analysis, name) => analysis.columns.find((each) => each.name === name);

  /** The harmonics above 0. */
  const orders = (analysis) =>
    (analysis.arrays.harmonics?.values ?? []).filter((order) => order > 0);

  const has = (analysis, point, order) => Boolean(column(analysis, `${point}_h${order}`));

  const derivedUnit = (length, derivative) => length && length + ["", "/s", "/s^2"][derivative];

  /** How many periods of the force make one of the response. */
  const subharmonic = ({ attributes }) => Number(attributes.subharmonic ?? 1);

  /** The frequency of harmonic 1 in each row [rad/s]. */
  const fundamental = (analysis) =>
    column(analysis, "omega").values.map((omega) => omega / subharmonic(analysis));

  /** `derivative` is 0 for displacement, 1 for velocity and 2 for acceleration. */
  function amplitude(analysis, point, order, derivative) {
    const omega = fundamental(analysis);
    const { unit, values } = column(analysis, `${point}_h${order}`);
    const first = column(analysis, `${point}_h1`)?.values ?? [];
    return {
      unit: derivedUnit(unit, derivative),
      values: values.map((value, row) =>
        (value < NOISE * first[row] ? 0 : value * (order * omega[row]) ** derivative)),
    };
  }

  /** At half the frequency of harmonic 1, on a branch whose period has doubled. */
  function half(analysis, point, derivative) {
    const omega = fundamental(analysis);
    const { unit, values } = column(analysis, `${point}_half`);
    return {
      unit: derivedUnit(unit, derivative),
      values: values.map((value, row) => value * (omega[row] / 2) ** derivative),
    };
  }

  /** For a row whose period has doubled: its whole cycle, with `samples` for each of harmonic 1. */
  function longCycle(analysis, point, derivative, row, samples) {
    const own = analysis.doubled?.[row];
    if (!own) return null;
    const terms = own.points[point];
    const omega = fundamental(analysis)[row] / own.period;
    return new Float64Array(samples * own.period).map((_, step) => {
      let sum = 0;
      for (let order = 1; 2 * order < terms.length; ++order) {
        const angle = Math.PI * ((2 * order * step) / (samples * own.period) + derivative / 2);
        sum += (order * omega) ** derivative *
          (terms[2 * order - 1] * Math.cos(angle) + terms[2 * order] * Math.sin(angle));
      }
      return sum;
    });
  }

  const phase = (analysis, point, order) => column(analysis, `${point}_h${order}_phase`).values;

  /** The largest size of a sampled cycle, refined by a parabola through each local maximum. */
  function largest(cycle) {
    let result = 0;
    cycle.forEach((value, index) => {
      const before = Math.abs(cycle.at(index - 1));
      const here = Math.abs(value);
      const after = Math.abs(cycle[(index + 1) % cycle.length]);
      const bend = 2 * here - before - after;
      const crest = here >= before && here >= after && bend > 0;
      result = Math.max(result, crest ? here + (after - before) ** 2 / (8 * bend) : here);
    });
    return result;
  }

  // With theta = omega t - phi_1 the motion is sum A_N cos(N theta - psi_N), where psi_1 = 0 and
  // psi_N is the table's phase; each derivative advances a harmonic by a quarter turn.
  /** Gives the function from a row, and its phi_1, to `samples` even instants of its period. */
  function cycles(analysis, point, derivative, samples) {
    const wave = (shape) =>
      Float64Array.from({ length: samples }, (_, step) => shape((2 * Math.PI * step) / samples));
    const [cosines, sines] = [wave(Math.cos), wave(Math.sin)];
    const terms = orders(analysis).map((order) => ({
      order,
      sizes: amplitude(analysis, point, order, derivative).values,
      lags: phase(analysis, point, order),
    }));
    return (row, firstLag = 0) => {
      const cycle = new Float64Array(samples);
      for (const { order, sizes, lags } of terms) {
        const lag = (order === 1 ? 0 : lags[row]) + order * firstLag - (derivative * Math.PI) / 2;
        const [cosine, sine] = [sizes[row] * Math.cos(lag), sizes[row] * Math.sin(lag)];
        for (let step = 0; step < samples; ++step) {
          const angle = (order * step) % samples;
          cycle[step] += cosine * cosines[angle] + sine * sines[angle];
        }
      }
      return cycle;
    };
  }

  const samplesFor = (analysis) => 32 * Math.max(...orders(analysis));

  /** The table has the peak of the displacement only, and a derivative's is no multiple of it. */
  function peak(analysis, point, derivative) {
    const stored = column(analysis, `${point}_peak`);
    if (derivative === 0) return stored;
    const cycleOf = cycles(analysis, point, derivative, samplesFor(analysis));
    const values = stored.values.map((_, row) =>
      largest(longCycle(analysis, point, derivative, row, samplesFor(analysis)) ?? cycleOf(row)));
    return { unit: derivedUnit(stored.unit, derivative), values };
  }

  /** One period about the mean, as { unit, points: [[time, value]] }, if the table tells it. */
  function waveform(analysis, point, derivative, row) {
    const told = (order) => column(analysis, `${point}_h${order}_phase`);
    if (orders(analysis).length === 0 || !orders(analysis).every(told)) return null;
    const samples = Math.max(128, samplesFor(analysis));
    const cycle = longCycle(analysis, point, derivative, row, samples) ??
      cycles(analysis, point, derivative, samples)(row, told(1)?.values[row]);
    const step = (2 * Math.PI) / fundamental(analysis)[row] / samples;
    return {
      unit: amplitude(analysis, point, orders(analysis)[0], derivative).unit,
      points: [...cycle, cycle[0]].map((value, index) => [index * step, value]),
    };
  }

  /** The harmonics above 1 that any of `analyses` has, ascending. */
  const higher = (analyses) => [...new Set(analyses.flatMap(orders))]
    .filter((order) => order > 1).sort((one, other) => one - other);

  return { column, orders, has, amplitude, half, phase, peak, waveform, higher, subharmonic };
})();
