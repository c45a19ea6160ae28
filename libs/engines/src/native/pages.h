#pragma once

#include <cstddef>

namespace shotyard {

// Uninitialised memory, aligned for any vector. Large amounts come straight from the system, on
// huge pages where it has them, and cost nothing until they are written.
class Pages {
 public:
  static constexpr size_t kHugePage = size_t{2} << 20;

  Pages() = default;
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages() { Release(); }

  // Makes room for `bytes`, losing the contents if it has to grow. Throws std::bad_alloc.
  void* Reserve(size_t bytes);
  void Release();
  void* data() const { return data_; }

 private:
  void* data_ = nullptr;
  size_t bytes_ = 0;
  void* mapping_ = nullptr;
};

}  // namespace shotyard
