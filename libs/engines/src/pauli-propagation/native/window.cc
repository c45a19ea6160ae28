#include "window.h"

#include <algorithm>
#include <random>

#include "bucket.h"

namespace shotyard::pauli {
namespace {

// Planning takes time in proportion to the square of this.
constexpr size_t kMostRank = 256;
constexpr size_t kMostSteps = 1 << 14;

using String = std::vector<Word>;

bool HasBit(const Word* string, int bit) { return (string[bit / 64] >> (bit % 64)) & 1; }

void MultiplyBy(Word* string, const String& factor) {
  for (size_t word = 0; word < factor.size(); word++) {
    string[word] ^= factor[word];
  }
}

// What each X and Z was at the start of the window, before its Clifford gates so far.
class Frame {
 public:
  explicit Frame(int words) : words_(words), origins_(64 * words) {}

  void Origin(const Step& step, int pauli, String& origin) const {
    origin.assign(words_, 0);
    for (int left = pauli; left != 0; left &= left - 1) {
      const int bit = BitOf(step, __builtin_ctz(left));
      if (origins_[bit].empty()) {
        origin[bit / 64] ^= Word{1} << (bit % 64);
      } else {
        MultiplyBy(origin.data(), origins_[bit]);
      }
    }
  }

  void Follow(const Step& step, const int32_t* images) {
    int changed = 0;
    for (int bit = 0; bit < 2 * step.width; bit++) {
      if (images[1 << bit] != 1 << bit) {
        Origin(step, std::find(images, images + step.Paulis(), 1 << bit) - images, moved_[bit]);
        changed |= 1 << bit;
      }
    }
    for (; changed != 0; changed &= changed - 1) {
      origins_[BitOf(step, __builtin_ctz(changed))].swap(moved_[__builtin_ctz(changed)]);
    }
  }

 private:
  static int BitOf(const Step& step, int bit) { return 2 * step.qubits[bit / 2] + bit % 2; }

  const int words_;
  // Empty where nothing has changed.
  std::vector<String> origins_;
  String moved_[2 * kWidestStep];
};

// A subspace, and a sample of strings reduced by it: those of one coset are equal.
class Cosets {
 public:
  Cosets(int words, const std::vector<const Word*>& sample) : words_(words) {
    for (const Word* string : sample) {
      sample_.insert(sample_.end(), string, string + words);
      hashes_.push_back(HashOf(string));
    }
  }

  size_t rank() const { return basis_.size(); }
  size_t pairs() const { return pairs_; }

  void Add(String& string) {
    for (const Generator& generator : basis_) {
      if (HasBit(string.data(), generator.pivot)) {
        MultiplyBy(string.data(), generator.string);
      }
    }
    const auto word = std::find_if(string.begin(), string.end(), [](Word bits) { return bits; });
    if (word == string.end()) {
      return;
    }
    const int pivot = 64 * (word - string.begin()) + __builtin_ctzll(*word);
    basis_.push_back({pivot, string});
    for (size_t i = 0; i < hashes_.size(); i++) {
      Word* const member = &sample_[i * words_];
      if (HasBit(member, pivot)) {
        MultiplyBy(member, string);
        const Word hash = HashOf(member);
        pairs_ -= std::count(hashes_.begin(), hashes_.end(), hashes_[i]) - 1;
        pairs_ += std::count(hashes_.begin(), hashes_.end(), hash);
        hashes_[i] = hash;
      }
    }
  }

  // A random linear hash that is 0 on the first `rank` generators.
  std::vector<uint16_t> HashOfBytes(size_t rank) const {
    std::vector<uint16_t> of_bit(64 * words_);
    std::minstd_rand random;
    std::generate(of_bit.begin(), of_bit.end(), [&] { return random() >> 8; });
    // A generator has none of the pivots of those before it.
    for (size_t i = rank; i-- > 0;) {
      uint16_t hash = 0;
      for (int word = 0; word < words_; word++) {
        for (Word left = basis_[i].string[word]; left != 0; left &= left - 1) {
          hash ^= of_bit[64 * word + __builtin_ctzll(left)];
        }
      }
      of_bit[basis_[i].pivot] ^= hash;
    }
    std::vector<uint16_t> of_byte(256 * 8 * words_);
    for (int byte = 0; byte < 8 * words_; byte++) {
      uint16_t* const table = &of_byte[256 * byte];
      for (int value = 1; value < 256; value++) {
        table[value] = table[value & (value - 1)] ^ of_bit[8 * byte + __builtin_ctz(value)];
      }
    }
    return of_byte;
  }

 private:
  struct Generator {
    int pivot;
    String string;
  };

  Word HashOf(const Word* string) const {
    Word hash = 0;
    for (int word = 0; word < words_; word++) {
      hash = MixIn(hash, string[word]);
    }
    return hash;
  }

  const int words_;
  std::vector<Generator> basis_;
  std::vector<Word> sample_;
  std::vector<Word> hashes_;
  // Of members of the sample that share a coset.
  size_t pairs_ = 0;
};

// A bit for each Pauli by which a step's result can differ from the string that it came from.
uint64_t ChangesOf(const Steps& steps, const Step& step) {
  if (step.kind == kRotation) {
    return uint64_t{1} << steps.images[step.images];
  }
  uint64_t changes = 0;
  const int paulis = step.Paulis();
  for (int entry = 0; entry < paulis * paulis; entry++) {
    const uint64_t is_used = steps.factors[step.factors + entry] != 0;
    changes |= is_used << ((entry / paulis) ^ (entry % paulis));
  }
  return changes;
}

}  // namespace

Window PlanWindow(const Steps& steps, size_t first, int words,
                  const std::vector<const Word*>& sample, double chance) {
  const double most_pairs = chance * sample.size() * sample.size() / 2;
  Frame frame(words);
  Cosets cosets(words, sample);
  String origin;
  size_t rank = 0;
  size_t end = first;
  for (; end < std::min(steps.count, first + kMostSteps); end++) {
    const Step& step = steps.list[end];
    if (step.kind == kMap) {
      frame.Follow(step, steps.images + step.images);
      continue;
    }
    for (uint64_t left = ChangesOf(steps, step); left != 0; left &= left - 1) {
      frame.Origin(step, __builtin_ctzll(left), origin);
      cosets.Add(origin);
    }
    const bool is_full = cosets.pairs() > most_pairs || cosets.rank() > kMostRank;
    if (is_full && rank > 0 && cosets.rank() > rank) {
      break;
    }
    rank = cosets.rank();
  }
  return {end, rank > 0 ? cosets.HashOfBytes(rank) : std::vector<uint16_t>()};
}

}  // namespace shotyard::pauli
