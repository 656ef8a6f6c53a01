#pragma once

#include <map>
#include <mutex>

#include "solve/structure/wave.hpp"

namespace overtone::solve {

/// The waves of a sector. Each is found when it is first needed, so the work does not grow with the
/// number of sectors. Several threads may use it at once.
class Sector {
 public:
  /// Both must outlive it.
  Sector(const Model& model, const Decomposition& decomposition, bool is_sparse)
      : model_(model), decomposition_(decomposition), is_sparse_(is_sparse) {}

  [[nodiscard]] const Wave& wave(long diameter) const;
  /// One that is not kept.
  [[nodiscard]] std::unique_ptr<Wave> find_wave(long diameter) const;

  /// For a motion whose harmonic n is a wave of n times `diameter`. It must not outlive the sector.
  [[nodiscard]] std::unique_ptr<Structure> structure(const Harmonics& harmonics,
                                                     int diameter) const;

 private:
  struct Entry {
    std::mutex mutex;
    std::unique_ptr<Wave> wave;
  };

  const Model& model_;
  const Decomposition& decomposition_;
  bool is_sparse_;
  mutable std::mutex mutex_;
  mutable std::map<int, Entry> waves_;
};

}  // namespace overtone::solve
