// Whole analyses through the CUDA path: cuSOLVER, the check at the start, cuBLAS and the kernels.
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>

#include "case/case_file.hpp"
#include "cuda/devices.hpp"
#include "reference/reference.hpp"
#include "solve/harmonic/residual.hpp"
#include "solve/newton/petsc.hpp"
#include "study/study.hpp"
#include "support/laws.hpp"
#include "support/program.hpp"
#include "support/ring.hpp"
#include "support/rough_block.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;

Results run_on(const kernels::Device& device, const Case& input,
               const std::vector<std::string>& only = {}) {
  const Scratch scratch;
  solve::start_petsc({});
  std::ignore = study::run_study({input}, {.folder = scratch.path(), .only = only},
                                 study::Ranks(false), {}, {&device});
  return read_results(scratch.path());
}

using Path = OnDevice;

TEST_P(Path, GivesTheCpusResponseOfASector) {
  const Scratch scratch;
  const Case input{scratch.write(
      "case.toml", Ring{5, 2}.sector() +
                       "analysis.sweep = { type = 'hbm', levels = 0.06, omega = [1.1, 1.1], "
                       "harmonics = 3, samples = 32, estimate_errors = false }")};
  const AnalysisResult found = finished(run_on(*device_, input)),
                       expected = finished(run_file(input.path));
  for (const char* name : {"blade_h1", "blade_h3"})
    EXPECT_NEAR(found.column(name)[0] / expected.column(name)[0], 1.0, 1e-7);
}

TEST_P(Path, GivesTheCpusBackbonesWithEveryKindOfLaw) {
  const Scratch scratch;
  const Case input{scratch.write("case.toml", R"(
    model = { mass = [[1, 0], [0, 1]], stiffness = [[4.5, -3.5], [-3.5, 4.5]], damping.mass = 0.03 }
    points.a.dof = 1
    load = { harmonic = "a", static = [0.3, 0] }
    forces.joint = { law = "iwan4", q = [1, -0.6], stiffness = 1, slip_force = 5, chi = -0.5, beta = 0, sliders = 20 }
    forces.damper = { law = "cubic_damping", q = [1, 0], damping = 0.001 }
    [analysis]
    mode = { type = "epmc", mode = 1, q = [1, 1.5], harmonics = 3, samples = 32, estimate_errors = false }
    tracker = { type = "vprnm", mode = 2, superharmonic = 3, levels = [2, 2.2], harmonics = 3, samples = 32, estimate_errors = false, control = { point = "a", quantity = "displacement" } })")};
  const Results found = run_on(*device_, input);
  const Results expected = run_file(input.path);
  for (const char* name : {"mode", "tracker"}) {
    ASSERT_EQ(found.analysis(name).status, Status::finished);
    for (const char* column : {"omega", "a_h0", "a_h3"}) {
      const double value = expected.analysis(name).column(column).back();
      EXPECT_NEAR(found.analysis(name).column(column).back(), value, 1e-6 * std::abs(value));
    }
  }
}

TEST_P(Path, GivesTheCpusBackboneWithTheContinuousScheme) {
  const Scratch scratch;
  const Case input{scratch.write("case.toml", rough_block),
                   {"analysis.mode.q=[1.8e-8, 2e-8]", "analysis.mode.harmonics=3",
                    "analysis.mode.samples=32", "analysis.mode.estimate_errors=false"}};
  const AnalysisResult found = finished(run_on(*device_, input));
  const AnalysisResult expected = finished(run_file(input.path, input.overrides));
  for (const char* column : {"omega", "zeta", "x_h3"})
    EXPECT_NEAR(found.column(column).back() / expected.column(column).back(), 1.0, 1e-6) << column;
}

/// Six segments at each of two levels, so that many tasks share the batches.
Case sweeps_in_step(const Scratch& scratch) {
  return {scratch.write("case.toml", small_case),
          {"analysis.sweep.levels=[3, 5]", "analysis.sweep.omega=[0.4, 0.7]",
           "analysis.sweep.stops=[0.45, 0.52, 0.66]", "analysis.sweep.segments=6",
           "analysis.sweep.estimate_errors=false"}};
}

void expect_the_cpus_stops(const Results& found, const Case& input) {
  const AnalysisResult expected = finished(run_file(input.path, input.overrides));
  for (const double stop : {0.45, 0.52, 0.66}) {
    for (const Column& column : expected.columns) {
      if (!column.name.ends_with("_h1") && !column.name.ends_with("_h3")) continue;
      ASSERT_GT(largest(column.values), 1e-4) << "the joint must slip";
      EXPECT_THAT(where(finished(found), column.name, "omega", stop),
                  testing::Pointwise(testing::DoubleNear(1e-7 * largest(column.values)),
                                     where(expected, column.name, "omega", stop)));
    }
  }
}

TEST_P(Path, GivesTheCpusStopsWhenTasksShareBatchesAndTheRunIsResumed) {
  solve::start_petsc({});
  const Scratch scratch;
  const Case input = sweeps_in_step(scratch);
  int asked = 0;
  const auto run = [&](const std::function<bool()>& should_stop) {
    std::ignore = study::run_study({input}, {.should_stop = should_stop}, study::Ranks(false), {},
                                   {device_.get()});
  };
  EXPECT_THROW(run([&] { return ++asked > 10; }), Interrupted);
  run({});
  expect_the_cpus_stops(read_results(scratch / "results"), input);
}

TEST_P(Path, GivesTheHostsJointForcesForABatchWhateverCameBefore) {
  const Scratch scratch;
  const io::CaseFile file({scratch.write("case.toml", small_case),
                           {"forces.damper = { law = 'cubic_damping', q = [1, 0], damping = 0.3 }",
                            "forces.stop = { law = 'unilateral', q = [0, 1], stiffness = 2 }",
                            "load.static = [0, 0.5]"}},
                          {});
  const solve::System on_gpu(file.model(), solve::decompose(file.model(), {}, nullptr),
                             device_.get());
  const solve::System on_cpu(file.model(), on_gpu.decomposition, nullptr);
  const Discretisation discretisation{Harmonics::up_to(3), 32};
  ASSERT_NE(on_gpu.make_backend(discretisation)->modal(), nullptr);
  const auto joints_of = [&](const solve::System& system) {
    return solve::JointOperator::make(system, discretisation.harmonics,
                                      system.make_backend(discretisation));
  };
  const auto device = joints_of(on_gpu), cpu = joints_of(on_cpu);

  std::mt19937 random(1);
  std::normal_distribution normal;
  const auto draw = [&]() -> Matrix {
    return Matrix::NullaryExpr(2, 3 * 7, [&] { return normal(random); });
  };
  const Matrix motions = draw(), directions = draw();
  const std::array omegas = {0.6, 1.7, 1.1};
  std::ignore = device->evaluate(10.0 * draw(), omegas, solve::Jacobian::exact, nullptr);
  // Both work in double precision, and differ only in the order of their sums.
  constexpr double rounding = 1e-12;
  for (const auto jacobian : {solve::Jacobian::none, solve::Jacobian::exact}) {
    const solve::JointForces found = device->evaluate(motions, omegas, jacobian, nullptr);
    const solve::JointForces expected = cpu->evaluate(motions, omegas, jacobian, nullptr);
    EXPECT_TRUE(found.local_motion.isApprox(expected.local_motion, rounding));
    EXPECT_TRUE(found.local_force.isApprox(expected.local_force, rounding));
    EXPECT_TRUE(found.force.isApprox(expected.force, rounding));
    EXPECT_TRUE(found.local_by_omega.isApprox(expected.local_by_omega, rounding));
  }
  EXPECT_TRUE(device->multiply(directions, solve::Precision::full)
                  .isApprox(cpu->multiply(directions, solve::Precision::full), rounding));
}

TEST_P(Path, PassesTheCheckAtTheStartWithTheShippedBeam) {
  if (!std::filesystem::exists(shipped_case("hbrb_high"))) GTEST_SKIP() << "no checkout";
  EXPECT_NEAR(
      finished(run_on(*device_, {shipped_case("hbrb_high")}, {"modes"})).column("frequency_hz")[0],
      82.26, 0.01);
}

TEST_P(Path, SolvesRowsOfTheReferenceBeam) {
  if (!std::filesystem::exists(Reference::path("hbrb"))) GTEST_SKIP() << "no reference data";
  const AnalysisResult expected = Reference::at_level(Reference::table("hbrb/hbm.csv"), 19.62);
  const std::vector<double>& heights = expected.column("tip_h7");
  const auto top =
      expected.column("omega").begin() + (std::ranges::max_element(heights) - heights.begin());
  // A range of no length is one solution, from a cold start.
  double worst = 0.0;
  for (const double omega : {top[-20], top[0], top[5]}) {
    const AnalysisResult found =
        finished(run_on(*device_,
                        {Reference::path("hbrb"),
                         {"analysis.hbm.levels=[19.62]", "analysis.hbm.estimate_errors=false",
                          fmt::format("analysis.hbm.omega=[{0}, {0}]", omega)}},
                        {"hbm"}));
    for (const char* column : {"force", "tip_h1", "tip_h7"}) {
      worst = std::max(
          worst, std::abs(found.column(column)[0] - where(expected, column, "omega", omega)[0]) /
                     largest(expected.column(column)));
    }
  }
  fmt::print("{:.1e}\n", worst);
  EXPECT_LT(worst, 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Cuda, Path, testing::Values(rising, gpu),
                         testing::PrintToStringParamName());

class Guards : public testing::Test {
 protected:
  void TearDown() override { host::layer() = {}; }

  std::string failure() {
    try {
      run_on(*open_host_layer(host::Order::rising), {scratch_.write("case.toml", small_case)});
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "none";
  }

  Scratch scratch_;
};

TEST_F(Guards, ADeviceThatComputesWronglyIsRefused) {
  host::layer().product_error = 1e-6;
  EXPECT_THAT(failure(), HasSubstr("residual of this model differs from the CPU's"));
}

TEST_F(Guards, RunningOutOfDeviceMemoryIsNamedAndLeaksNothing) {
  for (const std::size_t bytes : {0, 100, 5000}) {
    host::layer().memory = bytes;
    EXPECT_THAT(failure(), HasSubstr("the GPU is out of memory"));
    EXPECT_EQ(host::layer().memory, bytes);
  }
}

TEST_F(Guards, AnErrorEstimateThatDoesNotFitTheGpuRunsOnTheCpu) {
  const Case input{scratch_.write("case.toml", small_case), {"analysis.sweep.omega=[0.4, 0.45]"}};
  host::layer().memory = 60'000;  // Enough for 64 samples, and not for 512.
  const Results found = run_on(*open_host_layer(host::Order::rising), input);
  const Results expected = run_file(input.path, input.overrides);
  EXPECT_THAT(found.analyses[0].arrays.at("error_estimates").values,
              testing::Pointwise(testing::DoubleNear(1e-5),
                                 expected.analyses[0].arrays.at("error_estimates").values));
}

TEST_F(Guards, ALawWithoutAKernelIsRefused) {
  add_law({.name = "home_made", .read = [](LawKeys&) {
             return [](const Step& at) { at.force[0] = at.displacement[0]; };
           }});
  const std::vector groups = {element_from("law = 'home_made'")};
  const std::vector rest = {0.0};
  EXPECT_THAT([&] { std::ignore = open_host_layer(host::Order::rising)->upload({groups, rest}); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("home_made: it has no kernel")));
}

TEST_F(Guards, TheProfileBooksTheDeviceAndTheMapsNeedNoSecondEvaluation) {
  solve::start_petsc({});
  const auto device = open_host_layer(host::Order::rising);
  const Case input{scratch_.write("case.toml", small_case)};
  const io::CaseFile file(input, {});
  const solve::System on_gpu(
      file.model(), solve::decompose(file.model(), solve::choose_policy(file.model()), nullptr),
      device.get());
  const solve::System on_cpu(file.model(), on_gpu.decomposition, nullptr);
  solve::Residual found(on_gpu, {Harmonics::up_to(3), 32}),
      expected(on_cpu, found.discretisation());
  solve::State state = found.rest();
  state.motion.setConstant(0.7);

  study::Timings timings;
  work_done() = {};
  auto [product, joints] = found.evaluate(state, solve::Jacobian::exact);
  found.multiply(2.0 * state.motion, product);
  timings.work = work_done();
  EXPECT_TRUE(found.element_sums(joints).isApprox(
      expected.element_sums(expected.evaluate(state).joints), 1e-12));

  const Profile profile = study::make_profile(timings, study::Ranks(false));
  const std::map<std::string, double> seconds(profile.seconds.begin(), profile.seconds.end());
  EXPECT_GT(seconds.at("GPU: Jacobians"), 0.0);
  EXPECT_GT(seconds.at("GPU: products"), 0.0);
  EXPECT_EQ(seconds.at("Element Jacobians"), 0.0);
}

TEST_F(Guards, TheRanksOfANodeTakeItsGpusInTurn) {
  host::layer().devices = 3;
  for (const int rank : {0, 2, 4}) {
    open_host_layer(host::Order::rising, rank);
    EXPECT_EQ(host::layer().chosen_device, rank % 3);
  }
}

TEST_F(Guards, EveryThreadWorksOnItsRanksGpu) {
  host::layer().devices = 2;
  const Case input = sweeps_in_step(scratch_);
  expect_the_cpus_stops(run_on(*open_host_layer(host::Order::rising, 1), input), input);
}

TEST_F(Guards, RanksWithManyThreadsEachGiveTheCpusStops) {
  const Case input = sweeps_in_step(scratch_);
  const Exit exit = run_program(
      scratch_,
      fmt::format("run . -q --device cuda --set '{}'", fmt::join(input.overrides, "' --set '")),
      "OVERTONE_CUDA_PLUGIN=" OVERTONE_HOST_PLUGIN
      " OVERTONE_TEST_GPU=2 LD_LIBRARY_PATH=" OVERTONE_IDLE_DRIVER
      " mpirun --allow-run-as-root --oversubscribe -n 2");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  const Results found = read_results(scratch_ / "results");
  EXPECT_EQ(found.device, "cuda");
  expect_the_cpus_stops(found, input);
}

TEST_F(Guards, AskingForCudaSaysWhatIsMissing) {
  scratch_.write("case.toml", small_case);
  const auto complaint = [&](const std::string& environment) {
    const Exit exit = run_program(scratch_, "run . -q --device cuda", environment);
    EXPECT_EQ(exit.status, 2);
    EXPECT_EQ(run_program(scratch_, "run . -q --fresh", environment).status, 0);
    EXPECT_EQ(read_results(scratch_ / "results").device, "cpu");
    return exit.errors;
  };
  EXPECT_THAT(complaint("OVERTONE_CUDA_PLUGIN=absent.so"), HasSubstr("The CUDA build is missing"));
  // Any file does for a plug-in here, as it is not loaded without a device.
  const std::string built = "OVERTONE_CUDA_PLUGIN=case.toml ";
  EXPECT_THAT(complaint(built + "LD_LIBRARY_PATH=" OVERTONE_IDLE_DRIVER),
              HasSubstr("The device is missing"));
  if (!std::filesystem::exists("/proc/driver/nvidia")) {
    EXPECT_THAT(complaint(built), HasSubstr("NVIDIA driver"));
  }
}

}  // namespace
}  // namespace overtone::test
