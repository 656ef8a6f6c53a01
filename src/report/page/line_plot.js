// An SVG line plot. It knows nothing of analyses.
//
//   const plot = new LinePlot({ logToggle: true });
//   plot.show({ title, x: axis, y: axis, series: [{ label, pieces: [[[x, y], ...], ...] }] });
//
// An axis is { title, unit }. An angle adds its `period`, and `divisions`: ascending tick steps.
class LinePlot {
  static WIDTH = 560;
  static HEIGHT = 330;
  static AREA = { left: 70, right: 544, top: 8, bottom: 286 };
  // Okabe and Ito's palette for colour-blind readers, without the yellow that is faint on white.
  static COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000"];
  static DASHES = ["none", "7 4", "2 4"];

  /** Plots in one group share their range of x and their hidden series. */
  static group() {
    return { plots: [], xRange: null, hidden: new Set() };
  }

  static #stroke(index) {
    const { COLOURS, DASHES } = LinePlot;
    return {
      stroke: COLOURS[index % COLOURS.length],
      "stroke-dasharray": DASHES[Math.floor(index / COLOURS.length) % DASHES.length],
    };
  }

  /** One legend for a group. A click hides or shows a series. */
  static legend(group, title, labels) {
    const entry = (label, index) => {
      const line = Dom.svg("path", { d: "M1 5H23", ...LinePlot.#stroke(index) });
      const sample = Dom.svg("svg", { width: 24, height: 10 }, line);
      return Dom.toggle({}, [sample, label], true, (shown) => {
        group.hidden[shown ? "delete" : "add"](index);
        for (const plot of group.plots) plot.#draw();
      });
    };
    return Dom.html("div", { class: "legend" }, Dom.html("span", {}, title), labels.map(entry));
  }

  #group;
  #content;
  #log;
  #yRange = null;
  #xScale;
  #yScale;
  #visiblePoints = [];
  #dragStart = null;
  #title = Dom.html("span");
  #readout = Dom.html("output");
  #drawing = Dom.svg("g");
  #overlay = Dom.svg("g");
  #canvas = Dom.svg("svg", { viewBox: `0 0 ${LinePlot.WIDTH} ${LinePlot.HEIGHT}`, role: "img" });

  constructor({ group = LinePlot.group(), logToggle = false, log = false } = {}) {
    this.#group = group;
    this.#log = log;
    group.plots.push(this);
    const button = logToggle && Dom.toggle({ title: "Logarithmic axis" }, "log", log, (pressed) => {
      this.#log = pressed;
      this.show(this.#content);
    });
    this.#canvas.append(this.#drawing, this.#overlay);
    this.element = Dom.html("figure", { class: "plot" },
      Dom.html("figcaption", {}, this.#title, button), this.#canvas, this.#readout);
    this.#listen();
  }

  show(content) {
    this.#content = content;
    this.#yRange = null;
    this.#title.textContent = content.title;
    this.#canvas.setAttribute("aria-label", content.title);
    this.#draw();
  }

  #draw() {
    const { left, right, top, bottom } = LinePlot.AREA;
    const { x, series } = this.#content;
    // A response that vanishes, as an even harmonic may, has no place on a logarithmic axis.
    const positive = series.some(({ pieces }) => pieces.flat().some((point) => point[1] > 0));
    const y = { ...this.#content.y, log: this.#log && positive };

    const curves = series
      .map(({ label, pieces }, index) => ({ label, index, pieces: Curves.drawable(pieces, x, y) }))
      .filter(({ index }) => !this.#group.hidden.has(index));
    const everyX = series.flatMap(({ pieces }) => pieces.flat().map((point) => point[0]));
    const xRange = this.#group.xRange ?? Scales.fit(everyX.filter(Number.isFinite), false, 0);
    const heights = Curves.heightsWithin(curves.flatMap(({ pieces }) => pieces), xRange, y.log);
    const yRange = this.#yRange ?? Scales.fit(heights, y.log, 0.05);
    this.#xScale = Scales.create(x, xRange, [left, right], 75);
    this.#yScale = Scales.create(y, yRange, [bottom, top], 50);

    this.#visiblePoints = [];
    // A nested svg element clips to its box, and needs no page-wide id as a clip path would.
    const box = { x: left - 2, y: top - 2, width: right - left + 4, height: bottom - top + 4 };
    const clipped = Dom.svg("svg", { ...box, viewBox: Object.values(box).join(" ") },
      curves.map((curve) => this.#drawCurve(curve)));
    this.#drawing.replaceChildren(this.#drawAxes(), clipped);
    this.#clearOverlay();
  }

  #drawAxes() {
    const { left, right, top, bottom } = LinePlot.AREA;
    const xTicks = this.#xScale.ticks.map(({ value, label }) => {
      const x = this.#xScale.toPixel(value);
      return [Dom.svg("line", { x1: x, x2: x, y1: top, y2: bottom }),
        Dom.svg("text", { class: "x-tick", x, y: bottom + 17 }, label)];
    });
    const yTicks = this.#yScale.ticks.map(({ value, label }) => {
      const y = this.#yScale.toPixel(value);
      return [Dom.svg("line", { x1: left, x2: right, y1: y, y2: y }),
        Dom.svg("text", { class: "y-tick", x: left - 7, y: y + 4 }, label)];
    });
    const title = (text, transform) => Dom.svg("text", { class: "axis-title", transform }, text);
    return Dom.svg("g", { class: "axes" }, xTicks, yTicks,
      Dom.svg("path", { d: `M${left} ${top}V${bottom}H${right}` }),
      title(this.#xScale.title, `translate(${(left + right) / 2} ${bottom + 38})`),
      title(this.#yScale.title, `translate(13 ${(top + bottom) / 2}) rotate(-90)`));
  }

  #drawCurve({ label, index, pieces }) {
    const { left, right, top, bottom } = LinePlot.AREA;
    const stroke = LinePlot.#stroke(index);
    const placed = pieces.map((piece) => piece.map(([x, y]) => (
      { x, y, label, stroke, pixel: [this.#xScale.toPixel(x), this.#yScale.toPixel(y)] })));
    const visible = placed.flat().filter(({ pixel: [x, y] }) =>
      x > left - 1 && x < right + 1 && y > top - 1 && y < bottom + 1);
    this.#visiblePoints = this.#visiblePoints.concat(visible);

    // Dots show where the solutions are once there is room, and a lone solution has no line.
    const lone = placed.filter((piece) => piece.length === 1).flat();
    const dotted = visible.length <= 50 ? visible : lone;
    const place = ({ pixel }) => pixel.map((value) => value.toFixed(2)).join(" ");
    const line = placed.map((piece) => `M${piece.map(place).join("L")}`).join("");
    const dots = dotted.map((point) => `M${place(point)}h0`).join("");
    return [Dom.svg("path", { class: "curve", d: line, ...stroke }),
      Dom.svg("path", { class: "dots", d: dots, stroke: stroke.stroke })];
  }

  #listen() {
    const on = (type, handler) => this.#canvas.addEventListener(type, handler);
    on("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.#dragStart = this.#pixelOf(event);
      // Only a real pointer can be captured.
      if (event.isTrusted) this.#canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => {
      if (this.#dragStart) this.#showSelection(this.#pixelOf(event));
      else this.#showNearest(this.#pixelOf(event));
    });
    on("pointerup", (event) => {
      if (this.#dragStart) this.#zoomTo(this.#selection(this.#pixelOf(event)));
      this.#dragStart = null;
    });
    on("pointercancel", () => (this.#dragStart = null));
    on("pointerleave", () => this.#clearOverlay());
    on("dblclick", () => this.#setRanges(null, null));
  }

  #pixelOf({ clientX, clientY }) {
    const { left, right, top, bottom } = LinePlot.AREA;
    const toCanvas = this.#canvas.getScreenCTM().inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toCanvas);
    return [Math.min(Math.max(x, left), right), Math.min(Math.max(y, top), bottom)];
  }

  /** A flat drag selects the full height, and y then follows the curves. */
  #selection([x, y]) {
    const [startX, startY] = this.#dragStart;
    const flat = Math.abs(y - startY) < 20;
    const { top, bottom } = flat
      ? LinePlot.AREA : { top: Math.min(y, startY), bottom: Math.max(y, startY) };
    return { flat, top, bottom, left: Math.min(x, startX), right: Math.max(x, startX) };
  }

  #showSelection(pixel) {
    const { left, right, top, bottom } = this.#selection(pixel);
    this.#overlay.replaceChildren(Dom.svg("rect",
      { class: "selection", x: left, y: top, width: right - left, height: bottom - top }));
  }

  #zoomTo({ flat, left, right, top, bottom }) {
    this.#clearOverlay();
    const xRange = [left, right].map(this.#xScale.toValue);
    const yRange = flat ? null : [bottom, top].map(this.#yScale.toValue);
    const resolved = ([low, high]) => high - low > 1e-10 * Math.abs(high);
    if (right - left >= 3 && resolved(xRange) && (flat || resolved(yRange))) {
      this.#setRanges(xRange, yRange);
    }
  }

  #setRanges(xRange, yRange) {
    this.#group.xRange = xRange;
    for (const plot of this.#group.plots) {
      plot.#yRange = plot === this ? yRange : null;
      plot.#draw();
    }
  }

  #showNearest([x, y]) {
    let [nearest, reach] = [null, 60];
    for (const point of this.#visiblePoints) {
      const distance = Math.hypot(point.pixel[0] - x, point.pixel[1] - y);
      if (distance < reach) [nearest, reach] = [point, distance];
    }
    this.#clearOverlay();
    if (!nearest) return;
    const [cx, cy] = nearest.pixel;
    this.#overlay.append(
      Dom.svg("circle", { class: "marker", cx, cy, r: 4.5, stroke: nearest.stroke.stroke }));
    this.#readout.textContent = `${Numbers.quantity(nearest.y, this.#content.y.unit, 5)} at ` +
      `${Numbers.quantity(nearest.x, this.#content.x.unit, 7)} · ${nearest.label}`;
  }

  #clearOverlay() {
    this.#overlay.replaceChildren();
    this.#readout.textContent = "";
  }
}
