#include "projection.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>
#include <utility>

#include "native/thread-pool.h"

namespace shotyard {
namespace subspace {
namespace {

// A band is given about this many pairs of a row and a group, which bounds its size.
constexpr size_t kBandPairs = size_t{1} << 19;

// Lattice models have few distinct entries. A byte for each then takes the place of a double.
void Encode(Rows* rows) {
  std::vector<uint8_t> codes(rows->columns.size());
  std::vector<double> distinct;
  int16_t slots[1024];
  std::fill_n(slots, 1024, -1);
  for (size_t at = 0; at < codes.size(); at++) {
    const double value = rows->values[at];
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof(bits));
    size_t slot = (bits * 0x9e3779b97f4a7c15) >> 54;
    while (slots[slot] >= 0 && distinct[slots[slot]] != value) {
      slot = (slot + 1) % 1024;
    }
    if (slots[slot] < 0) {
      if (distinct.size() == 256) {
        return;
      }
      slots[slot] = static_cast<int16_t>(distinct.size());
      distinct.push_back(value);
    }
    codes[at] = static_cast<uint8_t>(slots[slot]);
  }
  rows->codes = std::move(codes);
  rows->values = std::move(distinct);
}

Rows FindEncoded(const RowFinder& finder, size_t first, size_t end) {
  Rows rows = finder.Find(first, end);
  if (!finder.complex()) {
    Encode(&rows);
  }
  return rows;
}

double RealValue(const Rows& rows, size_t at) {
  return rows.values[rows.codes.empty() ? at : rows.codes[at]];
}

template <bool kCoded>
void MultiplyReal(const Rows& rows, size_t first, const double* diagonal, const double* from,
                  double* to) {
  const int32_t* columns = rows.columns.data();
  const double* values = rows.values.data();
  const uint8_t* codes = rows.codes.data();
  size_t at = 0;
  for (size_t i = 1, row = first, stop = rows.starts.size(); i < stop; i++, row++) {
    double sum = diagonal[row] * from[row];
    for (const size_t end = rows.starts[i]; at < end; at++) {
      sum += values[kCoded ? codes[at] : at] * from[columns[at]];
    }
    to[row] = sum;
  }
}

void MultiplyComplex(const Rows& rows, size_t first, const double* diagonal, const double* from,
                     double* to, size_t length) {
  for (size_t i = 1, row = first; i < rows.starts.size(); i++, row++) {
    double re = diagonal[row] * from[row];
    double im = diagonal[row] * from[length + row];
    for (size_t at = rows.starts[i - 1]; at < rows.starts[i]; at++) {
      const double* value = &rows.values[2 * at];
      const double* amplitude = from + rows.columns[at];
      re += value[0] * amplitude[0] - value[1] * amplitude[length];
      im += value[0] * amplitude[length] + value[1] * amplitude[0];
    }
    to[row] = re;
    to[length + row] = im;
  }
}

}  // namespace

Projection::Projection(RowFinder finder, double bytes, int threads)
    : finder_(std::move(finder)),
      threads_(threads),
      band_rows_(std::clamp<size_t>(kBandPairs / finder_.groups(), 1, 2048)),
      bands_((dimension() + band_rows_ - 1) / band_rows_),
      diagonal_(dimension()) {
  std::atomic<uint64_t> taken{0};
  ParallelFor(bands_.size(), threads_, [&](uint64_t band) {
    const size_t first = band * band_rows_;
    const Rows rows = FindEncoded(finder_, first, std::min(first + band_rows_, dimension()));
    Survey(first, rows, &bands_[band]);
    taken +=
        4 * (rows.starts.size() + rows.columns.size()) + 8 * rows.values.size() + rows.codes.size();
    if (taken <= bytes) {
      // A copy has no spare capacity.
      bands_[band].rows = rows;
    }
  });
  matrix_free_ = taken > bytes;
  for (const Band& band : bands_) {
    norm_ = std::max(norm_, band.norm);
    nonzeros_ += band.nonzeros;
  }
}

void Projection::Survey(size_t first, const Rows& rows, Band* band) {
  double norm = 0;
  uint64_t nonzeros = rows.columns.size();
  const size_t parts = complex() ? 2 : 1;
  for (size_t i = 1, row = first; i < rows.starts.size(); i++, row++) {
    diagonal_[row] = finder_.Diagonal(row);
    nonzeros += diagonal_[row] != 0;
    double sum = std::abs(diagonal_[row]);
    for (size_t at = parts * rows.starts[i - 1]; at < parts * rows.starts[i]; at++) {
      sum += std::abs(RealValue(rows, at));
    }
    norm = std::max(norm, sum);
  }
  band->norm = norm;
  band->nonzeros = nonzeros;
}

template <typename Body>
void Projection::ForEachBand(Body body) const {
  ParallelFor(bands_.size(), threads_, [&](uint64_t band) {
    const size_t first = band * band_rows_;
    const size_t end = std::min(first + band_rows_, dimension());
    const bool kept = !bands_[band].rows.starts.empty();
    const Rows found = kept ? Rows() : FindEncoded(finder_, first, end);
    body(first, kept ? bands_[band].rows : found);
  });
}

void Projection::Multiply(const std::vector<double*>& from, const std::vector<double*>& to) const {
  ForEachBand([&](size_t first, const Rows& rows) {
    for (size_t i = 0; i < from.size(); i++) {
      if (complex()) {
        MultiplyComplex(rows, first, diagonal_.data(), from[i], to[i], dimension());
      } else if (rows.codes.empty()) {
        MultiplyReal<false>(rows, first, diagonal_.data(), from[i], to[i]);
      } else {
        MultiplyReal<true>(rows, first, diagonal_.data(), from[i], to[i]);
      }
    }
  });
}

void Projection::Write(const SparseMatrix& matrix) const {
  std::vector<uint64_t> offsets = {0};
  for (const Band& band : bands_) {
    offsets.push_back(offsets.back() + band.nonzeros);
  }
  ForEachBand([&](size_t first, const Rows& rows) {
    uint64_t next = offsets[first / band_rows_];
    // A column, and where its value is. The diagonal has -1.
    std::vector<std::pair<int32_t, int64_t>> entries;
    for (size_t i = 1, row = first; i < rows.starts.size(); i++, row++) {
      entries.assign(diagonal_[row] != 0, {static_cast<int32_t>(row), -1});
      for (size_t at = rows.starts[i - 1]; at < rows.starts[i]; at++) {
        entries.emplace_back(rows.columns[at], at);
      }
      std::sort(entries.begin(), entries.end());
      for (const auto& [column, at] : entries) {
        matrix.columns[next] = column;
        matrix.re[next] = at < 0 ? diagonal_[row] : RealValue(rows, complex() ? 2 * at : at);
        if (complex()) {
          matrix.im[next] = at < 0 ? 0 : rows.values[2 * at + 1];
        }
        next++;
      }
      matrix.row_starts[row + 1] = static_cast<int32_t>(next);
    }
  });
}

}  // namespace subspace
}  // namespace shotyard
