// The moving structure of a few rows of an analysis, as report/structure.hpp gives it.
const Structure = (() => {
  const { html } = Dom;
  const [WIDTH, HEIGHT] = [560, 300];
  const PERIOD_SHOWN = 2400;  // [ms]
  /** The largest motion is drawn as this share of the structure's size. */
  const SWAY = 0.04;

  function labelOf(analysis, row, { analyses }) {
    if (analysis.type !== "modes") {
      const unit = Analyses.frequencyUnit(analysis, analyses);
      return `${Solution.label(analysis, row, unit)} (row ${row + 1})`;
    }
    const [mode, , frequency] = analysis.columns;
    const wave = analysis.attributes.sectors ? ` of nodal diameter ${diameterOf(analysis, row)}` : "";
    return `mode ${mode.values[row]}${wave}, ${Numbers.quantity(frequency.values[row], "Hz", 4)}`;
  }

  const diameterOf = ({ type, attributes, columns }, row) => (attributes.sectors && type === "modes"
    ? columns.at(-1).values[row] : Number(attributes.nodal_diameter ?? 0));

  /** At a phase of the period [rad], about the mean. */
  function displacements(waves, phase, factor = 1) {
    const sum = new Float64Array(waves[0].cosine.length);
    for (const { order, cosine, sine } of waves) {
      const [inPhase, across] = [factor * Math.cos(order * phase), factor * Math.sin(order * phase)];
      for (let at = 0; at < sum.length; ++at) sum[at] += inPhase * cosine[at] + across * sine[at];
    }
    return sum;
  }

  /** For each node its largest displacement in a period, and the phase of the largest of all. */
  function peaksOf(waves) {
    const peaks = Array(waves[0].cosine.length / 3).fill(0);
    let [largest, crest] = [0, 0];
    for (let step = 0; step < 96; ++step) {
      const now = displacements(waves, (step * Math.PI) / 48);
      peaks.forEach((peak, node) => {
        const size = Math.sqrt(now[3 * node] ** 2 + now[3 * node + 1] ** 2 + now[3 * node + 2] ** 2);
        peaks[node] = Math.max(peak, size);
        if (size > largest) [largest, crest] = [size, (step * Math.PI) / 48];
      });
    }
    return { peaks, largest, crest };
  }

  /** What a motion can be coloured by. A mode has no size, so its values are shares of the largest. */
  function fieldsOf(analysis, motion, peaks, { unit, elements }) {
    const ofNodes = (title, own, values) => {
      if (analysis.type !== "modes") return { title, unit: Numbers.shortUnit(own), atNodes: values };
      const [, largest] = MeshMap.range(values);
      return { title: `${title}, share of the largest`, unit: "",
        atNodes: values.map((value) => value / largest) };
    };
    const stress = unpack(motion.stress.values);
    return [
      stress.some((value) => value > 0) &&
        ofNodes("Alternating von Mises stress", motion.stress.unit, stress),
      motion.slip && elements.some(Boolean) &&
        { title: "Slip amplitude", unit: motion.slip.unit, atElements: unpack(motion.slip.values) },
      ofNodes("Peak displacement", unit, peaks),
    ].filter(Boolean);
  }

  /** A row for each node, or for each contact element at its centre. Only the first sector is there. */
  function tableOf({ nodes, faces, elements, unit }, { title, unit: own, atNodes, atElements }) {
    const headings = [...[..."xyz"].map((name) => Numbers.titled(name, unit)), Numbers.titled(title, own)];
    const centre = (face, axis) => faces.slice(4 * face, 4 * face + 4)
      .reduce((sum, number) => sum + nodes[3 * (number - 1) + axis] / 4, 0);
    return [headings, ...(atNodes?.map((value, node) => [...nodes.slice(3 * node, 3 * node + 3), value]) ??
      elements.flatMap((element, face) =>
        (element ? [[...[0, 1, 2].map((axis) => centre(face, axis)), atElements[element - 1]]] : [])))];
  }

  function viewer(analysis, results, motions) {
    const [xs, ys, zs] = results.structure.nodes.map(unpack);
    const surface = { ...results.structure, nodes: xs.flatMap((x, node) => [x, ys[node], zs[node]]) };
    const canvas = html("canvas", { width: 3 * WIDTH, height: 3 * HEIGHT, role: "img" });
    const scene = new Scene(surface, canvas);
    const bar = Dom.svg("g", { class: "axes colour-bar" });
    const [caption, remark, fieldChoice] = [html("span"), html("div", { class: "footer" }), html("span")];
    const labels = motions.map(({ row }) => labelOf(analysis, row, results));
    const view = { index: 0, field: 0, phase: 0, playing: false };
    let move, field;

    function update(change) {
      Object.assign(view, change);
      const motion = motions[view.index];
      const waves = motion.waves
        .map(({ order, cosine, sine }) => ({ order, cosine: unpack(cosine), sine: unpack(sine) }));
      const { peaks, largest, crest } = peaksOf(waves);
      const factor = Number(((SWAY * scene.size) / (largest || 1)).toPrecision(2));
      const lag = (2 * Math.PI * diameterOf(analysis, motion.row)) / (surface.wheel?.[0] ?? 1);
      move = () => scene.move((sector) => displacements(waves, view.phase - sector * lag, factor));
      if (!view.playing) view.phase = crest;

      const fields = fieldsOf(analysis, motion, peaks, surface);
      field = fields[view.field] ?? fields[0];
      fieldChoice.replaceChildren(Dom.choice("Colour", fields.map(({ title }) => title),
        fields.indexOf(field), (index) => update({ field: index })));
      const range = MeshMap.range(field.atNodes ?? field.atElements);
      scene.colour({ ...field, range });
      bar.replaceChildren(...drawColourBar(field, range, 4));
      caption.textContent = `${analysis.name}: ${labels[view.index]}`;
      canvas.setAttribute("aria-label", `${field.title}, ${labels[view.index]}`);
      remark.textContent = analysis.type === "modes" ? "" :
        `The motion about the mean is drawn ${Numbers.format(factor)} times as large, with ` +
        `harmonic${waves.length > 1 ? "s" : ""} ${waves.map(({ order }) => order).join(", ")}.`;
      move();
    }

    let frame;
    const play = Dom.toggle({ class: "play" }, "Play", false, (playing) => {
      view.playing = playing;
      play.textContent = playing ? "Pause" : "Play";
      cancelAnimationFrame(frame);
      const [start, from] = [performance.now(), view.phase];
      const step = () => {
        view.phase = from + (2 * Math.PI * (performance.now() - start)) / PERIOD_SHOWN;
        move();
        frame = requestAnimationFrame(step);
      };
      if (playing) step();
    });

    const key = Dom.svg("svg", { viewBox: `0 0 ${WIDTH} 56` }, bar);
    const saving = Saving.buttons(() => ({
      title: caption.textContent, remark: remark.textContent, drawing: key, table: tableOf(surface, field),
      image: { href: canvas.toDataURL(), width: WIDTH, height: HEIGHT },
    }));
    const motionChoice = Dom.choice("Motion", labels, 0, (index) => update({ index }));
    update({});
    Solution.follow(analysis, motions.map(({ row }) => row), motionChoice, (index) => update({ index }));
    return [
      Controls.bar(play, motionChoice, fieldChoice),
      html("figure", { class: "scene" }, html("figcaption", {}, caption), canvas, key, remark, saving),
    ];
  }

  function ofAnalysis(analysis, results) {
    const motions = results.structure?.analyses[results.analyses.indexOf(analysis)];
    if (!motions?.length) return null;
    const lack = typeof THREE === "undefined" ? "This overtone was built without three.js."
      : !Scene.renderer() && "This browser has no WebGL.";
    return html("div", { class: "structure" }, html("h3", {}, "The moving structure"),
      Dom.note(lack || "Drag to turn it; the mouse wheel then zooms.",
        " For ParaView, overtone export writes any row."),
      !lack && viewer(analysis, results, motions));
  }

  return { ofAnalysis };
})();
