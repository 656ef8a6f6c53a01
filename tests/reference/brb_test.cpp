// The built Brake-Reuss beam against the backbones of Porter and Brake, Mech. Syst. Signal Process.
// 192 (2023) 110210.
#include <fmt/ranges.h>
#include <algorithm>

#include "reference/reference.hpp"

namespace overtone::test {
namespace {

class Brb : public Reference {
 protected:
  /// One list of a published file, whose lines read "key : [a,b,c]".
  static std::vector<double> published(const std::string& file, const std::string& key) {
    std::string text = read_text(path("brb/" + file));
    std::ranges::replace(text, ',', ' ');
    std::istringstream numbers(text.substr(text.find('[', text.find(key)) + 1));
    return {std::istream_iterator<double>(numbers), {}};
  }

  static void compare(const std::string& file, const std::vector<double>& hertz,
                      std::vector<std::string> overrides) {
    const std::vector<double> q = published(file, "modal_amplitude");
    const std::vector<double> zeta = published(file, "damping_factor");
    overrides.push_back(fmt::format("forces.joint.asperities.fractions={}:normzinterp", surface()));
    overrides.push_back(fmt::format("forces.joint.asperities.probability={}:pzinterp", surface()));
    overrides.push_back(fmt::format("analysis.bending1.q=[{}, {}]", q.front(), q.back()));
    const Results results = run_file(shipped_case("brb"), overrides);

    const std::vector<double>& modes = results.analysis("modes").column("frequency_hz");
    fmt::print("{:.2f}\n", fmt::join(modes, " "));
    const std::array bending = {0, 2, 4};
    for (std::size_t i = 0; i < 3; ++i) EXPECT_NEAR(modes[bending[i]], hertz[i], 0.03 * hertz[i]);
    ASSERT_GT(results.analyses.back().rows(), 1U);
    const AnalysisResult expected{file, "", {}, {}, {}, {{"q", "", q}, {"zeta", "", zeta}}};
    // The published model has another mesh. docs/validation.md reports 3.6% and 5.6%.
    EXPECT_LT(gap(finished(results), expected, "q", "zeta", true), 0.07);
  }

  static std::string surface() { return path("brb/brb_surface_data.mat").string(); }
};

TEST_F(Brb, WithAFlatInterface) {
  compare("brb_epmc_flat.yaml", {168.5026, 580.4082, 1177.6498}, {});
}

TEST_F(Brb, WithTheMeasuredGap) {
  compare("brb_epmc_meso.yaml", {180.6293, 595.2815, 1199.9013},
          {fmt::format(
              "forces.joint.interface={{gap.table='{}:mesoscale_xygap', gap_datum='touching'}}",
              surface())});
}

}  // namespace
}  // namespace overtone::test
