// Porter and Brake's reduced model of a superharmonic resonance under amplitude control: two
// nonlinear modes, tied together at one point of a vprnm or peak backbone. The numbered steps are
// those of the paper's appendix.
#include <fmt/format.h>

#include <numbers>
#include <set>

#include "analysis/periodic/outline.hpp"
#include "analysis/rom/reduced_sweep.hpp"
#include "analysis/rom/single_mode.hpp"
#include "analysis/tables/motion_table.hpp"

namespace overtone::analysis {
namespace {

using rom::Backbone;
using rom::Complex;
using rom::Sample;

/// The response of the mode that resonates, at one level.
class Superharmonic {
 public:
  /// `anchor` is the tracked resonance, whose harmonic `order` is `target` at `point`.
  Superharmonic(Backbone mode, const Sample& anchor, int order, Index point, Complex target)
      : mode_(std::move(mode)), order_(order), centre_(anchor.omega) {
    // 2. The mode at the same amplitude.
    const double position = mode_.locate(mode_.amplitudes(point, 1), std::abs(target));
    mode_.freeze_from(position);
    const Sample own = mode_.at(std::ceil(position));
    if (!(own.damping > 0.0 && own.damping < own.omega)) {
      throw rom::OutsideBackbone(
          fmt::format("the mode of {} needs a damping ratio between 0 and 0.5.", mode_.name()));
    }
    // 3 and 4. Its frequency and its force are such that it resonates at the anchor: in phase for a
    // VPRNM, and in amplitude, at omega sqrt(1 - 2 zeta^2), for a peak.
    const bool is_peak = anchor.half_width_below > 0.0;
    const double zeta = own.damping / (2.0 * own.omega);
    mode_.scale_frequencies(order * centre_ / own.omega /
                            (is_peak ? std::sqrt(1.0 - 2.0 * zeta * zeta) : 1.0));
    const Complex impedance = mode_.at(std::ceil(position), false).impedance(order * centre_);
    size_ = own.size;
    force_ = size_ * std::abs(impedance);
    // 5. Its phase there is the anchor's.
    turn_ = rom::unit(target * impedance / own.shape(point, mode_.column(1)));
    if (is_peak) match_widths(anchor);
    mode_.extend_downward();
  }

  [[nodiscard]] std::vector<rom::Resonance> resonances() const {
    return rom::find_resonances(mode_, [this](const Sample&) { return force_; });
  }

  /// The forcing frequency at a position on the flank that has the sign of `side`.
  [[nodiscard]] double omega(double position, double side) const {
    const double ratio =
        rom::flank_frequency(mode_.at(position, false), force_, side) / (order_ * centre_);
    return centre_ * std::pow(ratio, stretch_[ratio < 1.0 ? 0 : 1]);
  }

  /// Adds its motion there, for `drive` times the anchor's excitation, and returns its modal
  /// amplitude over that at the anchor.
  double add_motion(double position, double side, Complex drive, const Harmonics& layout,
                    rom::Phasors& motion) const {
    Sample state = mode_.at(position);
    const Complex lag =
        rom::unit(std::conj(state.impedance(rom::flank_frequency(state, force_, side))));
    state.size *= std::abs(drive);
    mode_.add_motion(state, turn_ * lag * rom::unit(drive), order_, layout, motion);
    return state.size / size_;
  }

 private:
  /// The fundamental motion makes the joint slip, so the mode's damping differs from that on its
  /// own backbone. Each flank is stretched to the width that was found beside the peak.
  void match_widths(const Sample& anchor) {
    std::vector<double> sizes;
    for (const Sample& row : mode_.rows()) sizes.push_back(row.size);
    const double half_power =
        mode_.locate(sizes, std::max(size_ / std::numbers::sqrt2, sizes.front()));
    Sample state = mode_.at(half_power, false);
    state.size = size_ / std::numbers::sqrt2;
    const double offsets[] = {-anchor.half_width_below, anchor.half_width_above};
    for (int side = 0; side < 2; ++side) {
      const double stretch =
          std::log1p(offsets[side] / centre_) /
          std::log(rom::flank_frequency(state, force_, offsets[side]) / (order_ * centre_));
      // A flank that overhangs has no width to match.
      if (stretch > 0.0 && std::isfinite(stretch)) stretch_[side] = stretch;
    }
  }

  Backbone mode_;
  int order_;
  double centre_;  ///< The anchor's forcing frequency.
  double size_ = 0.0;
  double force_ = 0.0;
  Complex turn_;
  double stretch_[2] = {1.0, 1.0};  ///< Below the anchor, and above it.
};

/// The tracked resonance as a function of the held displacement.
class Track {
 public:
  /// `backbone` must outlive it.
  Track(const Backbone& backbone, Index held_point, Index point, int order)
      : backbone_(backbone), displacements_(backbone.amplitudes(held_point, 1)) {
    for (const Sample& row : backbone.rows()) {
      // Time is shifted to make the held motion a cosine.
      const Complex shift = std::conj(rom::unit(row.shape(held_point, backbone.column(1))));
      heights_.push_back(std::pow(shift, order) * row.shape(point, backbone.column(order)));
    }
  }

  /// The superharmonic at the point. Its phase may change fast, so its amplitude is interpolated
  /// separately.
  [[nodiscard]] Complex height(double position) const {
    const auto row = static_cast<std::size_t>(position);
    const Complex below = heights_[row];
    const Complex above = heights_[std::min(row + 1, heights_.size() - 1)];
    const double share = position - static_cast<double>(row);
    return std::lerp(std::abs(below), std::abs(above), share) *
           rom::unit(below + share * (above - below));
  }

  /// The superharmonic's excitation, up to a constant factor, at this displacement or at the nearer
  /// end of the backbone.
  [[nodiscard]] Complex excitation(double displacement) const {
    const double position = backbone_.locate(
        displacements_,
        std::max(std::min(displacement, displacements_.back()), displacements_.front()));
    const Sample sample = backbone_.at(position, false);
    const double width = sample.half_width_below + sample.half_width_above;
    return height(position) * (width > 0.0 ? width : 1.0);
  }

 private:
  const Backbone& backbone_;
  std::vector<double> displacements_;
  std::vector<Complex> heights_;
};

Forcing read_control(Parameters& parameters, const Model& model, const Outline& backbone) {
  const Forcing forcing =
      parameters.has("control") ? Forcing(parameters, model) : *backbone.forcing;
  if (!forcing.is_controlled()) {
    parameters.reject(
        "control", "is missing, and the backbone has none to take.",
        "This model holds an amplitude: add control = { point = ..., quantity = ... }.");
  }
  return forcing;
}

class VprnmRom final : public rom::ReducedSweep {
 public:
  VprnmRom(Parameters& parameters, const Setting& setting, const Outline& backbone)
      : ReducedSweep(parameters, setting.model, read_control(parameters, setting.model, backbone)),
        order_(backbone.superharmonic),
        point_(read_point(parameters, "point", setting.model)),
        corrects_force_(parameters.flag_or("force_correction", true)) {
    if (order_ == 1) {
      parameters.reject("backbone", "follows harmonic 1, which is no superharmonic.",
                        "Use an epmc_rom for a primary resonance.");
    }
    rom::require_mode(parameters, setting, "fundamental", 1);
    rom::require_mode(parameters, setting, "superharmonic", backbone.superharmonic);
    fundamental_ = parameters.text("fundamental");
    superharmonic_ = parameters.text("superharmonic");
    if (forcing().describe() == backbone.forcing->describe()) span_ = backbone.span;
  }

  void check_needs() const override {
    if (!span_) return;
    const auto [low, high] = std::minmax(span_->from, span_->to);
    for (const double level : levels()) {
      if (level >= low && level <= high) continue;
      throw ModelError("levels",
                       fmt::format("holds {}, outside the backbone's [{}, {}].", level, low, high),
                       fmt::format("Extend analysis.{}.levels to reach it.", backbone_name()));
    }
  }

 private:
  [[nodiscard]] Harmonics layout(const Context& context) const override {
    std::set<int> orders;
    if (harmonics_of(context.result_of(backbone_name())).has_mean()) orders.insert(0);
    for (const auto& [name, multiple] :
         {std::pair(fundamental_, 1), std::pair(superharmonic_, order_)}) {
      for (const auto& slot : harmonics_of(context.result_of(name))) {
        if (slot.order > 0) orders.insert(slot.order * multiple);
      }
    }
    return Harmonics({orders.begin(), orders.end()});
  }

  [[nodiscard]] Responder responder(const Context& context) const override {
    const auto load = [&](const std::string& name) {
      return Backbone(context.result_of(name), model());
    };
    return [this, tracked = load(backbone_name()), fundamental = load(fundamental_),
            superharmonic = load(superharmonic_),
            harmonics = layout(context)](double level, const Draw& draw) {
      respond(tracked, fundamental, superharmonic, harmonics, level, draw);
    };
  }

  void respond(const Backbone& tracked, const Backbone& fundamental, const Backbone& superharmonic,
               const Harmonics& harmonics, double level, const Draw& draw) const {
    // 1. The tracked resonance at this level.
    const Index held_point = *forcing().point();
    const int power = forcing().derivative();
    const double position = tracked.locate(tracked.amplitudes(held_point, 1, power), level);
    const Sample anchor = tracked.at(position);
    const Track track(tracked, held_point, point_, order_);
    const Superharmonic resonating(superharmonic, anchor, order_, point_, track.height(position));
    // Under velocity or acceleration control, the displacement changes with the frequency, and so
    // does the excitation of the superharmonic.
    const auto excitation = [&](double omega) {
      return track.excitation(level / std::pow(omega, power));
    };
    const Complex at_anchor = excitation(anchor.omega);
    // 6, 7 and 9. The fundamental mode, and the force that holds it.
    const rom::HeldMode held(fundamental, held_point, power, level);
    const double force_gap =
        corrects_force_ ? anchor.force - std::abs(held.at(anchor.omega).force) : 0.0;

    for (const rom::Resonance& resonance : resonating.resonances()) {
      draw({[&](double parameter) {
              return resonating.omega(resonance.position(parameter), parameter);
            },
            [&](double parameter, double omega) {
              // 8. The sum of the anchor's mean and the two modes.
              const auto [mode, turn, force] = held.at(omega);
              rom::Phasors motion = rom::Phasors::Zero(anchor.shape.rows(), harmonics.count());
              if (harmonics.has_mean()) motion.col(0) = anchor.shape.col(0);
              fundamental.add_motion(mode, turn, 1, harmonics, motion);
              const double share =
                  resonating.add_motion(resonance.position(parameter), parameter,
                                        excitation(omega) / at_anchor, harmonics, motion);
              // 10. The force is corrected in proportion to the superharmonic.
              return rom::Row{omega, force + share * force_gap * rom::unit(force),
                              std::move(motion)};
            }});
    }
  }

  int order_;
  Index point_;
  bool corrects_force_;
  std::string fundamental_, superharmonic_;
  std::optional<Range> span_;  ///< The backbone's levels, if they mean the same as this one's.
};

}  // namespace

std::unique_ptr<Analysis> read_vprnm_rom(Parameters& parameters, const Setting& setting) {
  parameters.expect({"backbone", "fundamental", "superharmonic", "point", "levels", "control",
                     "omega", "frequency_hz", "stops", "force_correction"});
  return std::make_unique<VprnmRom>(parameters, setting,
                                    *setting.require("backbone", {"vprnm", "peak"}).outline());
}

}  // namespace overtone::analysis
