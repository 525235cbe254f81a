// A table that is read at random. On Linux it asks for huge pages, since with small ones the
// processor spends more time on translating addresses than on fetching the data.
#pragma once

#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ape {

template <class T>
class LargeTable {
 public:
  LargeTable(size_t size, const T& value)
      : size_(size), data_(static_cast<T*>(::operator new(size * sizeof(T), kPage))) {
#ifdef MADV_HUGEPAGE
    madvise(data_.get(), size * sizeof(T), MADV_HUGEPAGE);
#endif
    std::uninitialized_fill_n(data_.get(), size, value);
  }

  size_t size() const { return size_; }
  T* data() const { return data_.get(); }
  T& operator[](size_t at) const { return data_.get()[at]; }

 private:
  static constexpr std::align_val_t kPage{2 << 20};
  struct Release {
    void operator()(T* data) const { ::operator delete(data, kPage); }
  };

  size_t size_;
  std::unique_ptr<T, Release> data_;
};

}  // namespace ape
