#include "rows.h"

#include <algorithm>

namespace shotyard::pauli {
namespace {

constexpr size_t kChunkWords = 320;
constexpr size_t kChunksAtOnce = 32;

}  // namespace

ChunkPool::ChunkPool(int words)
    : words_(words), rows_per_chunk_(std::max<size_t>(1, kChunkWords / (words + 1))) {}

// Slabs double up to a few huge pages, so that a tiny sum is cheap.
void ChunkPool::AddSlab() {
  const size_t stride = rows_per_chunk_ * (words_ + 1);
  const size_t most = 2 * Pages::kHugePage / (stride * sizeof(Word));
  const size_t count = std::max<size_t>(1, std::min(chunks_, most));
  const size_t bytes = count == most ? 2 * Pages::kHugePage : count * stride * sizeof(Word);
  // With room for every chunk, taking them back cannot fail.
  if (free_.capacity() < chunks_ + count) {
    free_.reserve(2 * (chunks_ + count));
  }
  Word* slab = static_cast<Word*>(slabs_.emplace_back(std::make_unique<Pages>())->Reserve(bytes));
  for (size_t i = count; i-- > 0;) {
    free_.push_back(slab + i * stride);
  }
  chunks_ += count;
}

void ChunkPool::Lend(std::vector<Word*>& into) {
  std::lock_guard<std::mutex> lock(mutex_);
  if (free_.empty()) {
    AddSlab();
  }
  const size_t left = free_.size() - std::min(free_.size(), kChunksAtOnce);
  into.insert(into.end(), free_.begin() + left, free_.end());
  free_.resize(left);
}

void ChunkPool::TakeBack(std::vector<Word*>& chunks, size_t keep) {
  std::lock_guard<std::mutex> lock(mutex_);
  free_.insert(free_.end(), chunks.begin(), chunks.end() - keep);
  chunks.erase(chunks.begin(), chunks.end() - keep);
}

void ChunkPool::Clear() {
  slabs_.clear();
  free_ = std::vector<Word*>();
  chunks_ = 0;
}

Word* ChunkSupply::Take() {
  if (spare_.empty()) {
    pool.Lend(spare_);
  }
  Word* chunk = spare_.back();
  spare_.pop_back();
  return chunk;
}

void ChunkSupply::Give(Word* chunk) {
  spare_.push_back(chunk);
  if (spare_.size() >= 8 * kChunksAtOnce) {
    pool.TakeBack(spare_, 4 * kChunksAtOnce);
  }
}

}  // namespace shotyard::pauli
