#include "sum.h"

#include <atomic>
#include <cmath>
#include <new>
#include <utility>

#include "../../native/thread-pool.h"
#include "bucket.h"

namespace shotyard::pauli {
namespace {

// A smaller sum is one bucket.
constexpr size_t kFewestToScatter = 1 << 14;
constexpr size_t kMostBuckets = 4096;
constexpr size_t kSampleSize = 256;
// Each thread that scatters leaves a chunk half empty in every bucket.
constexpr int kMostScatterers = 8;

// The terms of all buckets, whatever step each has reached. It stops a window before its end shows
// that the capacity was passed. Buckets peak at different steps, so it allows half as many again.
class Census {
 public:
  Census(size_t terms, size_t capacity) : terms_(terms), most_(capacity + capacity / 2) {}

  void Report(int64_t change) {
    if ((terms_ += change) > most_) {
      throw std::bad_alloc();
    }
  }

 private:
  std::atomic<int64_t> terms_;
  const int64_t most_;
};

}  // namespace

Sum::Sum(const Loops& loops, int words, size_t capacity)
    : loops_(loops), capacity_(capacity), pool_(words) {}

size_t Sum::size() const {
  size_t size = 0;
  for (const RowList& list : lists_) {
    size += list.size();
  }
  return size;
}

void Sum::Clear() {
  lists_.clear();
  pool_.Clear();
}

void Sum::Run(const Steps& steps, const Cutoffs& cutoffs, int threads) {
  dropped_ = {};
  peak_ = 0;
  is_trimmed_ = false;
  try {
    for (size_t first = 0; first < steps.count || !is_trimmed_; is_trimmed_ = true) {
      // Which terms are the largest is a question about all of them, after every step.
      const bool is_whole = size() < kFewestToScatter || cutoffs.max_terms < capacity_;
      first =
          is_whole ? RunWhole(steps, first, cutoffs) : RunWindow(steps, first, cutoffs, threads);
    }
  } catch (...) {
    Clear();
    throw;
  }
}

size_t Sum::RunWhole(const Steps& steps, size_t first, const Cutoffs& cutoffs) {
  const bool is_ranked = cutoffs.max_terms < capacity_;
  const size_t most = is_ranked ? static_cast<size_t>(cutoffs.max_terms) : capacity_;
  Bucket bucket(words(), loops_, cutoffs, capacity_);
  {
    ChunkSupply supply(pool_);
    for (RowList& list : lists_) {
      bucket.Load(list, supply);
    }
  }
  lists_.clear();
  if (bucket.size() >= kFewestToScatter) {
    pool_.Clear();
  }
  if (!is_trimmed_) {
    bucket.Trim();
    bucket.KeepLargest(most);
    peak_ = bucket.size();
  }
  size_t end = first;
  while (end < steps.count && (is_ranked || bucket.size() < kFewestToScatter)) {
    bucket.Apply(steps, steps.list[end++]);
    bucket.KeepLargest(most);
    peak_ = std::max(peak_, bucket.size());
  }
  dropped_.Add(bucket.dropped);
  bucket.ReleaseScratch();
  ChunkSupply supply(pool_);
  bucket.Store(lists_, supply);
  return end;
}

std::vector<const Word*> Sum::Sample() const {
  const size_t gap = size() / kSampleSize;
  std::vector<const Word*> sample;
  size_t at = gap / 2;
  for (const RowList& list : lists_) {
    for (; at < list.size(); at += gap) {
      sample.push_back(list.Row(at, pool_));
    }
    at -= list.size();
  }
  return sample;
}

void Sum::Scatter(const Window& window, size_t buckets, int threads) {
  // Each thread takes one stretch of the lists, so a bucket's terms keep their order.
  const size_t stretches = std::min(threads, kMostScatterers);
  std::vector<RowList> scattered(stretches * buckets);
  ParallelFor(stretches, threads, [&](size_t stretch) {
    ChunkSupply supply(pool_);
    RowList* const into = &scattered[stretch * buckets];
    const uint16_t* const table = window.hash_of_byte.data();
    const size_t end = (stretch + 1) * lists_.size() / stretches;
    WithWords(words(), [&](auto width) {
      const auto scatter = [&, table, into, buckets](const Word* row, size_t count) {
        const int words = width;
        for (size_t i = 0; i < count; i++, row += words + 1) {
          unsigned hash = 0;
#pragma GCC unroll 4
          for (int word = 0; word < words; word++) {
#pragma GCC unroll 8
            for (int byte = 0; byte < 8; byte++) {
              hash ^= table[256 * (8 * word + byte) + ((row[word] >> (8 * byte)) & 255)];
            }
          }
          Word* const copy = into[hash & (buckets - 1)].Append(supply, words + 1);
          std::memcpy(copy, row, (words + 1) * sizeof(Word));
          __builtin_prefetch(copy + 16, 1);
        }
      };
      for (size_t list = stretch * lists_.size() / stretches; list < end; list++) {
        lists_[list].Drain(supply, scatter);
      }
    });
  });
  lists_ = std::move(scattered);
}

size_t Sum::RunWindow(const Steps& steps, size_t first, const Cutoffs& cutoffs, int threads) {
  const size_t before = size();
  const double chance = std::clamp(1.0 * Bucket::kCachedTerms / before, 1.0 / 1024, 1.0 / 16);
  const Window window = PlanWindow(steps, first, words(), Sample(), chance);
  size_t buckets = lists_.size();
  if (!window.hash_of_byte.empty()) {
    for (buckets = 32; buckets < kMostBuckets && buckets * Bucket::kCachedTerms < before;) {
      buckets *= 2;
    }
    Scatter(window, buckets, threads);
  }

  // For each thread, how its buckets' terms grew in the trimming and then in each step.
  const size_t workers = std::min<size_t>(threads, buckets);
  std::vector<std::vector<int64_t>> growth(workers, std::vector<int64_t>(window.end - first + 1));
  std::vector<std::vector<RowList>> results(buckets);
  std::vector<Dropped> dropped(buckets);
  std::atomic<size_t> next_bucket{0};
  Census census(before, capacity_);
  ParallelFor(workers, threads, [&](size_t worker) {
    ChunkSupply supply(pool_);
    Bucket bucket(words(), loops_, cutoffs, capacity_);
    for (size_t index = next_bucket++; index < buckets; index = next_bucket++) {
      for (size_t list = index; list < lists_.size(); list += buckets) {
        bucket.Load(lists_[list], supply);
      }
      int64_t size = bucket.size();
      int64_t reported = size;
      for (size_t stage = 0; stage <= window.end - first && size > 0; stage++) {
        if (stage > 0) {
          bucket.Apply(steps, steps.list[first + stage - 1]);
        } else if (!is_trimmed_) {
          bucket.Trim();
        }
        growth[worker][stage] += bucket.size() - size;
        size = bucket.size();
        if (size > reported + static_cast<int64_t>(Bucket::kCachedTerms)) {
          census.Report(size - std::exchange(reported, size));
        }
      }
      census.Report(size - reported);
      dropped[index] = std::exchange(bucket.dropped, {});
      bucket.Store(results[index], supply);
    }
  });

  lists_.clear();
  for (size_t index = 0; index < buckets; index++) {
    dropped_.Add(dropped[index]);
    std::move(results[index].begin(), results[index].end(), std::back_inserter(lists_));
  }
  size_t size = before;
  for (size_t stage = 0; stage <= window.end - first; stage++) {
    for (const std::vector<int64_t>& changes : growth) {
      size += changes[stage];
    }
    peak_ = std::max(peak_, size);
  }
  if (peak_ > capacity_) {
    throw std::bad_alloc();
  }
  return window.end;
}

}  // namespace shotyard::pauli
