#include "basis-tree.h"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "native/thread-pool.h"

namespace shotyard {
namespace {

constexpr int kMaxLanes = 16;
constexpr int kNoRotation = -1;

struct Shot {
  // Where the shot falls among the outcomes that are still open, from 0 to 1.
  double quantile;
  uint64_t index;
  uint32_t number;
  // The rotation for the position that is being measured.
  int32_t choice;
};

// The two rows of a rotation, as they act on stored amplitudes.
struct Bras {
  double of[2][4];
};

// <b|rho|b>, never below 0.
double WeightOf(const double* bra, const Reduced& rho) {
  const double cross_re = bra[0] * bra[2] + bra[1] * bra[3];
  const double cross_im = bra[1] * bra[2] - bra[0] * bra[3];
  const double diagonal = (bra[0] * bra[0] + bra[1] * bra[1]) * rho.zero +
                          (bra[2] * bra[2] + bra[3] * bra[3]) * rho.one;
  return std::max(0.0, diagonal + 2 * (cross_re * rho.cross_re + cross_im * rho.cross_im));
}

// Settles the next bit of the shot's index. However the sums round, a weight of 0 is never chosen.
int Decide(Shot& shot, const double* weights) {
  const double target = shot.quantile * (weights[0] + weights[1]);
  const int outcome = (target >= weights[0]) & (weights[1] > 0);
  shot.quantile = (target - outcome * weights[0]) / weights[outcome];
  shot.index = 2 * shot.index + outcome;
  return outcome;
}

// The rotation that each shot applies to each position.
class Rotations {
 public:
  Rotations(const PositionBases& bases, Span<int32_t> settings)
      : bases_(bases), settings_(settings) {}

  int Choice(const Shot& shot, int position) const {
    const int column = bases_.columns[position];
    if (column < 0) {
      return kNoRotation;
    }
    const size_t at = settings_[shot.number] * bases_.choices_per_setting + column;
    if (at >= bases_.choices.size ||
        static_cast<size_t>(bases_.choices[at]) >= bases_.rotations.size / 8) {
      throw std::out_of_range("A setting names a rotation that is not there.");
    }
    return bases_.choices[at];
  }

  Bras BrasOf(int choice, int position) const {
    static constexpr double kIdentity[] = {1, 0, 0, 0, 0, 0, 1, 0};
    const double* matrix = choice == kNoRotation ? kIdentity : &bases_.rotations[8 * choice];
    const int other_column = bases_.flips[position] ? 2 : 0;
    Bras bras;
    for (int i = 0; i < 8; i++) {
      bras.of[i / 4][i % 4] = matrix[i ^ other_column];
    }
    return bras;
  }

  // Measures what is left within one cell, where there is too little work to share.
  void Finish(Shot& shot, double* re, double* im, int width) const {
    for (int position = width - 1; position >= 0; position--) {
      const int half = 1 << position;
      const Bras bras = BrasOf(Choice(shot, position), position);
      double weights[2] = {};
      for (int i = 0; i < half; i++) {
        const double pair[] = {re[i], im[i], re[half + i], im[half + i]};
        for (int outcome = 0; outcome < 2; outcome++) {
          const double* bra = bras.of[outcome];
          const int at = outcome * half + i;
          re[at] = bra[0] * pair[0] - bra[1] * pair[1] + bra[2] * pair[2] - bra[3] * pair[3];
          im[at] = bra[0] * pair[1] + bra[1] * pair[0] + bra[2] * pair[3] + bra[3] * pair[2];
          weights[outcome] += re[at] * re[at] + im[at] * im[at];
        }
      }
      const int skipped = Decide(shot, weights) * half;
      re += skipped;
      im += skipped;
    }
  }

 private:
  const PositionBases& bases_;
  const Span<int32_t> settings_;
};

// Measures from the top position down, which halves the state each time. Shots that agree so far
// in rotations and outcomes share the work.
template <typename Real>
class BasisTree {
 public:
  BasisTree(const StateVector<Real>& state, const Rotations& rotations, int threads)
      : measures_(state.measures()),
        rotations_(rotations),
        lane_bits_(state.lane_bits()),
        threads_(threads) {
    halves_.Reserve(2 * sizeof(Real) * Bit(state.width()));
  }

  void Descend(const Real* state, int width, Shot* first, Shot* end) {
    if (width == lane_bits_) {
      return Finish(state, first, end);
    }
    const int position = width - 1;
    const uint64_t cells = Bit(position - lane_bits_);
    const Reduced rho = Reduce(state, cells);
    for (Shot* shot = first; shot < end; shot++) {
      shot->choice = rotations_.Choice(*shot, position);
    }
    const auto by_choice = [](const Shot& a, const Shot& b) { return a.choice < b.choice; };
    if (!std::is_sorted(first, end, by_choice)) {
      std::sort(first, end, by_choice);
    }
    while (first < end) {
      const int choice = first->choice;
      const Bras bras = rotations_.BrasOf(choice, position);
      const double weights[] = {WeightOf(bras.of[0], rho), WeightOf(bras.of[1], rho)};
      // The shots with outcome 0 gather between the first two bounds, and the rest follow.
      Shot* bounds[] = {first, first, first};
      for (; bounds[2] < end && bounds[2]->choice == choice; bounds[2]++) {
        const int outcome = Decide(*bounds[2], weights);
        std::swap(*bounds[2], *bounds[1]);
        bounds[1] += 1 - outcome;
      }
      for (int outcome = 0; outcome < 2; outcome++) {
        if (bounds[outcome] < bounds[outcome + 1]) {
          const Real* half = Project(state, position, bras.of[outcome]);
          Descend(half, position, bounds[outcome], bounds[outcome + 1]);
        }
      }
      first = bounds[2];
    }
  }

 private:
  uint64_t cells_per_task() const { return kAmplitudesPerTask >> lane_bits_; }

  Reduced Reduce(const Real* state, uint64_t cells) const {
    const uint64_t step = cells_per_task();
    if (cells <= step) {
      return measures_.reduce(state, 0, cells, cells);
    }
    std::vector<Reduced> parts(cells / step);
    ForEachRange(cells, step, threads_, [&](uint64_t first, uint64_t end) {
      parts[first / step] = measures_.reduce(state, first, end, cells);
    });
    Reduced total = {};
    for (const Reduced& part : parts) {
      total = {total.zero + part.zero, total.one + part.one, total.cross_re + part.cross_re,
               total.cross_im + part.cross_im};
    }
    return total;
  }

  // The state of each width has its own room, after all the narrower ones.
  const Real* Project(const Real* state, int width, const double* bra) const {
    Real* half = static_cast<Real*>(halves_.data()) + 2 * Bit(width);
    const uint64_t cells = Bit(width - lane_bits_);
    ForEachRange(cells, cells_per_task(), threads_, [&](uint64_t first, uint64_t end) {
      measures_.project(half, state, first, end, cells, cells, bra);
    });
    return half;
  }

  void Finish(const Real* cell, Shot* first, Shot* end) const {
    const int lanes = 1 << lane_bits_;
    for (Shot* shot = first; shot < end; shot++) {
      double parts[2 * kMaxLanes];
      std::copy_n(cell, 2 * lanes, parts);
      rotations_.Finish(*shot, parts, parts + lanes, lane_bits_);
    }
  }

  const MeasureKernels<Real>& measures_;
  const Rotations& rotations_;
  const int lane_bits_;
  const int threads_;
  Pages halves_;
};

}  // namespace

template <typename Real>
void DrawInBases(const StateVector<Real>& state, const PositionBases& bases, Span<int32_t> settings,
                 Span<double> uniforms, int threads) {
  const size_t width = state.width();
  if (bases.columns.size != width || bases.flips.size != width || settings.size != uniforms.size) {
    throw std::invalid_argument("The bases do not fit the state vector or the shots.");
  }
  std::vector<Shot> shots(uniforms.size);
  for (uint32_t number = 0; number < shots.size(); number++) {
    shots[number] = {uniforms[number], 0, number, kNoRotation};
  }
  const Rotations rotations(bases, settings);
  BasisTree<Real> tree(state, rotations, threads);
  tree.Descend(state.data(), width, shots.data(), shots.data() + shots.size());
  for (const Shot& shot : shots) {
    uniforms[shot.number] = static_cast<double>(shot.index);
  }
}

template void DrawInBases(const StateVector<float>&, const PositionBases&, Span<int32_t>,
                          Span<double>, int);
template void DrawInBases(const StateVector<double>&, const PositionBases&, Span<int32_t>,
                          Span<double>, int);

}  // namespace shotyard
