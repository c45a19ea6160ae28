#pragma once

#include "basis.h"

namespace shotyard {
namespace subspace {

// See ../grouped-operator.ts.
struct Operator {
  std::vector<uint64_t> flips;
  std::vector<int32_t> starts;
  std::vector<uint64_t> masks;
  std::vector<double> re;
  std::vector<double> im;
};

// The entries off the diagonal in some rows. Row i has those from `starts[i]` up to the next.
struct Rows {
  std::vector<uint32_t> starts;
  std::vector<int32_t> columns;
  // For a complex operator, two numbers to a value.
  std::vector<double> values;
  // If there are any codes, entry i has the value numbered `codes[i]`, and otherwise value i.
  std::vector<uint8_t> codes;
};

// Works out rows of the projected matrix.
class RowFinder {
 public:
  RowFinder(Operator terms, Basis basis);

  size_t dimension() const { return basis_.count(); }
  size_t groups() const { return terms_.starts.size() - 1; }
  bool complex() const { return !terms_.im.empty(); }

  double Diagonal(size_t row) const { return Evaluate(0, basis_.At(row)).re; }
  Rows Find(size_t first, size_t end) const;

 private:
  struct Value {
    double re;
    double im;
  };

  // Groups that flip the same bits in the upper half. If no bitstring has the upper half that
  // results, they are all rejected at once; and neighbouring rows mostly share their upper half.
  struct Family {
    uint64_t upper;
    uint32_t first;
    uint32_t end;
  };

  Value Evaluate(size_t group, const uint64_t* bits) const;
  template <size_t kWidth, bool kComplex>
  Value Sum(size_t group, const uint64_t* bits) const;
  size_t Candidates(const std::vector<Family>& families, uint64_t hash, uint32_t* members) const;

  Operator terms_;
  Basis basis_;
  std::vector<Family> families_;
  // For each member of each family, its group and the hash of its flips.
  std::vector<uint32_t> member_groups_;
  std::vector<uint64_t> member_hashes_;
};

}  // namespace subspace
}  // namespace shotyard
