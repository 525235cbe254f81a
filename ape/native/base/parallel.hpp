// A parallel loop whose threads take the next index as they come free.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace ape {

// Calls body(index, worker) for every index below count, with worker below max(threads, 1).
// Which worker gets an index varies, so results must depend on the index alone.
template <class Body>
void parallel_for(size_t count, int threads, Body body) {
  std::atomic<size_t> next{0};
  std::exception_ptr failure;
  std::mutex failure_lock;
  auto work = [&](int worker) {
    try {
      for (size_t index = next++; index < count; index = next++) body(index, worker);
    } catch (...) {
      next = count;
      std::lock_guard<std::mutex> guard(failure_lock);
      failure = std::current_exception();
    }
  };
  std::vector<std::thread> others;
  for (int worker = 1; worker < threads && static_cast<size_t>(worker) < count; ++worker) {
    try {
      others.emplace_back(work, worker);
    } catch (const std::system_error&) {
      break;  // A limit on threads or memory: those that have started do the work.
    }
  }
  work(0);
  for (std::thread& thread : others) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace ape
