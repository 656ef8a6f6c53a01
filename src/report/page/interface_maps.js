// The maps on the interface meshes: of the prestress, and of the rows of an analysis.
const InterfaceMaps = (() => {
  const TITLES = {
    prestress_pressure: "Pressure under the preload",
    pressure: "Mean pressure",
    slip: "Tangential motion, harmonic 1",
    dissipation: "Dissipation in a cycle",
    element_excitation: "Excitation by each element",
  };

  /** A map of one field on each mesh. `show` takes [mesh][element], and the values to scale to. */
  function mapsOf({ name, unit }, meshes) {
    const maps = meshes.map((mesh) => new MeshMap(mesh));
    const quantity = { title: TITLES[name], unit: Numbers.shortUnit(unit) };
    return {
      elements: maps.map(({ element }) => element),
      show(values, scaleTo) {
        const range = MeshMap.range(scaleTo.flat(2));
        maps.forEach((map, index) => map.show({
          title: [quantity.title, meshes[index].name].filter(Boolean).join(": "),
          quantity, range, values: values[index],
        }));
      },
    };
  }

  function ofModel(results) {
    const { meshes, model = [] } = results.interface ?? {};
    const figures = model.map((field) => {
      const maps = mapsOf(field, meshes);
      const values = field.values.map(unpack);
      maps.show(values, values);
      return maps.elements;
    });
    return figures.length > 0 && Dom.html("section", { id: "interface" },
      Dom.html("h2", {}, "Interface"), Dom.html("div", { class: "plots" }, figures));
  }

  function rowLabels(analysis, { rows, first }, analyses) {
    const frequencyUnit = Analyses.frequencyUnit(analysis, analyses);
    return rows.map((row) => `${Solution.label(analysis, row, frequencyUnit)} (row ${row + 1}` +
      `${row === first && Analyses.isSweep(analysis) ? ", peak" : ""})`);
  }

  function ofAnalysis(analysis, results) {
    const kept = results.interface?.analyses[results.analyses.indexOf(analysis)];
    if (!kept) return null;
    const maps = kept.fields.map((field) => mapsOf(field, results.interface.meshes));
    const view = { index: kept.rows.indexOf(kept.first), shared: false };
    const update = (change) => {
      Object.assign(view, change);
      kept.fields.forEach(({ values }, field) => {
        const own = values[view.index].map(unpack);
        maps[field].show(own,
          view.shared ? values.flat().map(([least, range]) => [least, least + range]) : own);
      });
    };
    const solution = Dom.choice("Solution", rowLabels(analysis, kept, results.analyses), view.index,
      (index) => update({ index }));
    update({});
    Solution.follow(analysis, kept.rows, solution, (index) => update({ index }));

    return Dom.html("div", { class: "maps" },
      Dom.html("h3", {}, "On the interface"),
      kept.rows.length < analysis.rows && Dom.note(
        `This page holds ${kept.rows.length} of the ${analysis.rows} rows; results.h5 has all.`),
      Controls.bar(solution,
        Dom.choice("Colour scale", ["Of this solution", "Of all solutions listed"], 0,
          (index) => update({ shared: index === 1 }))),
      Dom.html("div", { class: "plots" }, maps.map(({ elements }) => elements)));
  }

  return { ofModel, ofAnalysis };
})();
