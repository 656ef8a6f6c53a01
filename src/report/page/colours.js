// Colours of curves and of maps.
const Colours = (() => {
  // Okabe and Ito's palette for colour-blind readers, without the yellow that is faint on white
  // and the black that overlays use.
  const DISTINCT = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"];
  // Van der Walt and Smith's viridis, at even steps.
  const SEQUENTIAL = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962",
    "#addc30", "#fde725"];
  // Brewer's RdBu, from blue to red.
  const DIVERGING = ["#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b"];

  /** Gives the function from a share of the scale, 0 to 1, to its colour. */
  const ramp = (stops) => (share) => {
    const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
    const index = Math.min(Math.floor(place), stops.length - 2);
    const channel = (start) => {
      const [from, to] = [stops[index], stops[index + 1]]
        .map((stop) => parseInt(stop.slice(start, start + 2), 16));
      return Math.round(from + (place - index) * (to - from));
    };
    return `rgb(${[1, 3, 5].map(channel)})`;
  };
  const [sequential, diverging] = [ramp(SEQUENTIAL), ramp(DIVERGING)];

  /** Many curves take the sequential scale, short of its faint end. */
  const series = (index, count) =>
    (count <= DISTINCT.length ? DISTINCT[index] : sequential((0.9 * index) / (count - 1)));

  return { INK: "#1c2430", GREY: "#8a94a1", series, sequential, diverging };
})();
