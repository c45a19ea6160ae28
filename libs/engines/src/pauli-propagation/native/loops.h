#pragma once

#include "../../native/instruction-set.h"
#include "steps.h"

namespace shotyard::pauli {

// The loops may read, and write, this many entries past the end of any array.
constexpr size_t kSlack = 64;

// Passed by term i if `plane[i] & mask` is not 0.
struct Test {
  const Word* plane;
  Word mask;
};

// The terms that a rotation splits, side by side.
struct Split {
  size_t count;
  double cosine;
  double min_coefficient;
  // The coefficient, which becomes the new one or 0.
  double* own;
  // That of the term's product with the generator, or 0 if there is no such term. It becomes the
  // coefficient of the product if that is to be made, and otherwise 0.
  double* partner;
  // The share of the term that goes to that product.
  double* sine;
};

struct Loops {
  // These list the terms that pass any test, or an odd number of the tests, and give their number.
  size_t (*select_any)(const Test* tests, int count, size_t terms, uint32_t* into);
  size_t (*select_odd)(const Test* tests, int count, size_t terms, uint32_t* into);
  // Lists the positions of the values that are 0, or of those that are not.
  size_t (*select_values)(const double* values, size_t count, bool zeros, uint32_t* into);
  size_t (*select_at_least)(const uint32_t* values, size_t count, uint32_t least, uint32_t* into);
  void (*split)(const Split& split, Dropped& dropped);
};

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const Loops kLoops)

}  // namespace shotyard::pauli
