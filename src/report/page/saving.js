// Saves a figure as SVG, PNG or CSV.
//
// A figure is { title, drawing, table, legend, remark, image }. `drawing` is its svg element in the page,
// `table` has the headings and then the rows, and each entry of `legend` is { label, sample }.
// `image` has the attributes of a bitmap that goes above the drawing.
const Saving = (() => {
  const STYLES = ["fill", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray",
    "stroke-linecap", "stroke-linejoin", "shape-rendering", "font-size", "text-anchor"];
  const FONT = "Helvetica, Arial, sans-serif";
  /** A drawing of 560 then has 2240 pixels, which is 300 to the inch across a page. */
  const PIXELS = 4;

  /** Outside the page no style sheet applies, so each element takes its style along. */
  function styledCopy(drawing) {
    const copy = drawing.cloneNode(true);
    const copies = copy.querySelectorAll("*");
    drawing.querySelectorAll("*").forEach((node, index) => {
      const style = getComputedStyle(node);
      for (const name of STYLES) copies[index].setAttribute(name, style.getPropertyValue(name));
    });
    for (const node of copy.querySelectorAll(".picked, .marker, .cursor")) node.remove();
    return [...copy.children];
  }

  /** Lays the entries in lines from `top`. Gives their elements, and where they end. */
  function legendOf(entries, width, top) {
    const ruler = Dom.html("canvas").getContext("2d");
    ruler.font = `12px ${FONT}`;
    let [x, y] = [width, top - 18];
    const elements = entries.map(({ label, sample }) => {
      const length = 50 + ruler.measureText(label).width;
      if (x + length > width) [x, y] = [70, y + 18];
      const entry = Dom.svg("g", { transform: `translate(${x} ${y})`, fill: "none", "stroke-width": 2 },
        sample, Dom.svg("text", { x: 35, y: 11, fill: Colours.INK, "font-size": 12 }, label));
      x += length;
      return entry;
    });
    return [elements, y + 18];
  }

  function picture({ title, drawing, legend = [], remark, image }) {
    const { width, height: own } = drawing.viewBox.baseVal;
    const top = 26 + (image?.height ?? 0);
    const [entries, end] = legendOf(legend, width, top + own + 4);
    const height = end + (remark ? 22 : 4);
    const text = (y, size, words) => Dom.svg("text",
      { x: width / 2, y, "text-anchor": "middle", "font-size": size, fill: Colours.INK }, words);
    const svg = Dom.svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
      Dom.svg("rect", { width, height, fill: "white" }), text(18, Math.min(14, 1000 / title.length), title),
      image && Dom.svg("image", { y: 26, ...image }),
      Dom.svg("g", { transform: `translate(0 ${top})` }, styledCopy(drawing)), entries,
      remark && text(end + 13, 11, remark));
    // XML has no place for most control characters.
    const source = new XMLSerializer().serializeToString(svg).replace(/[\0-\x08\v\f\x0e-\x1f]/g, " ");
    return { width, height, source };
  }

  /** A spreadsheet would take text that starts with one of these signs for a formula. */
  function field(cell) {
    if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
    const text = (/^\s*[=+@-]/.test(cell) ? "'" : "") + cell.replace(/[\r\n\0]/g, " ");
    return /[",;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  const FORMATS = {
    svg: (figure) => new Blob([picture(figure).source], { type: "image/svg+xml" }),
    async png(figure) {
      const { width, height, source } = picture(figure);
      const image = Dom.html("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}` });
      await image.decode();
      const canvas = Dom.html("canvas", { width: PIXELS * width, height: PIXELS * height });
      canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
      return new Promise((resolve) => canvas.toBlob(resolve));
    },
    // Without the byte order mark, Excel would misread units such as m².
    csv: ({ table }) => new Blob(["\ufeff", ...table.map((cells) => `${cells.map(field).join()}\n`)],
      { type: "text/csv" }),
  };

  async function save(figure, format) {
    const name = figure.title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 80);
    const href = URL.createObjectURL(await FORMATS[format](figure));
    Dom.html("a", { href, download: `${name ?? "figure"}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** `figureNow` gives the figure as it is shown when a button is pressed. */
  const buttons = (figureNow) => Dom.html("div", { class: "save" },
    Object.keys(FORMATS).map((format) => {
      const name = format.toUpperCase();
      const button = Dom.html("input", { type: "button", value: name, title: `Save as ${name}` });
      button.addEventListener("click", () => save(figureNow(), format).catch(reportError));
      return button;
    }));

  return { buttons };
})();
