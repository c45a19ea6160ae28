#include "basis.h"

#include <random>
#include <utility>

namespace shotyard {
namespace subspace {
namespace {

size_t PowerOfTwoFrom(size_t least) {
  size_t power = 2;
  while (power < least) {
    power *= 2;
  }
  return power;
}

std::vector<Hashes> ByteHashes(int qubits) {
  std::vector<Hashes> hashes(256 * static_cast<size_t>((qubits + 7) / 8));
  std::mt19937_64 random;
  for (int qubit = 0; qubit < qubits; qubit++) {
    Hashes* table = &hashes[256 * static_cast<size_t>(qubit / 8)];
    const uint64_t key = random();
    const int bit = 1 << (qubit % 8);
    for (int below = 0; below < bit; below++) {
      table[bit + below] = {table[below].whole ^ key,
                            table[below].upper ^ (qubit >= qubits / 2 ? key : 0)};
    }
  }
  return hashes;
}

}  // namespace

Filter::Filter(size_t count) : words_(PowerOfTwoFrom(count / 4 + 2048)), mask_(words_.size() - 1) {}

Basis::Basis(int qubits, size_t width, std::vector<uint64_t> words)
    : width_(width),
      count_(words.size() / width),
      words_(std::move(words)),
      byte_hashes_(ByteHashes(qubits)),
      wholes_(count_),
      uppers_(count_ / 4),
      slots_(PowerOfTwoFrom(2 * count_), -1),
      shift_(64 - __builtin_ctzll(slots_.size())) {
  for (size_t index = 0; index < count_; index++) {
    const Hashes hashes = Hash(At(index));
    wholes_.Add(hashes.whole);
    uppers_.Add(hashes.upper);
    size_t slot = Slot(hashes.whole);
    while (slots_[slot] >= 0) {
      slot = (slot + 1) & (slots_.size() - 1);
    }
    slots_[slot] = static_cast<int32_t>(index);
  }
}

Hashes Basis::Hash(const uint64_t* bits) const {
  Hashes sum = {0, 0};
  for (size_t byte = 0; byte < byte_hashes_.size() / 256; byte++) {
    const Hashes& part = byte_hashes_[256 * byte + ((bits[byte / 8] >> (8 * (byte % 8))) & 255)];
    sum.whole ^= part.whole;
    sum.upper ^= part.upper;
  }
  return sum;
}

}  // namespace subspace
}  // namespace shotyard
