#include "pages.h"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

namespace shotyard {

void* Pages::Reserve(size_t bytes) {
  if (bytes <= bytes_) {
    return data_;
  }
  Release();
  if (bytes < kHugePage) {
    void* data = nullptr;
    if (posix_memalign(&data, 128, bytes) != 0) {
      throw std::bad_alloc();
    }
    data_ = data;
  } else {
    // One page more than is needed, so that the data can start on a huge page's boundary.
    void* mapping = mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
      throw std::bad_alloc();
    }
    mapping_ = mapping;
    const uintptr_t address = reinterpret_cast<uintptr_t>(mapping);
    data_ = reinterpret_cast<void*>((address + kHugePage - 1) & ~(kHugePage - 1));
#ifdef MADV_HUGEPAGE
    madvise(data_, bytes, MADV_HUGEPAGE);
#endif
  }
  bytes_ = bytes;
  return data_;
}

void Pages::Release() {
  if (mapping_) {
    munmap(mapping_, bytes_ + kHugePage);
  } else {
    free(data_);
  }
  data_ = nullptr;
  mapping_ = nullptr;
  bytes_ = 0;
}

}  // namespace shotyard
