// A program with two force laws of its own. Run it as: own_law CASE RESULT_FOLDER
#include <iostream>
#include <overtone/law.hpp>
#include <overtone/overtone.hpp>

namespace {

/// The drag of a fluid: c v |v|.
overtone::StepFunction read_drag(overtone::LawKeys& keys) {
  const double drag = keys.number("drag");  // [N s^2/m^2]
  return
      [=](const overtone::Step& at) { at.force[0] = drag * at.velocity[0] * abs(at.velocity[0]); };
}

/// Dahl's friction, df/du = k (1 - sign(du) f / F), integrated exactly over a step. Its one state
/// is the force.
overtone::StepFunction read_dahl(overtone::LawKeys& keys) {
  const double stiffness = keys.number("stiffness");    // k [N/m]
  const double slip_force = keys.number("slip_force");  // F [N]
  if (slip_force <= 0.0) keys.reject("slip_force", "must be positive.", "Give it in newtons.");
  return [=](const overtone::Step& at) {
    const double limit = at.increment[0] < 0.0 ? -slip_force : slip_force;
    at.state[0] = limit + (at.state[0] - limit) * exp(-stiffness / limit * at.increment[0]);
    at.force[0] = at.state[0];
  };
}

}  // namespace

int main(int count, char** words) {
  if (count != 3) {
    std::cerr << "Usage: own_law CASE RESULT_FOLDER\n";
    return 2;
  }
  try {
    overtone::add_law({.name = "drag", .read = read_drag});
    overtone::add_law({.name = "dahl", .states = 1, .feels_velocity = false, .read = read_dahl});
    int status = 0;
    for (const overtone::CaseRun& run : overtone::run({{words[1]}}, {.folder = words[2]})) {
      for (const overtone::AnalysisResult& analysis : run.results.analyses) {
        std::cout << analysis.name << ": " << analysis.rows() << " rows\n";
        if (analysis.status != overtone::Status::finished) status = 3;
      }
    }
    return status;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
