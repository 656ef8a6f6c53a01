// Forces and Jacobians against those of TMDSimPy, where its tables are at hand.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "kernels/period.hpp"
#include "support/laws.hpp"

namespace overtone::test {
namespace {

using nlohmann::json;

kernels::ElementGroup element_of(const json& file) {
  json parameters = file["parameters"];
  const std::string law = file["law"];
  std::string keys = fmt::format("law = '{}'\n", law == "unilateral_spring" ? "unilateral" : law);
  if (law.starts_with("dry_friction"))
    keys = fmt::format("law = 'dry_friction'\ndimensions = {}\n", law.ends_with("2d") ? 2 : 3);
  if (parameters.value("tangent_model", "") == "MIF") keys += "tangential = 'mif'\n";
  const double gap = parameters.value("meso_gap", 0.0);
  if (parameters.contains("gaps")) {
    double density = 0.0;
    for (const double weight : parameters["weights"]) density += weight;
    keys += fmt::format("asperities = {{ density = {}, gaps = {}, weights = {} }}\n", density,
                        parameters["gaps"].dump(), parameters["weights"].dump());
    for (const char* key : {"gaps", "weights", "meso_gap", "tangent_model"}) parameters.erase(key);
  }
  for (const auto& [key, value] : parameters.items())
    keys += fmt::format("{} = {}\n", key, value.dump());
  return element_from(keys, gap);
}

Matrix to_matrix(const std::vector<double>& values, Index rows) {
  return Eigen::Map<const Matrix>(values.data(), rows, std::ssize(values) / rows);
}

class ReferenceLaw : public testing::TestWithParam<const char*> {};

TEST_P(ReferenceLaw, GivesTheSameForcesAndJacobians) {
  const auto path = shared_folder() / "reference/laws" / (std::string(GetParam()) + ".json");
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "no reference data";
  const json file = json::parse(read_text(path));
  const kernels::ElementGroup element = element_of(file);
  const Index size = element.element_size();
  double worst_force = 0.0;
  double worst_jacobian = 0.0;
  for (const json& one : file["cases"]) {
    Vector rest = Vector::Zero(size);
    if (one["slider_start"].is_array())
      rest.head(size - 1) = to_matrix(one["slider_start"], size - 1);
    Matrix motion = to_matrix(one["displacement"], size);
    // A contact starts from its position of rest, which such a case moves along with the mean.
    const bool follows_mean = size > 1 && one["slider_start"] == "mean";
    if (follows_mean) rest.head(size - 1) = motion.col(0).head(size - 1);
    motion.col(0) -= rest;
    Period period(element, rest,
                  {Harmonics(one["harmonics"].get<std::vector<int>>()), one["samples"]},
                  one["omega"]);
    Period::Linearisation found = period.linearise(motion);
    if (follows_mean) found.jacobian.leftCols(size - 1).setZero();

    Matrix jacobian = found.jacobian;
    for (Index i = 0; i < jacobian.rows(); ++i) jacobian.row(i) = to_matrix(one["jacobian"][i], 1);
    const Matrix force = to_matrix(one["force"], size);
    worst_force = std::max({worst_force, relative_difference(period.force(motion), force),
                            relative_difference(found.force, force)});
    worst_jacobian = std::max(worst_jacobian, relative_difference(found.jacobian, jacobian));
  }
  fmt::print("forces differ by {:.1e}, Jacobians by {:.1e}\n", worst_force, worst_jacobian);
  EXPECT_LT(worst_force, 1e-9);
  EXPECT_LT(worst_jacobian, 1e-7);
}

INSTANTIATE_TEST_SUITE_P(Laws, ReferenceLaw,
                         testing::Values("cubic", "cubic_damping", "unilateral_spring", "jenkins",
                                         "iwan4", "iwan4_beta", "rough_contact_tan_elastic",
                                         "rough_contact_tan_plastic", "quintic", "dry_friction_2d",
                                         "dry_friction_3d", "rough_contact_mif_elastic",
                                         "rough_contact_mif_plastic"),
                         [](const auto& named) { return std::string(named.param); });

}  // namespace
}  // namespace overtone::test
