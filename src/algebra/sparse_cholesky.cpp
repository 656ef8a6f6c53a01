#include "algebra/sparse_cholesky.hpp"

#include <cholmod.h>

#include <new>
#include <stdexcept>

#include "base/parallel.hpp"

namespace overtone {
namespace {

template <class Number>
constexpr int cholmod_type = std::is_same_v<Number, double> ? CHOLMOD_REAL : CHOLMOD_COMPLEX;

/// The lower triangle with 64-bit indices, since a factor may have more than 2^31 entries.
template <class Number>
class LowerTriangle {
 public:
  explicit LowerTriangle(const Eigen::SparseMatrix<Number>& matrix) {
    for (Index column = 0; column < matrix.cols(); ++column) {
      for (typename Eigen::SparseMatrix<Number>::InnerIterator entry(matrix, column); entry;
           ++entry) {
        if (entry.row() < column) continue;
        rows_.push_back(entry.row());
        values_.push_back(entry.value());
      }
      starts_.push_back(std::ssize(rows_));
    }
  }

  [[nodiscard]] cholmod_sparse view() {
    return {.nrow = starts_.size() - 1,
            .ncol = starts_.size() - 1,
            .nzmax = values_.size(),
            .p = starts_.data(),
            .i = rows_.data(),
            .x = values_.data(),
            .stype = -1,
            .itype = CHOLMOD_LONG,
            .xtype = cholmod_type<Number>,
            .dtype = CHOLMOD_DOUBLE,
            .sorted = 1,
            .packed = 1};
  }

 private:
  std::vector<SuiteSparse_long> starts_{0};
  std::vector<SuiteSparse_long> rows_;
  std::vector<Number> values_;
};

/// CHOLMOD's settings and work space, which one thread may use at a time.
struct Session {
  Session() {
    cholmod_l_start(&common);
    common.print = 0;
    // The simplicial method would give L D L', and accept an indefinite matrix.
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.quick_return_if_not_posdef = 1;
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { cholmod_l_finish(&common); }

  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common.status < CHOLMOD_OK) throw std::runtime_error("CHOLMOD failed");
  }

  cholmod_common common{};
};

template <class Dense>
Dense solve_with(cholmod_factor* factor, int system, Dense sides) {
  using Number = typename Dense::Scalar;
  if (sides.size() == 0) return sides;
  const ThreadCount serial(1);
  Session session;
  const auto rows = static_cast<std::size_t>(sides.rows());
  const auto columns = static_cast<std::size_t>(sides.cols());
  cholmod_dense view{.nrow = rows,
                     .ncol = columns,
                     .nzmax = rows * columns,
                     .d = rows,
                     .x = sides.data(),
                     .xtype = cholmod_type<Number>,
                     .dtype = CHOLMOD_DOUBLE};
  cholmod_dense* solution = cholmod_l_solve(system, factor, &view, &session.common);
  session.check();
  std::copy_n(static_cast<const Number*>(solution->x), sides.size(), sides.data());
  cholmod_l_free_dense(&solution, &session.common);
  return sides;
}

}  // namespace

template <class Number>
struct Cholesky<Number>::Cholmod {
  ~Cholmod() { cholmod_l_free_factor(&factor, &session.common); }

  Session session;
  cholmod_factor* factor = nullptr;
};

template <class Number>
Cholesky<Number>::Cholesky(const Sparse& pattern) : cholmod_(std::make_unique<Cholmod>()) {
  LowerTriangle lower(pattern);
  cholmod_sparse view = lower.view();
  cholmod_->factor = cholmod_l_analyze(&view, &cholmod_->session.common);
  cholmod_->session.check();
}

template <class Number>
Cholesky<Number>::Cholesky(Cholesky&&) noexcept = default;
template <class Number>
Cholesky<Number>& Cholesky<Number>::operator=(Cholesky&&) noexcept = default;
template <class Number>
Cholesky<Number>::~Cholesky() = default;

template <class Number>
double Cholesky<Number>::memory() const {
  return sizeof(Number) * static_cast<double>(cholmod_->factor->xsize + cholmod_->factor->maxcsize);
}

template <class Number>
bool Cholesky<Number>::factorise(const Sparse& matrix) {
  const ThreadCount serial(1);
  LowerTriangle lower(matrix);
  cholmod_sparse view = lower.view();
  cholmod_l_factorize(&view, cholmod_->factor, &cholmod_->session.common);
  cholmod_->session.check();
  return cholmod_->factor->minor == cholmod_->factor->n;
}

template <class Number>
auto Cholesky<Number>::solve(Dense right_sides) const -> Dense {
  return solve_with(cholmod_->factor, CHOLMOD_A, std::move(right_sides));
}

template <class Number>
auto Cholesky<Number>::solve_forward(Dense right_sides) const -> Dense {
  return solve_with(cholmod_->factor, CHOLMOD_L,
                    solve_with(cholmod_->factor, CHOLMOD_P, std::move(right_sides)));
}

template <class Number>
auto Cholesky<Number>::solve_backward(Dense right_sides) const -> Dense {
  return solve_with(cholmod_->factor, CHOLMOD_Pt,
                    solve_with(cholmod_->factor, CHOLMOD_Lt, std::move(right_sides)));
}

template class Cholesky<double>;
template class Cholesky<std::complex<double>>;

}  // namespace overtone
