// Views of memory that someone else owns, and rows of unequal length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace ape {

using Word = uint32_t;

// Reaches Python as ValueError.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* data, size_t size) : data_(data), size_(size) {}
  Span(const std::vector<T>& values) : data_(values.data()), size_(values.size()) {}

  const T* data() const { return data_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](size_t i) const { return data_[i]; }
  const T& back() const { return data_[size_ - 1]; }
  Span slice(size_t from, size_t to) const { return {data_ + from, to - from}; }

  // Not std::equal, whose call to memcmp costs more than comparing a phrase.
  friend bool operator==(Span a, Span b) {
    return a.size_ == b.size_ && std::mismatch(a.begin(), a.end(), b.begin()).first == a.end();
  }
  friend bool operator!=(Span a, Span b) { return !(a == b); }

 private:
  const T* data_ = nullptr;
  size_t size_ = 0;
};

using Words = Span<Word>;

// A flat array read as structs. A last, partial one is left out.
template <class Record, class T>
Span<Record> as_records(Span<T> flat) {
  static_assert(alignof(Record) <= alignof(T));
  return {reinterpret_cast<const Record*>(flat.data()), flat.size() * sizeof(T) / sizeof(Record)};
}

// ape.ragged.Ragged as an argument.
struct RaggedView {
  Span<uint32_t> values;
  Span<int64_t> starts;

  size_t size() const { return starts.empty() ? 0 : starts.size() - 1; }
  Span<uint32_t> operator[](size_t row) const { return values.slice(starts[row], starts[row + 1]); }
};

// ape.ragged.Ragged as a result.
struct Ragged {
  std::vector<uint32_t> values;
  std::vector<int64_t> starts{0};

  size_t size() const { return starts.size() - 1; }
  Span<uint32_t> operator[](size_t row) const { return view()[row]; }
  RaggedView view() const { return {values, starts}; }
  void end_row() { starts.push_back(static_cast<int64_t>(values.size())); }
  void add(Span<uint32_t> row) {
    values.insert(values.end(), row.begin(), row.end());
    end_row();
  }
  void append(const Ragged& other) {
    for (size_t row = 0; row < other.size(); ++row) add(other[row]);
  }
};

// A link joins input position i to output position j. A row of links is sorted.
using Link = uint32_t;
inline Link make_link(size_t i, size_t j) { return static_cast<Link>(i << 16 | j); }
inline int link_input(Link link) { return static_cast<int>(link >> 16); }
inline int link_output(Link link) { return static_cast<int>(link & 0xffff); }

}  // namespace ape
