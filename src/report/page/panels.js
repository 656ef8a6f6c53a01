// A grid of plots that zoom together and follow the reader's choices.
//
// A panel has LinePlot's options, and `contentOf(panel)` gives what it shows under the choices in
// `view`, or nothing to hide it. `update` takes the choices that changed. Panels that name a
// `zoom` have another x axis, and zoom only with those that name the same.
function createPanels(panels, view, contentOf, onUpdate = () => {}) {
  const group = LinePlot.group();
  const groups = new Map([[undefined, group]]);
  const plots = new Map();
  const element = Dom.html("div", { class: "plots" });
  let xAxes = "";

  function update(change = {}) {
    Object.assign(view, change);
    const shown = panels.map((panel) => [panel, contentOf(panel)]).filter(([, content]) => content);
    // A zoom means nothing on another x axis.
    const before = xAxes;
    xAxes = JSON.stringify(shown[0]?.[1].x);
    if (xAxes !== before) group.xRange = null;
    for (const [panel, content] of shown) {
      if (!groups.has(panel.zoom)) groups.set(panel.zoom, { ...group, xRange: null });
      if (!plots.has(panel)) {
        plots.set(panel, new LinePlot({ ...panel, group: groups.get(panel.zoom) }));
      }
      plots.get(panel).show(content);
    }
    element.replaceChildren(...shown.map(([panel]) => plots.get(panel).element));
    onUpdate();
  }

  update();
  return { group, element, update };
}
