// The other analyses of a case that are drawn over a frequency sweep.
const Overlays = (() => {
  const BACKBONES = new Map([
    ["vprnm", { name: "VPRNM", dash: "none", shade: 0 }],
    ["peak", { name: "peak", dash: "2 3", shade: 1 }],
    ["epmc", { name: "EPMC", dash: "10 3 2 3", shade: 2 }],
  ]);
  const BACKBONE_COLOURS = [Colours.INK, "#b0135f", "#7a5c1e", Colours.GREY];
  const MODELS = new Map([["epmc_rom", "EPMC ROM"], ["vprnm_rom", "VPRNM ROM"]]);
  const MODEL_DASHES = ["7 4", "3 3", "12 4", "7 3 2 3"];
  /** A model shares the colour of the sweep, where plain dashes may already mean unstable. */
  const MODEL_DOTS = ["1.5 2.5", "12 3 1.5 3", "12 3 1.5 3 1.5 3", "1.5 6"];

  const span = (analysis) =>
    Scales.fit(Harmonics.column(analysis, "omega").values.filter(Number.isFinite), false, 0);

  function belongs(other, sweep) {
    // No backbone or reduced model runs along the level, or holds a subharmonic.
    if (Analyses.inLevel(sweep) || Harmonics.subharmonic(sweep) > 1) return false;
    if (other.rows === 0) return false;
    const isModel = MODELS.has(other.type) && sweep.type === "hbm";
    if (!isModel && !BACKBONES.has(other.type)) return false;
    const [[low, high], [otherLow, otherHigh]] = [span(sweep), span(other)];
    return Analyses.sameControl(other, sweep) && otherLow <= high && otherHigh >= low;
  }

  /** Each is an entry of the legend, with its `analysis`. */
  function of(sweep, analyses) {
    const dashes = Stability.isKnown(sweep) ? MODEL_DOTS : MODEL_DASHES;
    return analyses.filter((other) => belongs(other, sweep)).map((analysis, _, all) => {
      const { name, type } = analysis;
      const pick = (list, start, alike) =>
        list[(start + all.filter(alike).indexOf(analysis)) % list.length];
      const backbone = BACKBONES.get(type);
      const style = backbone
        ? { dash: backbone.dash,
          colour: pick(BACKBONE_COLOURS, backbone.shade, (other) => other.type === type) }
        : { dash: pick(dashes, 0, (other) => MODELS.has(other.type)), colour: Colours.GREY };
      const label = name === type ? name : `${name} (${backbone?.name ?? MODELS.get(type)})`;
      return { analysis, key: analysis, label, ...style };
    });
  }

  /** The series that an overlay adds to `chart`, over a sweep with these `levels`. */
  function series({ analysis, key, label, colour, dash }, chart, view, levels) {
    // A nonlinear mode is unforced, and says nothing of a sweep's phases or superharmonics.
    const found = (analysis.type !== "epmc" || chart === Charts.first) && chart.of(analysis, view);
    if (!found) return [];
    const frequencies = Charts.forcing.of(analysis, view).values;
    const trace = (pieces) => Analyses.trace(pieces, frequencies, found.values);
    if (!Analyses.isSweep(analysis)) {
      const pieces = trace(Analyses.piecesOf(analysis));
      return [{ label, colour, dash, keys: [key], stretches: "", pieces }];
    }
    const partnerOf = (own) => levels.find(({ value }) => Analyses.sameLevel(value, own.value));
    const all = Analyses.curvesOf(analysis);
    // Levels that the sweep lacks are clutter, unless the model has no others.
    return (all.some(partnerOf) ? all.filter(partnerOf) : all).map((own) => {
      const partner = partnerOf(own);
      return {
        label: `${label}, ${own.name}`, colour: partner?.colour ?? colour, dash,
        keys: [key, partner?.value], stretches: partner ? "y" : "", pieces: trace(own.pieces),
      };
    });
  }

  return { of, series };
})();
