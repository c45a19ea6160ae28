#include "row-finder.h"

#include <algorithm>
#include <memory>
#include <utility>

namespace shotyard {
namespace subspace {

RowFinder::RowFinder(Operator terms, Basis basis)
    : terms_(std::move(terms)), basis_(std::move(basis)) {
  const auto hash = [&](size_t group) {
    return basis_.Hash(&terms_.flips[group * basis_.width()]);
  };
  std::vector<std::pair<uint64_t, uint32_t>> order;
  for (uint32_t group = 1; group < groups(); group++) {
    order.emplace_back(hash(group).upper, group);
  }
  std::sort(order.begin(), order.end());
  for (uint32_t member = 0; member < order.size(); member++) {
    const auto [upper, group] = order[member];
    if (families_.empty() || families_.back().upper != upper) {
      families_.push_back({upper, member, member});
    }
    families_.back().end++;
    member_groups_.push_back(group);
    member_hashes_.push_back(hash(group).whole);
  }
}

// A `kWidth` of 0 stands for any width. Whether a term applies is unpredictable, so it is looked up
// and not branched on.
template <size_t kWidth, bool kComplex>
RowFinder::Value RowFinder::Sum(size_t group, const uint64_t* bits) const {
  static constexpr double kFactors[] = {0, 0, 1, -1};
  const size_t width = kWidth ? kWidth : basis_.width();
  Value sum = {0, 0};
  for (int32_t term = terms_.starts[group]; term < terms_.starts[group + 1]; term++) {
    const uint64_t* masks = &terms_.masks[3 * width * term];
    uint64_t wrong = 0;
    uint64_t signs = 0;
    for (size_t word = 0; word < width; word++) {
      wrong |= (bits[word] & masks[word]) ^ masks[width + word];
      signs ^= bits[word] & masks[2 * width + word];
    }
    const double factor = kFactors[2 * (wrong == 0) + __builtin_parityll(signs)];
    sum.re += factor * terms_.re[term];
    if (kComplex) {
      sum.im += factor * terms_.im[term];
    }
  }
  return sum;
}

RowFinder::Value RowFinder::Evaluate(size_t group, const uint64_t* bits) const {
  if (basis_.width() == 1) {
    return complex() ? Sum<1, true>(group, bits) : Sum<1, false>(group, bits);
  }
  return complex() ? Sum<0, true>(group, bits) : Sum<0, false>(group, bits);
}

// Lists the members that may lead from the bitstring with this hash to another.
size_t RowFinder::Candidates(const std::vector<Family>& families, uint64_t hash,
                             uint32_t* members) const {
  const Filter& filter = basis_.wholes();
  const uint64_t* hashes = member_hashes_.data();
  size_t count = 0;
  for (const Family family : families) {
    for (size_t first = family.first; first < family.end; first += 64) {
      // Gathered in a register: with no branch or store between them, the loads overlap.
      uint64_t suggested = 0;
      for (size_t member = std::min<size_t>(first + 64, family.end); member-- > first;) {
        suggested = 2 * suggested + filter.Suggests(hash ^ hashes[member]);
      }
      for (; suggested != 0; suggested &= suggested - 1) {
        const size_t member = first + __builtin_ctzll(suggested);
        if (filter.MayHold(hash ^ hashes[member])) {
          basis_.Prefetch(hash ^ hashes[member]);
          members[count++] = static_cast<uint32_t>(member);
        }
      }
    }
  }
  return count;
}

Rows RowFinder::Find(size_t first, size_t end) const {
  Rows rows;
  rows.starts.push_back(0);
  const std::unique_ptr<uint32_t[]> members(new uint32_t[groups()]);
  std::vector<Family> open;
  uint64_t upper = 0;
  for (size_t row = first; row < end; row++) {
    const uint64_t* bits = basis_.At(row);
    const Hashes hashes = basis_.Hash(bits);
    if (row == first || hashes.upper != upper) {
      upper = hashes.upper;
      open.clear();
      for (const Family& family : families_) {
        if (!basis_.uppers().MayHold(upper ^ family.upper)) {
          continue;
        }
        if (!open.empty() && open.back().end == family.first) {
          open.back().end = family.end;
        } else {
          open.push_back(family);
        }
      }
    }
    const size_t count = Candidates(open, hashes.whole, members.get());
    for (size_t i = 0; i < count; i++) {
      const size_t group = member_groups_[members[i]];
      const Value value = Evaluate(group, bits);
      if (value.re == 0 && value.im == 0) {
        continue;
      }
      const int32_t column = basis_.Find(hashes.whole ^ member_hashes_[members[i]], bits,
                                         &terms_.flips[group * basis_.width()]);
      if (column < 0) {
        continue;
      }
      rows.columns.push_back(column);
      rows.values.push_back(value.re);
      if (complex()) {
        rows.values.push_back(value.im);
      }
    }
    rows.starts.push_back(static_cast<uint32_t>(rows.columns.size()));
  }
  return rows;
}

}  // namespace subspace
}  // namespace shotyard
