#include "split.h"

#include <cmath>
#include <numeric>
#include <vector>

#include "eigensystem.h"

namespace shotyard::mps {
namespace {

// An LQ decomposition that takes the heaviest row first, and stops when only rounding is left.
// Afterwards the first columns of row i are row `origins[i]` of L. Gives the squared norm.
double RevealRank(const Machine& machine, Planes& matrix, double rounding, Reflections& q,
                  std::vector<int>& origins) {
  const int rows = matrix.rows();
  std::vector<double> tails(rows);
  for (int row = 0; row < rows; row++) {
    tails[row] = matrix.Weight(row);
  }
  const double total = std::accumulate(tails.begin(), tails.end(), 0.0);
  for (int j = 0; j < q.vectors.rows(); j++) {
    if (j > 0 && std::accumulate(tails.begin() + j, tails.end(), 0.0) <= rounding * total) {
      break;
    }
    const int pivot = std::max_element(tails.begin() + j, tails.end()) - tails.begin();
    if (pivot != j) {
      std::swap_ranges(matrix.re(j), matrix.re(j + 1), matrix.re(pivot));
      std::swap(origins[j], origins[pivot]);
    }
    const double* v = q.Add(matrix, j);
    machine.ForRows(j, rows, 2 * (matrix.columns() - j), [&](int first, int end) {
      machine.kernels.reflect(matrix.view(), first, end, v, j, tails.data());
    });
  }
  return total;
}

void CopyRow(const Planes& from, int from_row, Planes& to, int to_row, int count) {
  std::copy_n(from.re(from_row), count, to.re(to_row));
  std::copy_n(from.im(from_row), count, to.im(to_row));
}

// Gives the norm that the matrix had.
double WriteNormalized(const Planes& matrix, double* pairs, Stored stored) {
  double weight = 0;
  for (int row = 0; row < matrix.rows(); row++) {
    weight += matrix.Weight(row);
  }
  matrix.Write(pairs, stored, weight > 0 ? 1 / std::sqrt(weight) : 0);
  return std::sqrt(weight);
}

// Which parts of a matrix stay, and the fraction of its weight that goes.
struct Choice {
  int kept;
  double discarded;
};

// `weight(i)` is the fraction in part i of `count`. Parts are dropped from the end.
template <typename Weight>
Choice Choose(int count, Accuracy accuracy, Weight weight) {
  Choice choice = {count, 0};
  for (; choice.kept > 1; choice.kept--) {
    const double more = choice.discarded + weight(choice.kept - 1);
    if (choice.kept <= accuracy.max_rank && more >= accuracy.cutoff) {
      break;
    }
    choice.discarded = more;
  }
  return choice;
}

// The squared norm of `matrix - left right`.
double Shortfall(const Machine& machine, const Planes& matrix, const Planes& left,
                 const Planes& right) {
  Planes difference(matrix.rows(), matrix.columns());
  difference.SetProduct(machine, left.entries(), right);
  double weight = 0;
  for (int row = 0; row < matrix.rows(); row++) {
    for (int column = 0; column < matrix.columns(); column++) {
      const double re = difference.re(row)[column] - matrix.re(row)[column];
      const double im = difference.im(row)[column] - matrix.im(row)[column];
      weight += re * re + im * im;
    }
  }
  return weight;
}

// Eigenvalues are sure only to about 1e-16 of their sum. A loss below this is measured instead.
constexpr double kLeastSureLoss = 1e-12;

// M = L Q, and where the factors of the split go.
struct Factors {
  const Machine& machine;
  const Planes& lower;
  const Reflections& q;
  double total;
  Stored stored;
  double* remainder;
  double* isometry;

  // Keeps the first rows of Q.
  SplitOutcome KeepRows(Choice choice) const {
    Planes basis(choice.kept, q.vectors.columns());
    for (int row = 0; row < choice.kept; row++) {
      basis.re(row)[row] = 1;
    }
    q.Undo(machine, basis, true);
    basis.Write(isometry, stored);
    if (choice.kept == lower.columns()) {
      return {choice.kept, WriteNormalized(lower, remainder, stored), 0};
    }
    Planes narrowed(lower.rows(), choice.kept);
    for (int row = 0; row < lower.rows(); row++) {
      CopyRow(lower, row, narrowed, row, choice.kept);
    }
    return {choice.kept, WriteNormalized(narrowed, remainder, stored), choice.discarded};
  }

  // Keeps the leading singular vectors, which are eigenvectors of L^dagger L. Where rounding has
  // spoilt those, the rows of Q do better, since pivoting has put them nearly in order.
  SplitOutcome Truncate(Accuracy accuracy) const {
    const int rank = lower.columns();
    Planes gram(rank, rank);
    gram.SetProduct(machine, lower.adjoint(), lower);
    const Choice by_rows = Choose(rank, accuracy, [&](int i) { return gram.re(i)[i] / total; });
    const Eigensystem system(machine, gram);
    Choice choice =
        Choose(rank, accuracy, [&](int i) { return std::abs(system.Value(i)) / total; });
    if (choice.kept == rank) {
      return KeepRows(by_rows);
    }
    Planes vectors(choice.kept, rank);
    system.LeadingVectors(vectors);

    Planes basis(choice.kept, q.vectors.columns());
    Planes adjoint(rank, choice.kept);
    for (int row = 0; row < choice.kept; row++) {
      CopyRow(vectors, row, basis, row, rank);
      for (int column = 0; column < rank; column++) {
        adjoint.re(column)[row] = vectors.re(row)[column];
        adjoint.im(column)[row] = -vectors.im(row)[column];
      }
    }
    Planes projected(lower.rows(), choice.kept);
    projected.SetProduct(machine, lower.entries(), adjoint);
    if (choice.discarded < kLeastSureLoss) {
      choice.discarded = Shortfall(machine, lower, projected, vectors) / total;
      if (choice.discarded > std::max(accuracy.cutoff, by_rows.discarded)) {
        return KeepRows(by_rows);
      }
    }
    q.Undo(machine, basis);
    basis.Write(isometry, stored);
    return {choice.kept, WriteNormalized(projected, remainder, stored), choice.discarded};
  }
};

}  // namespace

SplitOutcome Split(const Machine& machine, Planes& matrix, Accuracy accuracy, Stored stored,
                   double* remainder, double* isometry) {
  const int rows = matrix.rows();
  Reflections q{{std::min(rows, matrix.columns()), matrix.columns()}, 0};
  std::vector<int> origins(rows);
  std::iota(origins.begin(), origins.end(), 0);
  const double total = RevealRank(machine, matrix, accuracy.rounding, q, origins);
  const int rank = q.count;
  Planes lower(rows, rank);
  for (int row = 0; row < rows; row++) {
    CopyRow(matrix, row, lower, origins[row], std::min(row + 1, rank));
  }
  const Factors factors = {machine, lower, q, total, stored, remainder, isometry};
  const bool keeps_all = rank == 1 || (rank <= accuracy.max_rank && accuracy.cutoff == 0);
  return keeps_all ? factors.KeepRows({rank, 0}) : factors.Truncate(accuracy);
}

}  // namespace shotyard::mps
