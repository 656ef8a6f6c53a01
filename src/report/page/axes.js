// The frame, grid, tick labels and titles around a plotting area.
function drawAxes({ left, right, top, bottom }, xScale, yScale, markZero = false) {
  const xTicks = xScale.ticks.map(({ value, label }) => {
    const x = xScale.toPixel(value);
    return [Dom.svg("line", { x1: x, x2: x, y1: top, y2: bottom }),
      Dom.svg("text", { class: "x-tick", x, y: bottom + 17 }, label)];
  });
  const yTicks = yScale.ticks.map(({ value, label }) => {
    const y = yScale.toPixel(value);
    const kind = markZero && value === 0 ? { class: "zero" } : {};
    return [Dom.svg("line", { ...kind, x1: left, x2: right, y1: y, y2: y }),
      Dom.svg("text", { class: "y-tick", x: left - 7, y: y + 4 }, label)];
  });
  // In pixels; a digit is about 7 wide.
  const longest = Math.max(3, ...yScale.ticks.map(({ label }) => label.length));
  const gap = Math.min(left - 11, 22 + 7 * longest);
  const title = (text, transform) => Dom.svg("text", { class: "axis-title", transform }, text);
  return Dom.svg("g", { class: "axes" }, xTicks, yTicks,
    Dom.svg("path", { d: `M${left} ${top}V${bottom}H${right}` }),
    title(xScale.title, `translate(${(left + right) / 2} ${bottom + 38})`),
    title(yScale.title, `translate(${left - gap} ${(top + bottom) / 2}) rotate(-90)`));
}
