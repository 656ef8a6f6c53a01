// Lays the nodes of a mesh flat without changing lengths in their plane.
const flatten = (() => {
  const NAMES = ["x", "y", "z"];
  const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) =>
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));

  // The least-squares normal is the scatter matrix's eigenvector of least eigenvalue. That is the
  // dominant one of its adjugate, which repeated squaring isolates.
  function normalOf(nodes) {
    const sum = (term) => nodes.reduce((total, node) => total + term(node), 0);
    const centre = AXES.map((_, i) => sum((node) => node[i]) / nodes.length);
    const scatter = AXES.map((_, i) =>
      AXES.map((_, j) => sum((node) => (node[i] - centre[i]) * (node[j] - centre[j]))));
    let power = AXES.map((_, i) => cross(scatter[(i + 1) % 3], scatter[(i + 2) % 3]));
    for (let step = 0; step < 20; ++step) {
      const size = Math.hypot(...power.flat());
      if (!(size > 0)) return AXES[2];
      const scaled = power.map((row) => row.map((value) => value / size));
      power = scaled.map((row) => scaled.map((other) => dot(row, other)));
    }
    return unit(power.reduce((best, row) => (dot(row, row) > dot(best, best) ? row : best)));
  }

  /** Two perpendicular directions in the plane, as near to the model's axes as they can be. */
  function directionsIn(normal) {
    const steepest = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
    const [first, second] = [0, 1, 2].filter((axis) => axis !== steepest);
    const along = unit(AXES[first].map((value, i) => value - normal[first] * normal[i]));
    const across = cross(normal, along);
    return [[along, first], [across.map((value) => value * Math.sign(across[second])), second]]
      .map(([vector, axis]) =>
        ({ vector, title: vector[axis] > 0.9999 ? NAMES[axis] : `${NAMES[axis]}′ (projected)` }));
  }

  /** Gives { points, titles }: [x, y] for each node, and the names of the two directions. */
  return (nodes) => {
    const spatial = nodes.map(([x, y = 0, z = 0]) => [x, y, z]);
    const directions = directionsIn(normalOf(spatial));
    return {
      points: spatial.map((node) => directions.map(({ vector }) => dot(node, vector))),
      titles: directions.map(({ title }) => title),
    };
  };
})();
