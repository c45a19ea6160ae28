#include "state-vector.h"

#include <algorithm>
#include <new>
#include <stdexcept>
#include <vector>

#include "native/thread-pool.h"
#include "pass.h"

namespace shotyard {
namespace {

// No machine holds more, and indices stay exact as doubles.
constexpr int kMaxWidth = 48;

// How many of the ascending values, bar the last, are at most `target`. `size` is a power of two.
// No branch depends on the values, so the searches for successive shots overlap in the processor.
uint64_t CountUpTo(const double* values, uint64_t size, double target) {
  uint64_t count = 0;
  for (uint64_t step = size / 2; step > 0; step /= 2) {
    count += step & -static_cast<uint64_t>(values[count + step - 1] <= target);
  }
  return count;
}

}  // namespace

template <typename Real>
StateVector<Real>::StateVector(const GateKernels<Real>& gates, const MeasureKernels<Real>& measures,
                               int capacity)
    : gates_(gates), measures_(measures), capacity_(std::max(capacity, gates.lane_bits)) {
  if (capacity_ > kMaxWidth) {
    throw std::bad_alloc();
  }
  pages_.Reserve(2 * sizeof(Real) * Bit(capacity_));
  width_ = lane_bits();
  std::fill(CellAt(0), CellAt(1), Real{0});
  *AmplitudeAt(0) = 1;
}

template <typename Real>
void StateVector<Real>::Require(int width) const {
  if (!pages_.data() || width > capacity_) {
    throw std::logic_error("A state vector was used beyond its memory.");
  }
}

template <typename Real>
void StateVector<Real>::CopyFrom(const StateVector& source) {
  source.Require(source.width_);
  Require(source.width_);
  width_ = source.width_;
  std::copy_n(source.CellAt(0), 2 * Bit(width_), CellAt(0));
}

template <typename Real>
void StateVector<Real>::Free() {
  pages_.Release();
}

template <typename Real>
void StateVector<Real>::Run(Span<int32_t> code, Span<double> coefficients, int threads) {
  for (CodeReader reader(code); !reader.AtEnd();) {
    Pass<Real> pass(reader, coefficients, gates_, width_);
    Require(pass.width());
    pass.Run(CellAt(0), threads);
    width_ = pass.width();
  }
}

template <typename Real>
void StateVector<Real>::Project(int position, const double* bra, int threads) {
  Require(width_);
  if (position < 0 || position >= width_) {
    throw std::logic_error("A projection is on a position that the state vector lacks.");
  }
  const int top = width_ - 1;
  if (position < lane_bits()) {
    ProjectLaneBit(position, bra, threads);
  } else {
    const uint64_t cells = Bit(top - lane_bits());
    ForEachRange(cells, kAmplitudesPerTask / lanes(), threads, [&](uint64_t first, uint64_t end) {
      measures_.project(CellAt(0), CellAt(0), first, end, Bit(position - lane_bits()), cells, bra);
    });
  }
  for (uint64_t index = Bit(top); index < lanes(); index++) {
    AmplitudeAt(index)[0] = 0;
    AmplitudeAt(index)[lanes()] = 0;
  }
  width_ = std::max(top, lane_bits());
}

template <typename Real>
void StateVector<Real>::ProjectLaneBit(int position, const double* bra, int threads) {
  const uint64_t bit = Bit(position);
  const uint64_t top = Bit(width_ - 1);
  const uint64_t imaginary = lanes();
  const auto contract = [&](uint64_t from, uint64_t into) {
    const Real* zero = AmplitudeAt(from);
    const Real* one = zero + bit;
    const double re =
        bra[0] * zero[0] - bra[1] * zero[imaginary] + bra[2] * one[0] - bra[3] * one[imaginary];
    const double im =
        bra[0] * zero[imaginary] + bra[1] * zero[0] + bra[2] * one[imaginary] + bra[3] * one[0];
    AmplitudeAt(into)[0] = static_cast<Real>(re);
    AmplitudeAt(into)[imaginary] = static_cast<Real>(im);
  };
  ForEachRange(top, kAmplitudesPerTask, threads, [&](uint64_t first, uint64_t end) {
    for (uint64_t index = first; index < end; index = ((index | bit) + 1) & ~bit) {
      contract(index, index);
      if (bit != top) {
        contract(index | top, index | bit);
      }
    }
  });
}

// A draw finds its chunk by bisection, and its amplitude by a scan of that chunk.
template <typename Real>
void StateVector<Real>::Draw(Span<double> uniforms, int threads) const {
  Require(width_);
  constexpr int kMaxTableBits = 18;
  // Many shots pay for a longer table, which shortens each scan.
  const int scan_bits = uniforms.size >= Bit(width_) / 16 ? 0 : std::min(width_ - 12, 6);
  const int chunk_bits = std::max({lane_bits(), scan_bits, width_ - kMaxTableBits});
  const uint64_t chunk_cells = Bit(chunk_bits - lane_bits());
  const uint64_t chunks = Bit(width_ - chunk_bits);

  std::vector<double> before(chunks + 1);
  const uint64_t step = std::max<uint64_t>(1, kAmplitudesPerTask >> chunk_bits);
  ForEachRange(chunks, step, threads, [&](uint64_t first, uint64_t end) {
    for (uint64_t chunk = first; chunk < end; chunk++) {
      before[chunk + 1] = measures_.weight(CellAt(chunk * chunk_cells), chunk_cells);
    }
  });
  uint64_t last_chunk = 0;
  for (uint64_t chunk = 0; chunk < chunks; chunk++) {
    last_chunk = before[chunk + 1] > 0 ? chunk : last_chunk;
    before[chunk + 1] += before[chunk];
  }

  // However the sums round, an amplitude of zero is never chosen.
  const auto locate = [&](double target, uint64_t chunk) {
    double remaining = target - before[chunk];
    uint64_t chosen = 0;
    const uint64_t end = (chunk + 1) * chunk_cells;
    for (uint64_t cell = end - chunk_cells; cell < end && remaining >= 0; cell++) {
      const Real* parts = CellAt(cell);
      for (uint64_t lane = 0; lane < lanes(); lane++) {
        const double re = parts[lane];
        const double im = parts[lanes() + lane];
        const double weight = re * re + im * im;
        const uint64_t is_reached = (weight > 0) & (remaining >= 0);
        chosen = std::max(chosen, is_reached * (cell * lanes() + lane));
        remaining -= weight;
      }
    }
    return chosen;
  };
  ForEachRange(uniforms.size, 4096, threads, [&](uint64_t first, uint64_t end) {
    // Several shots find their chunks before any scans its own, so that they wait for memory
    // together.
    constexpr uint64_t kTogether = 16;
    for (; first < end; first += kTogether) {
      const uint64_t count = std::min(kTogether, end - first);
      double* targets = &uniforms[first];
      uint64_t found[kTogether];
      for (uint64_t i = 0; i < count; i++) {
        targets[i] *= before[chunks];
        found[i] = std::min(CountUpTo(&before[1], chunks, targets[i]), last_chunk);
        __builtin_prefetch(CellAt(found[i] * chunk_cells));
        __builtin_prefetch(CellAt(found[i] * chunk_cells) + lanes());
      }
      for (uint64_t i = 0; i < count; i++) {
        targets[i] = static_cast<double>(locate(targets[i], found[i]));
      }
    }
  });
}

// With Y = iXZ, a string's value is the sum of i^|x & z| (-1)^|j & z| conj(a[j ^ x]) a[j]. The
// terms for j and j ^ x are conjugates, so half of them are enough.
template <typename Real>
void StateVector<Real>::PauliSums(Span<double> masks, double* sums, int threads) const {
  Require(width_);
  constexpr size_t kMaxGroup = 4096;
  // Each stripe of the state has sums of its own, so that threads do not change their order.
  const uint64_t stripes = Bit(std::clamp(width_ - 16, 0, 6));
  const size_t strings = masks.size / 2;
  std::vector<uint64_t> z;
  std::vector<uint8_t> imaginary;
  std::vector<double> factors;
  std::vector<double> stripe_sums;

  for (size_t first = 0; first < strings; first += z.size()) {
    const uint64_t x = static_cast<uint64_t>(masks[2 * first]);
    if (x >= Bit(width_)) {
      throw std::logic_error("A Pauli string is wider than the state vector.");
    }
    const bool halved = x >= lanes();
    const uint64_t pivot = Bit(halved ? 63 - __builtin_clzll(x) : width_);
    z.clear();
    imaginary.clear();
    factors.clear();
    for (size_t i = first; i < strings && masks[2 * i] == x && z.size() < kMaxGroup; i++) {
      const uint64_t mask = static_cast<uint64_t>(masks[2 * i + 1]);
      const int turns = __builtin_popcountll(x & mask) % 4;
      z.push_back((mask & (pivot - 1)) | (mask >> 1 & -pivot));
      imaginary.push_back(turns % 2);
      factors.push_back((turns == 1 || turns == 2 ? -1 : 1) * (halved ? 2 : 1));
    }

    const PauliGroup group = {x, pivot >> lane_bits(), static_cast<int>(z.size()), z.data(),
                              imaginary.data()};
    const uint64_t stripe_cells = Bit(width_ - lane_bits() - halved) / stripes;
    const uint64_t chunk_cells = std::min(stripe_cells, kPauliChunk / lanes());
    // Padded so that no two stripes write to one cache line.
    const size_t row = z.size() + 16;
    stripe_sums.assign(stripes * row, 0);
    ParallelFor(stripes, threads, [&](uint64_t stripe) {
      for (uint64_t cell = 0; cell < stripe_cells; cell += chunk_cells) {
        measures_.pauli_sums(CellAt(0), stripe * stripe_cells + cell, chunk_cells, group,
                             &stripe_sums[stripe * row]);
      }
    });
    for (size_t i = 0; i < z.size(); i++) {
      double sum = 0;
      for (uint64_t stripe = 0; stripe < stripes; stripe++) {
        sum += stripe_sums[stripe * row + i];
      }
      sums[first + i] = factors[i] * sum;
    }
  }
}

template <typename Real>
inline double StateVector<Real>::WeightAt(uint64_t index) const {
  const double re = AmplitudeAt(index)[0];
  const double im = AmplitudeAt(index)[lanes()];
  return re * re + im * im;
}

template <typename Real>
void StateVector<Real>::WeightsAt(Span<double> indices) const {
  Require(width_);
  const double size = static_cast<double>(Bit(width_));
  for (size_t i = 0; i < indices.size; i++) {
    if (!(indices[i] < size)) {
      throw std::logic_error("An index is beyond the state vector.");
    }
    indices[i] = indices[i] < 0 ? 0 : WeightAt(static_cast<uint64_t>(indices[i]));
  }
}

// Chunks have sums of their own, which keeps small terms from being rounded away.
template <typename Real>
double StateVector<Real>::SumOfSquaredWeights() const {
  Require(width_);
  const uint64_t chunk = std::min(Bit(width_), kAmplitudesPerTask);
  double total = 0;
  for (uint64_t first = 0; first < Bit(width_); first += chunk) {
    double sum = 0;
    for (uint64_t index = first; index < first + chunk; index++) {
      const double weight = WeightAt(index);
      sum += weight * weight;
    }
    total += sum;
  }
  return total;
}

template class StateVector<float>;
template class StateVector<double>;

}  // namespace shotyard
