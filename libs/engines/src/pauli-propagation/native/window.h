#pragma once

#include <vector>

#include "steps.h"

namespace shotyard::pauli {

// Some steps that follow one another, and a hash that keeps apart no two terms which they can mix.
//
// A step only mixes strings that differ by certain Paulis, such as a rotation's generator. Carried
// back through the window's Clifford gates, these span a subspace, and its cosets never meet. So
// a linear hash that is 0 on the subspace cuts the sum into buckets, each of which goes through the
// whole window alone: in the cache, on any thread, and with the same cutoffs after every step.
struct Window {
  size_t end;
  // Entry 256 b + v is the hash of the value v in byte b of a string. Empty if no step mixes.
  std::vector<uint16_t> hash_of_byte;
};

// Takes steps from `first` on, at least one, for as long as two strings of the sample share a
// coset with no more than this chance.
Window PlanWindow(const Steps& steps, size_t first, int words,
                  const std::vector<const Word*>& sample, double chance);

}  // namespace shotyard::pauli
