// Colours of curves and of maps.
const Colours = (() => {
  // Each is lighter than the one before by about 11 of CIELAB's 100, so they differ in grey print
  // and for colour-blind readers too. Fewer curves take those of least rank, and so no faint one.
  const DISTINCT = ["#10388a", "#962d96", "#00838a", "#ec6b2d", "#7cc55a", "#f5c542"];
  const RANKS = [0, 3, 2, 1, 4, 5];
  // Van der Walt and Smith's viridis, at even steps.
  const SEQUENTIAL = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962",
    "#addc30", "#fde725"];

  /** The colour at a share of the scale, from 0 to 1. */
  function sequential(share) {
    const place = Math.min(Math.max(share, 0), 1) * (SEQUENTIAL.length - 1);
    const index = Math.min(Math.floor(place), SEQUENTIAL.length - 2);
    const channel = (start) => {
      const [from, to] = [SEQUENTIAL[index], SEQUENTIAL[index + 1]]
        .map((stop) => parseInt(stop.slice(start, start + 2), 16));
      return Math.round(from + (place - index) * (to - from));
    };
    return `rgb(${[1, 3, 5].map(channel)})`;
  }

  /** Many curves take the sequential scale, short of its faint end. */
  const series = (index, count) =>
    (count <= DISTINCT.length ? DISTINCT.filter((_, place) => RANKS[place] < count)[index]
      : sequential((0.9 * index) / (count - 1)));

  return { INK: "#1c2430", GREY: "#8a94a1", series, sequential };
})();
