#include "bucket.h"

#include <cmath>

namespace shotyard::pauli {

void Chains::Start(size_t count) {
  // A sparse table saves mispredicted branches, as long as it stays in the cache.
  const size_t wanted = std::max(count, std::min<size_t>(8 * count, 1 << 13));
  const int bits = 64 - __builtin_clzll(wanted | 1);
  if (heads_.size() < size_t{1} << bits || next_base_ > UINT32_MAX - count) {
    heads_ = std::vector<uint32_t>();
    heads_.resize(size_t{1} << bits);
    next_base_ = 1;
  }
  links_.Reserve(count);
  shift_ = 64 - bits;
  base_ = next_base_;
  next_base_ += count;
}

Bucket::Bucket(int words, const Loops& loops, const Cutoffs& cutoffs, size_t capacity)
    : words_(words),
      loops_(loops),
      cutoffs_(cutoffs),
      limits_weight_(cutoffs.max_weight < 32.0 * words),
      capacity_(capacity),
      storage_(words + 1),
      planes_(words + 1),
      support_(words),
      mask_(words) {
  Reserve(1);
}

void Bucket::Reserve(size_t count) {
  if (count <= room_) {
    return;
  }
  room_ = count + count / 4 + 16;
  for (int word = 0; word <= words_; word++) {
    planes_[word] = storage_[word].Reserve(room_, size_);
  }
  coefficients_ = reinterpret_cast<double*>(planes_[words_]);
}

void Bucket::Load(RowList& list, ChunkSupply& supply) {
  Reserve(size_ + list.size());
  list.Drain(supply, [&](const Word* rows, size_t count) {
    const size_t stride = words_ + 1;
    for (int word = 0; word <= words_; word++) {
      Word* const into = planes_[word] + size_;
      Word any = 0;
      for (size_t i = 0; i < count; i++) {
        any |= into[i] = rows[i * stride + word];
      }
      if (word < words_) {
        support_[word] |= any;
      }
    }
    size_ += count;
  });
}

void Bucket::Store(std::vector<RowList>& lists, ChunkSupply& supply) {
  WithWords(words_, [&](auto width) {
    const int words = width;
    for (size_t first = 0; first < size_; first += 4 * kCachedTerms) {
      RowList list;
      const size_t end = std::min(size_, first + 4 * kCachedTerms);
      for (size_t term = first; term < end; term++) {
        Word* const row = list.Append(supply, words + 1);
#pragma GCC unroll 5
        for (int word = 0; word <= words; word++) {
          row[word] = planes_[word][term];
        }
      }
      lists.push_back(std::move(list));
    }
  });
  size_ = 0;
  std::fill(support_.begin(), support_.end(), 0);
}

void Bucket::Remove(size_t term) {
  const size_t last = --size_;
  for (Word* plane : planes_) {
    plane[term] = plane[last];
  }
}

void Bucket::RemoveZeros(size_t picked) {
  const uint32_t* const terms = work_.picked.data();
  for (size_t i = picked; i-- > 0;) {
    if (coefficients_[terms[i]] == 0) {
      Remove(terms[i]);
    }
  }
}

bool Bucket::Keeps(size_t term, double coefficient) const {
  if (coefficient == 0 || std::abs(coefficient) < cutoffs_.min_coefficient) {
    return false;
  }
  int weight = 0;
  for (int word = 0; limits_weight_ && word < words_; word++) {
    weight += WeightOf(planes_[word][term]);
  }
  return weight <= cutoffs_.max_weight;
}

void Bucket::Trim() {
  for (size_t term = size_; term-- > 0;) {
    if (!Keeps(term, coefficients_[term])) {
      dropped.Add(coefficients_[term]);
      Remove(term);
    }
  }
}

void Bucket::KeepLargest(size_t count) {
  if (size_ <= count) {
    return;
  }
  const size_t excess = size_ - count;
  uint32_t* const terms = work_.picked.Reserve(size_);
  const auto pick_up_to = [&](double ceiling) {
    const double* const coefficients = coefficients_;
    size_t picked = 0;
    for (size_t term = 0, end = size_; term < end; term++) {
      terms[picked] = term;
      picked += std::abs(coefficients[term]) <= ceiling;
    }
    return picked;
  };

  // A sample gives a ceiling that is very likely just above all that must go.
  std::vector<double> sample;
  for (size_t term = 0; term < size_; term += 61) {
    sample.push_back(std::abs(coefficients_[term]));
  }
  const double expected = excess / 61.0;
  const size_t rank = std::min<size_t>(sample.size() - 1, expected + 4 * std::sqrt(expected) + 4);
  std::nth_element(sample.begin(), sample.begin() + rank, sample.end());
  size_t picked = pick_up_to(sample[rank]);
  if (picked < excess) {
    picked = pick_up_to(INFINITY);
  }

  uint32_t* const ranked = work_.subset.Reserve(picked);
  std::copy_n(terms, picked, ranked);
  std::nth_element(ranked, ranked + excess - 1, ranked + picked, [&](uint32_t a, uint32_t b) {
    const double difference = std::abs(coefficients_[a]) - std::abs(coefficients_[b]);
    if (difference != 0) {
      return difference < 0;
    }
    int word = words_ - 1;
    while (word > 0 && planes_[word][a] == planes_[word][b]) {
      word--;
    }
    return planes_[word][a] > planes_[word][b];
  });
  for (size_t i = 0; i < excess; i++) {
    dropped.Add(coefficients_[ranked[i]]);
    coefficients_[ranked[i]] = 0;
  }
  RemoveZeros(picked);
}

void Bucket::ToggleMask(const Step& step, int pauli) {
  for (int i = 0; i < step.width; i++) {
    mask_[WordOf(step.qubits[i])] ^= Word((pauli >> (2 * i)) & 3) << ShiftOf(step.qubits[i]);
  }
}

void Bucket::WidenSupport(const Step& step) {
  for (int i = 0; i < step.width; i++) {
    support_[WordOf(step.qubits[i])] |= Word{3} << ShiftOf(step.qubits[i]);
  }
}

size_t Bucket::PickTouched(const Step& step, int bits) {
  Test tests[kWidestStep];
  int count = 0;
  for (int i = 0; i < step.width; i++) {
    const int word = WordOf(step.qubits[i]);
    const Word mask = support_[word] & (Word((bits >> (2 * i)) & 3) << ShiftOf(step.qubits[i]));
    if (count > 0 && tests[count - 1].plane == planes_[word]) {
      tests[count - 1].mask |= mask;
    } else if (mask != 0) {
      tests[count++] = {planes_[word], mask};
    }
  }
  return count == 0 ? 0 : loops_.select_any(tests, count, size_, work_.picked.Reserve(size_));
}

void Bucket::Apply(const Steps& steps, const Step& step) {
  const int32_t* const images = steps.images + step.images;
  const double* const factors = steps.factors + step.factors;
  if (step.kind == kRotation) {
    Rotate(step, images[0], factors);
  } else if (step.kind == kMap) {
    Map(step, images, factors);
  } else {
    Transfer(step, factors);
  }
}

}  // namespace shotyard::pauli
