// One value for each element of a mesh, as filled polygons at true aspect with a colour bar.
//
//   const map = new MeshMap({ unit, nodes, elements });  // Node numbers count from 1.
//   map.show({ title, quantity: { title, unit }, values, range: MeshMap.range(values) });
class MeshMap {
  static WIDTH = 560;
  static ROOM = { left: 70, right: 544, height: 300 };
  

  /** From zero, or symmetric about it if there are both signs. */
  static range(values) {
    const [low, high] = values.filter(Number.isFinite).reduce(
      ([least, most], value) => [Math.min(least, value), Math.max(most, value)], [0, 0]);
    const size = Math.max(-low, high);
    if (size < 1e-300) return [0, 1];
    // Numerical errors a little below zero do not make a quantity signed.
    return [-low > 0.05 * size ? -size : 0, size];
  }

  #cells;
  #barTop;
  #content;
  #nameOf;
  #title = Dom.html("span");
  #bar = Dom.svg("g", { class: "axes colour-bar" });

  /** `nameOf` tells the reader where the element of an index is. */
  constructor({ unit, nodes, elements, nameOf = (index) => `in element ${index + 1}` }) {
    this.#nameOf = nameOf;
    const { points, titles } = flatten(nodes);
    const corners = elements.map((numbers) =>
      numbers.map((number) => points[number - 1]).filter(Boolean));
    const ranges = [0, 1].map((side) =>
      Scales.fit(corners.flat().map((point) => point[side]), false, 0));
    const spans = ranges.map(([low, high]) => high - low);
    // The longer side runs across the page.
    const [across, up] = spans[1] > 1.2 * spans[0] ? [1, 0] : [0, 1];

    const room = MeshMap.ROOM;
    const scale = Math.min((room.right - room.left) / spans[across], room.height / spans[up]);
    const [width, height] = [scale * spans[across], scale * spans[up]];
    const left = (room.left + room.right - width) / 2;
    // A thin strip still needs the height of its axis title.
    const top = Math.max(8, (70 - height) / 2);
    const area = { left, right: left + width, top, bottom: top + height };
    const size = Math.max(...ranges.flat().map(Math.abs));
    const scaleOf = (side, pixels, spacing) =>
      Scales.create({ title: titles[side], unit, size }, ranges[side], pixels, spacing);
    const x = scaleOf(across, [area.left, area.right], 75);
    const y = scaleOf(up, [area.bottom, area.top], 40);
    const place = (point) =>
      `${x.toPixel(point[across]).toFixed(2)},${y.toPixel(point[up]).toFixed(2)}`;
    this.#cells = corners.map((polygon) =>
      Dom.svg("polygon", { class: "cell", points: polygon.map(place).join(" ") }));
    this.#barTop = area.bottom + 52;

    const canvas = Dom.svg("svg",
      { viewBox: `0 0 ${MeshMap.WIDTH} ${this.#barTop + 52}`, role: "img" },
      drawAxes(area, x, y), this.#cells, this.#bar);
    const readout = Dom.html("output");
    canvas.addEventListener("pointermove", ({ target }) => {
      readout.textContent = this.#describe(this.#cells.indexOf(target));
    });
    canvas.addEventListener("pointerleave", () => (readout.textContent = ""));
    this.element = Dom.html("figure", { class: "map" },
      Dom.html("figcaption", {}, this.#title), canvas, readout, Saving.buttons(() => {
        const { title, quantity, values } = this.#content;
        const centre = (polygon, side) =>
          polygon.reduce((sum, point) => sum + point[side], 0) / polygon.length;
        const headings = ["Element", ...titles.map((name) => Numbers.titled(name, unit)),
          Numbers.titled(quantity.title, quantity.unit)];
        return { title, drawing: canvas, table: [headings, ...corners.map((polygon, index) =>
          [index + 1, centre(polygon, 0), centre(polygon, 1), values[index]])] };
      }));
  }

  show(content) {
    this.#content = content;
    const { title, quantity, values, range: [low, high] } = content;
    this.#title.textContent = values.every((value) => value === 0) ? `${title} (all zero)` : title;
    this.#bar.ownerSVGElement.setAttribute("aria-label", title);
    const fill = (value) =>
      (Number.isFinite(value) ? Colours.sequential((value - low) / (high - low)) : Colours.GREY);
    this.#cells.forEach((cell, index) => cell.setAttribute("fill", fill(values[index])));
    this.#bar.replaceChildren(...drawColourBar(quantity, [low, high], this.#barTop));
  }

  #describe(index) {
    if (index < 0) return "";
    const { values, quantity } = this.#content;
    return `${Numbers.quantity(values[index], quantity.unit, 4)} ${this.#nameOf(index)}`;
  }
}
