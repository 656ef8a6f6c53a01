// An SVG line plot. It knows nothing of analyses.
//
//   const plot = new LinePlot({ logToggle: true });
//   plot.show({ title, x: axis, y: axis, series: [{ label, pieces: [[[x, y], ...], ...] }] });
//
// An axis is { title, unit }, and x may be `log`. An angle adds its `period`, and `divisions`:
// ascending tick steps. An axis of counts is `whole`, and may have `names` for 1, 2, and so on.
// A y axis with `zero` always shows that line, and one with a `limit` shows a line at that value.
// An axis may set its opening `range`, and x a `margin`: the share to spare at each end.
//
// A series may have a `colour`, a `dash`, an `opacity`, and `keys`, any of which hides it (by
// default its label). `stretches` names the axes that grow to show it:
// "xy" (the default), "y" or "".
//
// If its points are [x, y, row], a series may be `pickable`, and may have `annotations`:
// { style(fromRow, toRow), symbol(row), text(row), meanings(row) }. The last gives entries of a key.
class LinePlot {
  static WIDTH = 560;
  static HEIGHT = 330;
  static AREA = { left: 78, right: 544, top: 8, bottom: 286 };
  static #LEAST_DRAG = 3;

  /** Plots in a group share their cursor, range of x and hidden series. `onPick` gets a clicked row. */
  static group() {
    return { plots: [], xRange: null, hidden: new Set(), picked: null, onPick: null };
  }

  /** Rings a row of the pickable series, in every plot of the group. */
  static highlight(group, row) {
    group.picked = row;
    for (const plot of group.plots) plot.#drawPicked();
  }

  /** The element of a plot whose content never changes. `options` are the constructor's. */
  static figure(content, options) {
    const plot = new LinePlot(options);
    plot.show(content);
    return plot.element;
  }

  static #stroke({ colour, dash = "none", opacity = 1 }) {
    return { stroke: colour, "stroke-dasharray": dash, "stroke-opacity": opacity };
  }

  static #sample(style) {
    return Dom.svg("svg", { width: 30, height: 14 }, Dom.svg("path", style.symbol
      ? { class: "symbols", d: `M15 7${style.symbol}`, stroke: style.colour }
      : { d: "M1 7H29", ...LinePlot.#stroke(style) }));
  }

  /** A legend that only explains. An entry with a `symbol` shows that in place of a line. */
  static key(title, entries) {
    return Dom.html("div", { class: "legend key" }, Dom.html("span", {}, title),
      entries.map((entry) => Dom.html("div", {}, LinePlot.#sample(entry), entry.label)));
  }

  /** Each entry is { label, colour, dash, key }. A click hides or shows the series with its key. */
  static legend(group, title, entries) {
    const button = ({ label, key = label, ...style }) =>
      Dom.toggle({}, [LinePlot.#sample(style), label], !group.hidden.has(key), (shown) => {
        group.hidden[shown ? "delete" : "add"](key);
        for (const plot of group.plots) plot.#draw();
      });
    return Dom.html("div", { class: "legend" },
      title && Dom.html("span", {}, title), entries.map(button));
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
  #footer = Dom.html("div", { class: "footer" });
  #drawing = Dom.svg("g");
  #picked = Dom.svg("g");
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
    this.#canvas.append(this.#drawing, this.#picked, this.#overlay);
    this.element = Dom.html("figure", { class: "plot" },
      Dom.html("figcaption", {}, this.#title, button), this.#canvas, this.#footer,
      this.#readout, Saving.buttons(() => this.#figure()));
    this.#listen();
  }

  /** With `legend` the plot lists its own series. `remark` is a line of text below it. */
  show(content) {
    const series = content.series.map((each, index, { length }) =>
      ({ colour: Colours.series(index, length), keys: [each.label], stretches: "xy", ...each }));
    this.#content = { ...content, series };
    this.#yRange = null;
    this.#title.textContent = content.title;
    this.#canvas.setAttribute("aria-label", content.title);
    this.#footer.replaceChildren(
      content.legend ? LinePlot.legend(this.#group, "", series) : "", content.remark ?? "");
    this.#draw();
  }

  #shownSeries() {
    return this.#content.series
      .filter(({ keys }) => !keys.some((key) => this.#group.hidden.has(key)));
  }

  /** For Saving. The table has every point of the series that are shown, whatever the zoom. */
  #figure() {
    const { title, x, y, remark } = this.#content;
    const series = this.#shownSeries();
    const rows = series.flatMap(({ label, pieces, annotations }) => pieces.flatMap((piece, index) =>
      piece.map(([across, up, row]) =>
        [label, index + 1, row + 1, across, up, annotations?.text(row) ?? ""])));
    const headings = ["Series", "Piece", "Row", Numbers.titled(x.title, x.unit),
      Numbers.titled(y.title, y.unit), "Remark"];
    // The styles and symbols of single rows are explained too, where they are in sight.
    const marks = new Map(this.#visiblePoints.flatMap(({ row, series: { annotations } }) =>
      annotations?.meanings?.(row) ?? []).map((mark) => [mark.label, { ...mark, colour: Colours.INK }]));
    const legend = [...new Map(series.map((each) => [each.label, each])).values(), ...marks.values()]
      .map((style) => ({ label: style.label, sample: LinePlot.#sample(style).firstChild }));
    return { title, remark, legend, drawing: this.#canvas, table: [headings, ...rows] };
  }

  #draw() {
    const { left, right, top, bottom } = LinePlot.AREA;
    const { series } = this.#content;
    const piecesOf = (list, axis) =>
      list.filter(({ stretches }) => stretches.includes(axis)).flatMap(({ pieces }) => pieces);
    // A response that vanishes, as an even harmonic may, has no place on a logarithmic axis.
    const positive = (side) => piecesOf(series, "x").flat().some((point) => point[side] > 0);
    const x = { ...this.#content.x, log: this.#content.x.log && positive(0) };
    const y = { ...this.#content.y, log: this.#log && positive(1) };

    const curves = this.#shownSeries()
      .map((each) => ({ ...each, pieces: Curves.drawable(each.pieces, x, y) }));
    const everyX = piecesOf(series, "x").flat().map((point) => point[0])
      .filter((value) => Number.isFinite(value) && (!x.log || value > 0));
    const xRange = this.#group.xRange ?? x.range ??
      Scales.fit(everyX, x.log, x.margin ?? (x.whole ? 0.08 : 0));
    // With all else hidden, the overlays set the range.
    const leading = piecesOf(curves, "y");
    const heights = [...Curves.heightsWithin(
      leading.length > 0 ? leading : piecesOf(curves, ""), xRange, y.log)];
    if (y.zero && !y.log) heights.push(0);
    if (y.limit) heights.push(y.limit);
    const yRange = this.#yRange ?? y.range ?? Scales.fit(heights, y.log, 0.05);
    this.#xScale = Scales.create(x, xRange, [left, right], 75);
    this.#yScale = Scales.create(y, yRange, [bottom, top], 50);

    this.#visiblePoints = [];
    // A nested svg element clips to its box, and needs no page-wide id as a clip path would.
    const box = { x: left - 2, y: top - 2, width: right - left + 4, height: bottom - top + 4 };
    const clipped = Dom.svg("svg", { ...box, viewBox: Object.values(box).join(" ") },
      y.limit && Dom.svg("path",
        { class: "limit", d: `M${left} ${this.#yScale.toPixel(y.limit)}H${right}` }),
      curves.map((curve) => this.#drawCurve(curve)));
    const axes = drawAxes(LinePlot.AREA, this.#xScale, this.#yScale, y.zero);
    this.#drawing.replaceChildren(axes, clipped);
    this.#drawPicked();
    this.#clearOverlay();
  }

  #drawPicked() {
    this.#picked.replaceChildren(...this.#visiblePoints
      .filter(({ series, row }) => series.pickable && row === this.#group.picked)
      .map(({ pixel: [cx, cy] }) => Dom.svg("circle", { class: "picked", cx, cy, r: 8 })));
  }

  #drawCurve(series) {
    const { pieces, colour, annotations } = series;
    const { left, right, top, bottom } = LinePlot.AREA;
    const placed = pieces.map((piece) => piece.map(([x, y, row]) => (
      { x, y, row, series, pixel: [this.#xScale.toPixel(x), this.#yScale.toPixel(y)] })));
    const visible = placed.flat().filter(({ pixel: [x, y] }) =>
      x > left - 1 && x < right + 1 && y > top - 1 && y < bottom + 1);
    this.#visiblePoints = this.#visiblePoints.concat(visible);

    // Dots show where the solutions are once there is room, and a lone solution has no line.
    const lone = placed.filter((piece) => piece.length === 1).flat();
    const dotted = visible.length <= 50 ? visible : lone;
    const place = ({ pixel }) => pixel.map((value) => value.toFixed(2)).join(" ");
    const styles = Curves.byStyle(placed, (from, to) => annotations?.style(from.row, to.row));
    const lines = [...(styles.size > 0 ? styles : [[undefined, []]])].map(([style, runs]) =>
      Dom.svg("path", {
        class: "curve", ...LinePlot.#stroke({ ...series, ...style }),
        d: runs.map((run) => `M${run.map(place).join("L")}`).join(""),
      }));
    const dots = dotted.map((point) => `M${place(point)}h0`).join("");
    const symbols = visible.filter(({ row }) => annotations?.symbol(row))
      .map((point) => `M${place(point)}${annotations.symbol(point.row)}`).join("");
    return [lines, Dom.svg("path", { class: "dots", d: dots, stroke: colour }),
      symbols && Dom.svg("path", { class: "symbols", d: symbols, stroke: colour })];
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
      else this.#showCursor(this.#nearest(this.#pixelOf(event), this.#visiblePoints));
    });
    on("pointerup", (event) => {
      if (this.#dragStart) this.#release(this.#pixelOf(event));
      this.#dragStart = null;
    });
    on("pointercancel", () => (this.#dragStart = null));
    on("pointerleave", () => this.#showCursor(null));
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

  /** A press that hardly moved is a click. */
  #release(pixel) {
    const selection = this.#selection(pixel);
    this.#zoomTo(selection);
    if (!selection.flat || selection.right - selection.left >= LinePlot.#LEAST_DRAG) return;
    const pickable = this.#visiblePoints.filter(({ series }) => series.pickable);
    const nearest = this.#nearest(pixel, pickable);
    if (nearest) this.#group.onPick?.(nearest.row);
  }

  #zoomTo({ flat, left, right, top, bottom }) {
    this.#clearOverlay();
    const xRange = [left, right].map(this.#xScale.toValue);
    const yRange = flat ? null : [bottom, top].map(this.#yScale.toValue);
    const resolved = ([low, high]) => high - low > 1e-10 * Math.abs(high);
    if (right - left >= LinePlot.#LEAST_DRAG && resolved(xRange) && (flat || resolved(yRange))) {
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

  #nearest([x, y], points) {
    let [nearest, reach] = [null, 60];
    for (const point of points) {
      const distance = Math.hypot(point.pixel[0] - x, point.pixel[1] - y);
      if (distance < reach) [nearest, reach] = [point, distance];
    }
    return nearest;
  }

  /** The other plots of the group mark the same row of the same series. */
  #showCursor(point) {
    const isSame = ({ row, series }) =>
      row !== undefined && row === point?.row && series.label === point.series.label;
    for (const plot of this.#group.plots) {
      plot.#mark(plot === this ? point : plot.#visiblePoints.find(isSame));
    }
  }

  #mark(nearest) {
    this.#clearOverlay();
    if (!nearest) return;
    const { label, colour, annotations } = nearest.series;
    const [cx, cy] = nearest.pixel;
    const { top, bottom } = LinePlot.AREA;
    this.#overlay.append(Dom.svg("path", { class: "cursor", d: `M${cx} ${top}V${bottom}` }),
      Dom.svg("circle", { class: "marker", cx, cy, r: 4.5, stroke: colour }));
    const { names, unit } = this.#content.x;
    this.#readout.textContent = `${Numbers.quantity(nearest.y, this.#content.y.unit, 5)} at ` +
      `${names?.[nearest.x - 1] ?? Numbers.quantity(nearest.x, unit, 7)} · ` +
      [label, annotations?.text(nearest.row)].filter(Boolean).join(", ");
  }

  #clearOverlay() {
    this.#overlay.replaceChildren();
    this.#readout.textContent = "";
  }
}
