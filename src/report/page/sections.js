// What each type of analysis shows. A section is a function of (analysis, results) that returns
// elements, and is called only if the analysis has rows.
const sectionFor = (() => {
  const tableSection = (analysis) => Tables.plain(analysis.columns);

  const SECTIONS = new Map([
    ["modes", modesSection],
    ["hbm", sweepSection],
    ["epmc_rom", sweepSection],
    ["vprnm_rom", sweepSection],
    ["epmc", backboneSection],
    ["qsma", backboneSection],
    ["transient", transientSection],
    ["vprnm", trackingSection],
    ["peak", trackingSection],
    ["folds", foldsSection],
    ["excitation", excitationSection],
    ["measured", Measured.section],
  ]);

  return (type) => SECTIONS.get(type) ?? tableSection;
})();
