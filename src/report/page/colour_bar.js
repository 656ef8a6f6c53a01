// The key to a coloured map, in a drawing that is 560 wide. It takes 52 below `top`.
function drawColourBar(quantity, range, top) {
  const [left, right, count] = [130, 484, 64];
  const scale = Scales.create(quantity, range, [left, right], 70);
  const width = (right - left) / count;
  // The steps overlap, or the background would show between them.
  const steps = Array.from({ length: count }, (_, step) => Dom.svg("rect", {
    x: left + step * width, y: top, width: width + 0.6, height: 10,
    fill: Colours.sequential((step + 0.5) / count),
  }));
  const ticks = scale.ticks.flatMap(({ value, label }) => [
    Dom.svg("path", { d: `M${scale.toPixel(value)} ${top + 10}v4` }),
    Dom.svg("text", { x: scale.toPixel(value), y: top + 27 }, label)]);
  return [...steps, ...ticks,
    Dom.svg("text", { class: "axis-title", x: (left + right) / 2, y: top + 46 }, scale.title)];
}
