// What comes back from synthetic surfaces.
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "measure/surface/ellipsoid.hpp"
#include "measure/surface/median.hpp"
#include "measure/surface/plane_fit.hpp"
#include "measure/surface/statistics.hpp"
#include "measure/surface/survey.hpp"
#include "support/scratch.hpp"
#include "support/synthetic_surface.hpp"

namespace overtone::test {
namespace {

using std::numbers::pi;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

surface::HeightMap map_of(const SyntheticSurface& scan) {
  const SurfaceDesign& design = scan.design();
  surface::HeightMap map{{design.columns, scan.x(0), design.spacing},
                         {design.rows, scan.y(0), design.spacing}};
  for_each_point(map, [&](int i, int j, std::size_t) { map.z.push_back(scan.height(i, j)); });
  return map;
}

Surface survey_of(surface::HeightMap map, std::optional<double> cutoff = {}) {
  surface::Survey survey;
  survey.add(std::move(map), {.cutoff = cutoff, .asperities = surface::AsperitySettings()});
  Surface result;
  std::move(survey).finish(result);
  return result;
}

/// The largest error over the range of the truth. Levelling leaves a plane open, so none counts.
double gap_error(const SurfaceMap& gap, const std::function<double(double, double)>& truth) {
  std::vector<surface::Point> errors;
  std::vector<double> truths;
  surface::PlaneFit tilt;
  for (std::size_t k = 0; k < gap.values.size(); ++k) {
    if (std::isnan(gap.values[k])) continue;
    const double x = gap.x[k % gap.x.size()];
    const double y = gap.y[k / gap.x.size()];
    truths.push_back(truth(x, y));
    errors.push_back({x, y, gap.values[k] - truths.back()});
    tilt.add(x, y, errors.back().z);
  }
  EXPECT_GT(errors.size(), gap.values.size() / 2);
  const surface::Plane plane = tilt.solve(0.0);
  double largest = 0.0;
  for (const auto& [x, y, error] : errors)
    largest = std::max(largest, std::abs(error - plane.at(x, y)));
  return largest / (std::ranges::max(truths) - std::ranges::min(truths));
}

/// The design's radii are the medians of its ellipsoids, and a pair has half of them.
void expect_asperities(const Surface& found, const SurfaceDesign& design,
                       const std::string& label) {
  ASSERT_TRUE(found.contact) << label;
  const std::array ratios = {found.contact->large_radius / (0.5 * design.large_radius),
                             found.contact->small_radius / (0.5 * design.small_radius),
                             found.contact->density * design.pitch * design.pitch};
  fmt::print("{}: R', R'' and density over their true values: {:.4f}\n", label,
             fmt::join(ratios, ", "));
  EXPECT_THAT(ratios, testing::Each(testing::DoubleNear(1.0, 0.05))) << label;
}

TEST(SyntheticSurface, TwoFacesGiveBackTheirEllipsoidsAndTheirGapWithDefaultSettings) {
  // Neither is symmetric, so that a wrong flip would show.
  const auto lower = [](double x, double y) {
    return 12e-6 * std::cos(2 * pi * (x - 1e-3) / 16e-3) +
           4e-6 * std::sin(2 * pi * y / 14e-3 + 0.5);
  };
  const auto upper = [](double x, double y) {
    return -0.3 * x * x + 0.25 * x * y + 30.0 * x * x * x;
  };
  const SurfaceDesign first{.columns = 800,
                            .rows = 500,
                            .waviness = lower,
                            .holes = {{{-3e-3, 0.5e-3, 1e-3}, {2.5e-3, 0.0, 0.8e-3}}}};
  const SurfaceDesign second{.columns = 800,
                             .rows = 500,
                             .waviness = upper,
                             .holes = {{{3e-3, 0.5e-3, 1e-3}, {-2.5e-3, 0.0, 0.8e-3}}},
                             .mounting = {-40e-6, -3e-3, 0.5e-3},
                             .seed = 2};
  const Scratch scratch;
  SyntheticSurface(first).write_grid(scratch / "lower.csv");
  SyntheticSurface(second).write_list(scratch / "upper.csv");
  const auto path = scratch.write("case.toml", R"([surface]
faces = [{ file = "lower.csv", height_unit = "um", lateral_unit = "um", spacing = 16 }, { file = "upper.csv" }]
flip = "x")");
  const Surface found = process_surface({path});

  EXPECT_THAT(found.warnings, IsEmpty());
  expect_asperities(found, first, "two faces");
  const auto truth = [&](double x, double y) { return -lower(x, y) - upper(-x, y); };
  const double error = gap_error(*found.gap, truth);
  fmt::print("largest error of the gap over its range: {:.4f}\n", error);
  EXPECT_LT(error, 0.02);
  EXPECT_THAT(found.gap->values, Contains(0.0));
  EXPECT_THAT(found.gap->values, testing::Not(Contains(testing::Lt(0.0))));
  EXPECT_NEAR(found.scans[0].noise, first.noise, 0.3 * first.noise);  // The caps' rims add to it.
  EXPECT_GT(gap_error(*process_surface({path, {"surface.flip=y"}}).gap, truth), 0.05);
}

TEST(SyntheticSurface, AsperitiesOfOtherKindsComeBackWithinFivePercent) {
  const std::vector<std::pair<std::string, SurfaceDesign>> kinds = {
      {"no noise", {.noise = 0.0, .dropouts = 0.0}},
      {"four times the noise", {.noise = 0.2e-6}},
      {"a fifth missing", {.dropouts = 0.2}},
      {"crowded", {.spacing = 10e-6, .pitch = 230e-6, .lowest_summit = 5e-6}},
      {"sparse", {.columns = 900, .rows = 600, .pitch = 700e-6}},
      {"round", {.large_radius = 2e-3, .small_radius = 1.4e-3}},
      {"half ellipsoids",
       {.spacing = 12e-6,
        .lowest_summit = 4e-6,
        .highest_summit = 4e-6,
        .upright_semi_axis = 4e-6}},
      {"paraboloids", {.upright_semi_axis = 1.0}}};
  for (const auto& [label, design] : kinds)
    expect_asperities(survey_of(map_of(SyntheticSurface(design)), 4e-3), design, label);
}

TEST(SyntheticSurface, EachSummitIsFoundWhereItStandsDespiteSpikes) {
  const SyntheticSurface scan({});
  surface::HeightMap map = map_of(scan);
  for (std::size_t index = 0; index < map.z.size(); index += 997) map.z[index] += 40e-6;
  const Surface found = survey_of(map, 4e-3);
  std::vector<double> offsets;
  for (const Asperity& asperity : found.scans[0].asperities) {
    const auto distance = [&](const auto& one) {
      return std::hypot(one.x - asperity.x, one.y - asperity.y);
    };
    const auto nearest = std::ranges::min(scan.ellipsoids(), {}, distance);
    EXPECT_LT(distance(nearest), 16e-6);
    offsets.push_back(std::abs(asperity.large_radius / nearest.large_radius - 1.0));
  }
  EXPECT_GT(offsets.size(), 500U);
  EXPECT_LT(surface::median(offsets), 0.05);
  // Twice the range of the summits, and a little for what the filter takes of them.
  EXPECT_NEAR(found.contact->max_gap, 6e-6, 0.6e-6);
}

TEST(SyntheticSurface, NoiseAloneHasNoAsperities) {
  const Surface found =
      survey_of(map_of(SyntheticSurface({.lowest_summit = 0.0, .highest_summit = 0.0})));
  EXPECT_FALSE(found.contact);
  EXPECT_THAT(found.warnings, Contains(HasSubstr("shows no asperity")));
}

TEST(SyntheticSurface, ACutoffAmongTheAsperitiesGetsAWarning) {
  EXPECT_THAT(survey_of(map_of(SyntheticSurface({})), 0.8e-3).warnings,
              Contains(HasSubstr("takes part of them for waviness")));
}

TEST(Ellipsoid, ExactPointsGiveTheExactSummit) {
  std::vector<surface::Point> points;
  for (int k = 0; k < 81; ++k) {
    const std::div_t place = std::div(k, 9);
    const double x = 0.4 * place.rem - 1.5;
    const double y = 0.3 * place.quot - 1.0;
    const double u = 0.8 * x + 0.6 * y;
    const double v = 0.8 * y - 0.6 * x;
    points.push_back({x + 7.0, y - 2.0, 3.0 + 0.5 * std::sqrt(1.0 - u * u / 25.0 - v * v / 9.0)});
  }
  // A summit's radius is the square of the level semi-axis over the upright one.
  const Asperity summit = surface::fit_ellipsoid(points).value();
  EXPECT_THAT(
      (std::array{summit.x, summit.y, summit.height, summit.large_radius, summit.small_radius}),
      testing::Pointwise(testing::DoubleNear(1e-8), {7.0, -2.0, 3.5, 50.0, 18.0}));
  for (surface::Point& point : points) point.z = -point.z;
  EXPECT_FALSE(surface::fit_ellipsoid(points));
}

TEST(Waviness, TheFilterPassesHalfOfAWaveOfTheCutoffsLength) {
  // With the first, cells are points; with the second, each gathers many.
  for (const double cutoff : {12.0, 200.0}) {
    surface::HeightMap map{{1200}, {20}};
    for_each_point(
        map, [&](int i, int, std::size_t) { map.z.push_back(std::cos(2 * pi * i / cutoff)); });
    const surface::Waviness waviness = surface::filter_waviness(map, cutoff);
    double amplitude = 0.0;
    for (int i = 300; i < 900; ++i) amplitude += waviness.at(i, 10.0) * map.at(i, 10) / 300.0;
    EXPECT_NEAR(amplitude, 0.5, 0.002) << cutoff;
  }
}

TEST(Waviness, ASlopeIsKeptAtEdgesAndHoles) {
  surface::HeightMap map{{200}, {100}};
  for_each_point(map, [&](int i, int j, std::size_t) {
    map.z.push_back(std::hypot(i - 60, j - 50) < 30 ? surface::unmeasured : 0.3 * i - 0.2 * j);
  });
  subtract(map, surface::filter_waviness(map, 40.0));
  EXPECT_LT(surface::root_mean_square(map), 1e-5);
}

TEST(Trimming, TakesAMarginAlongEdgesAndHolesButNotRoundDropouts) {
  surface::HeightMap map{{100}, {60}, std::vector(6000, 1.0)};
  for_each_point(map, [&](int i, int j, std::size_t index) {
    if ((i >= 20 && i < 30 && j >= 20 && j < 30) || (i == 50 && j == 10))
      map.z[index] = surface::unmeasured;
  });
  const std::array holes = {surface::Hole{70.0, 30.0, 0.1}};
  surface::trim(map, holes, 2.0);
  EXPECT_EQ(map.x.first, 2.0);
  // 13 points of a grid lie within 2.1 of one of them.
  EXPECT_EQ(map.measured_points(), 96U * 56U - 14U * 14U - 1U - 13U);
}

TEST(Statistics, PatchesArePooledAndGapsAreThoseOfAllPairs) {
  const std::array<Scan, 2> scans = {
      Scan{.searched_area = 1.0, .asperities = {{0, 0, 5.0, 8.0, 2.0}}},
      Scan{.searched_area = 5.0, .asperities = {{0, 0, 4.0, 6.0, 1.0}, {0, 0, 0.0, 90.0, 4.0}}}};
  const ContactStatistics contact = surface::pool(scans).value();
  EXPECT_EQ(contact.density, 0.5);
  EXPECT_EQ(contact.large_radius, 4.0);
  EXPECT_EQ(contact.small_radius, 1.0);
  EXPECT_EQ(contact.radius, 2.0);
  EXPECT_EQ(contact.max_gap, 10.0);
  // The depths 0, 1 and 5 make nine pairs.
  std::vector<double> expected(101);
  for (const int gap : {0, 1, 1, 2, 5, 5, 6, 6, 10})
    expected[10 * gap] += (gap % 10 == 0 ? 200.0 : 100.0) / 9;
  EXPECT_THAT(contact.probability, testing::Pointwise(testing::DoubleNear(1e-9), expected));
}

}  // namespace
}  // namespace overtone::test
