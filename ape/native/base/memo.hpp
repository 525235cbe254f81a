// Results of a pure function, shared between threads without locks and kept until destruction.
// Once its memory is used up it takes no more; by then it has the commonest keys.
#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "base/span.hpp"

namespace ape {

template <class Value>
class Memo {
 public:
  Memo(size_t buckets, ptrdiff_t bytes)
      : size_(buckets + 1), heads_(new std::atomic<Node*>[size_]()), room_(bytes) {}
  ~Memo() {
    for (size_t b = 0; b < size_; ++b) {
      for (Node* node = heads_[b]; node;) delete std::exchange(node, node->next);
    }
  }

  const Value* find(uint64_t key) const {
    for (const Node* node = head(key).load(std::memory_order_acquire); node; node = node->next) {
      if (node->key == key) return &node->value;
    }
    return nullptr;
  }

  // Two threads may add the same key; their values are equal, so either will do.
  const Value& add(uint64_t key, const Value& value) const {
    if (room_ < 0) return value;
    room_ -= sizeof(Node) + value.bytes();
    Node* node = new Node{key, head(key).load(), value};
    while (!head(key).compare_exchange_weak(node->next, node)) {
    }
    return node->value;
  }

 private:
  struct Node {
    uint64_t key;
    Node* next;
    Value value;
  };
  std::atomic<Node*>& head(uint64_t key) const { return heads_[(key >> 32) * size_ >> 32]; }

  size_t size_;
  std::unique_ptr<std::atomic<Node*>[]> heads_;
  mutable std::atomic<ptrdiff_t> room_;
};

}  // namespace ape
