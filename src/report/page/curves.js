// The geometry of curves. A piece is a list of [x, y] or [x, y, row] in the order of its branch,
// which may fold back, so nothing here sorts it or thins it out.
const Curves = (() => {
  /** Breaks the pieces at points that the axes cannot show, and where an angle wraps. */
  function drawable(pieces, xAxis, yAxis) {
    const shows = (axis, value) => Number.isFinite(value) && (!axis.log || value > 0);
    const result = [];
    for (const piece of pieces) {
      let previous = null;
      for (const point of piece) {
        const [x, y] = point;
        if (!shows(xAxis, x) || !shows(yAxis, y)) {
          previous = null;
          continue;
        }
        const wraps = yAxis.period && Math.abs(y - previous) > yAxis.period / 2;
        if (previous === null || wraps) result.push([]);
        result.at(-1).push(point);
        previous = y;
      }
    }
    return result;
  }

  /** Cuts the pieces where `styleOf(from, to)` changes. Maps each style to its pieces. */
  function byStyle(pieces, styleOf) {
    const styles = new Map();
    for (const piece of pieces) {
      let run = null;
      (piece.length > 1 ? piece.slice(1) : piece).forEach((to, index) => {
        const style = styleOf(piece[index], to);
        if (!styles.has(style)) styles.set(style, []);
        if (run !== styles.get(style).at(-1)) styles.get(style).push(run = [piece[index]]);
        if (to !== piece[index]) run.push(to);
      });
    }
    return styles;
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

  /** The height at `x` of the first stretch that reaches it, or NaN. */
  function heightAt(pieces, x) {
    const exact = pieces.flat().find((point) => Math.abs(point[0] - x) <= 1e-9 * Math.abs(x));
    return exact ? exact[1] : heightsWithin(pieces, [x, x], false).next().value ?? NaN;
  }

  /** The highest [x, y], refined by a parabola so that it depends little on the step length. */
  function summit(pieces) {
    let [top, before, after] = [[NaN, NaN]];
    for (const piece of pieces) {
      piece.forEach((point, index) => {
        if (Number.isNaN(point[1]) || point[1] <= top[1]) return;
        [before, top, after] = [piece[index - 1], point, piece[index + 1]];
      });
    }
    if (!before || !after) return top;
    const [back, ahead] = [top[0] - before[0], after[0] - top[0]];
    // Near a fold, or with very uneven steps, a parabola would overshoot.
    if (!(back / ahead > 0.2 && back / ahead < 5)) return top;
    const [rise, fall] = [(top[1] - before[1]) / back, (after[1] - top[1]) / ahead];
    const bend = (fall - rise) / (back + ahead);
    const slope = rise + bend * back;
    return bend < 0 ? [top[0] - slope / (2 * bend), top[1] - slope ** 2 / (4 * bend)] : top;
  }

  /** How far each of `heights` rises above the lowest on both of its sides. */
  function rises(heights) {
    const aboveEarlier = (list) => {
      let lowest = Infinity;
      return list.map((height) => height - (lowest = Math.min(lowest, height)));
    };
    const fromEnd = aboveEarlier([...heights].reverse()).reverse();
    return aboveEarlier(heights).map((rise, at) => Math.min(rise, fromEnd[at]));
  }

  const prominence = (heights) => rises(heights).reduce((most, rise) => Math.max(most, rise), 0);

  return { drawable, byStyle, heightsWithin, heightAt, summit, rises, prominence };
})();
