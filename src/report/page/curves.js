// The geometry of curves. A piece is a list of [x, y] in the order of its branch, which may fold
// back, so nothing here sorts it or thins it out.
const Curves = (() => {
  /** Breaks the pieces at points that the axes cannot show, and where an angle wraps. */
  function drawable(pieces, xAxis, yAxis) {
    const shows = (axis, value) => Number.isFinite(value) && (!axis.log || value > 0);
    const result = [];
    for (const piece of pieces) {
      let previous = null;
      for (const [x, y] of piece) {
        if (!shows(xAxis, x) || !shows(yAxis, y)) {
          previous = null;
          continue;
        }
        const wraps = yAxis.period && Math.abs(y - previous) > yAxis.period / 2;
        if (previous === null || wraps) result.push([]);
        result.at(-1).push([x, y]);
        previous = y;
      }
    }
    return result;
  }

  /** The heights that the pieces reach within a range of x, where they cross its ends included. */
  function* heightsWithin(pieces, [low, high], yLog) {
    for (const piece of pieces) {
      for (const [index, [x, y]] of piece.entries()) {
        if (x >= low && x <= high) yield y;
        const [nextX, nextY] = piece[index + 1] ?? [x, y];
        for (const end of [low, high]) {
          if ((x - end) * (nextX - end) >= 0) continue;
          const share = (end - x) / (nextX - x);
          yield yLog ? y * (nextY / y) ** share : y + share * (nextY - y);
        }
      }
    }
  }

  return { drawable, heightsWithin };
})();
