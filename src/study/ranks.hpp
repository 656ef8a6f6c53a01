#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace overtone::study {

/// The processes that share a run. Waiting for another sleeps, and so takes no core from it.
class Ranks {
 public:
  /// With `shared`, all of MPI's world, which must be running; else this process alone.
  explicit Ranks(bool shared);
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  /// This process's rank in MPI's world, or 0 while MPI is not running.
  [[nodiscard]] static int world_rank();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int on_this_node() const { return on_this_node_; }
  [[nodiscard]] int rank_on_node() const { return rank_on_node_; }
  /// The lowest rank on this node, which names the node.
  [[nodiscard]] int node() const { return node_; }
  /// This rank's share of the cores that it may run on, and at least 1.
  [[nodiscard]] int cores() const { return cores_; }
  /// Whether a second thread may send and receive while the first is in PETSc.
  [[nodiscard]] bool allows_threads() const;

  /// Every rank calls it, and gets what each gave.
  [[nodiscard]] std::vector<std::string> exchange(const std::string& bytes) const;

  /// Every rank calls it. If `work` throws on any, it throws on all: the lowest rank's error.
  void together(const std::function<void()>& work) const;

  struct Message {
    int from;
    std::string bytes;
  };
  void send(int to, const std::string& bytes) const;
  /// Does not wait.
  [[nodiscard]] std::optional<Message> receive() const;

  /// Between two looks for a message.
  static void nap();

 private:
  struct Communicator;
  std::unique_ptr<Communicator> communicator_;  ///< Null for a process that is alone.
  int rank_ = 0;
  int size_ = 1;
  int on_this_node_ = 1;
  int rank_on_node_ = 0;
  int node_ = 0;
  int cores_ = 1;
};

}  // namespace overtone::study
