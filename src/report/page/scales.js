// Axes: from values to pixels and back, and where the ticks go.
const Scales = (() => {
  const roundStep = (rough) => {
    const decade = 10 ** Math.floor(Math.log10(rough));
    return decade * [1, 2, 5, 10].find((multiple) => multiple * decade * 1.4 >= rough);
  };

  // With some slack, since a sweep to 85 Hz may end at 84.999999.
  function multiples(step, low, high) {
    const first = Math.ceil(low / step - 1e-4);
    const count = Math.floor(high / step + 1e-4) - first + 1;
    return Array.from({ length: count }, (_, index) => (first + index) * step);
  }

  /** Axes with the same `size` get the same prefix on their unit. */
  function linearTicks([low, high], count, { unit, divisions, size: common }) {
    const scaled = Numbers.scaledUnit(common ?? Math.max(Math.abs(low), Math.abs(high)), unit);
    const rough = (high - low) / count;
    const step = (rough > divisions?.[0] / 2 && divisions.find((size) => size >= rough)) ||
      roundStep(rough);
    const label = (value) => Numbers.formatToStep(value / scaled.factor, step / scaled.factor);
    const ticks = multiples(step, low, high).map((value) => ({ value, label: label(value) }));
    return { ticks, unit: scaled.unit };
  }

  function wholeTicks([low, high], count, { unit, names }) {
    const step = Math.max(1, roundStep((high - low) / (1.5 * count)));
    // About 9 letters fit in the room of one tick on a linear axis.
    const room = Math.floor((9 * count * step) / Math.max(1, high - low));
    const shortened = (name) => (name.length > room ? `${name.slice(0, room - 1)}…` : name);
    const label = (value) => (names ? shortened(names[value - 1] ?? "") : String(value));
    const ticks = multiples(step, low, high).map((value) => ({ value, label: label(value) }));
    return { ticks, unit };
  }

  function logTicks([low, high], count, axis) {
    const [first, last] = [Math.log10(low), Math.log10(high)];
    if (last - first < 1) return linearTicks([low, high], count, axis);
    if (last - first > 2.5) {
      const ticks = multiples(Math.ceil((last - first) / (count + 2)), first, last)
        .map((exponent) => ({ value: 10 ** exponent, label: Numbers.powerOfTen(exponent) }));
      return { ticks, unit: axis.unit };
    }
    const scaled = Numbers.scaledUnit(high, axis.unit);
    const ticks = multiples(1, Math.floor(first), last)
      .flatMap((exponent) => [1, 2, 5].map((multiple) => multiple * 10 ** exponent))
      .filter((value) => value >= low && value <= high)
      .map((value) => ({ value, label: Numbers.format(value / scaled.factor) }));
    return { ticks, unit: scaled.unit };
  }

  /** A range that shows all of `values`, with `margin` times its length spare at each end. */
  function fit(values, log, margin) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
    if (low > high) return log ? [1, 10] : [0, 1];
    const size = Math.max(Math.abs(low), Math.abs(high));
    if (size < 1e-300) return log ? [1, 10] : [-1, 1];
    // A controlled amplitude varies only by the solver's tolerance, which is not worth magnifying.
    if (high - low <= 1e-7 * size) return [low - 0.1 * size, high + 0.1 * size];
    if (log) return [low / (high / low) ** margin, high * (high / low) ** margin];
    const spare = margin * (high - low);
    return [low >= 0 ? Math.max(0, low - spare) : low - spare, high + spare];
  }

  /** Lays `range` over the pixels from `start` to `end`, with a tick about every `spacing`. */
  function create(axis, range, [start, end], spacing) {
    const forward = axis.log ? Math.log10 : (value) => value;
    const backward = axis.log ? (value) => 10 ** value : (value) => value;
    const [low, high] = range.map(forward);
    const count = Math.max(2, Math.abs(end - start) / spacing);
    const evenTicks = axis.whole ? wholeTicks : linearTicks;
    const { ticks, unit } = (axis.log ? logTicks : evenTicks)(range, count, axis);
    return {
      ticks,
      title: Numbers.titled(axis.title, unit),
      toPixel: (value) => start + ((forward(value) - low) / (high - low)) * (end - start),
      toValue: (pixel) => backward(low + ((pixel - start) / (end - start)) * (high - low)),
    };
  }

  return { fit, create };
})();
