// The charts of a time history, as report/time_history.hpp thins it. They are like those of
// Charts, but each brings its own abscissa, `along`.
const TimeCharts = (() => {
  const { column } = Harmonics;

  /** A signal is { name, title, axis }: its column, and the words for its plot and its axis. */
  const motion = (analysis, { point, derivative }) => ({
    name: point + ["", "_velocity", "_acceleration"][derivative],
    title: `${Charts.QUANTITIES[derivative]} ${Charts.place(analysis, point)}`,
    axis: Charts.QUANTITIES[derivative],
  });

  const absoluteAcceleration = (analysis, { point }) => ({
    name: `${point}_absolute_acceleration`,
    title: `Acceleration at ${point}, absolute`, axis: "Acceleration",
  });

  function load(analysis) {
    // The column multiplies the load on the relative motion, which opposes the base's acceleration.
    const title = Analyses.hasBase(analysis) ? "Base acceleration, negated" : "Force";
    return { name: "force", title, axis: title };
  }

  const frequency = ({ attributes }, { frequencyUnit }) => attributes.test === "stepped sine" && {
    name: frequencyUnit === "Hz" ? "frequency_hz" : "omega",
    title: "Forcing frequency", axis: "Frequency",
  };

  const throughout = (signalOf) => ({
    of(analysis, view) {
      const { name, title, axis } = signalOf(analysis, view);
      const found = analysis.history.find((each) => each.name === name);
      return found && {
        title, axis: { title: axis, unit: found.unit }, values: found.values,
        along: { axis: { title: "Time", unit: "s" }, values: found.times },
      };
    },
  });

  // Counted from the end, so that runs of different lengths can be laid over each other.
  const atTheEnd = (signalOf) => ({
    zoom: "end",
    of(analysis, view) {
      const { name, title, axis } = signalOf(analysis, view);
      const [found, { values: times }] = [column(analysis, name), column(analysis, "time")];
      return found && {
        title: `${title}: the last cycles`, axis: { title: axis, unit: found.unit },
        values: found.values,
        along: { axis: { title: "Time from the end", unit: "s" },
          values: times.map((time) => time - times.at(-1)) },
      };
    },
  });

  const lastMotion = atTheEnd(motion);
  const phasePlane = {
    zoom: "plane",
    of(analysis, { point }) {
      const [x, y] = [0, 1].map((derivative) => lastMotion.of(analysis, { point, derivative }));
      return x && y && {
        ...y, title: `Phase plane ${Charts.place(analysis, point)}: the last cycles`,
        along: { axis: { ...x.axis, margin: 0.05 }, values: x.values },
      };
    },
  };

  const ALL = [throughout(motion), lastMotion,
    throughout(absoluteAcceleration), atTheEnd(absoluteAcceleration),
    throughout(load), atTheEnd(load), throughout(frequency), phasePlane];

  const piecesOf = ({ along, values }) => [values.map((value, at) => [along.values[at], value])];

  return { ALL, piecesOf };
})();
