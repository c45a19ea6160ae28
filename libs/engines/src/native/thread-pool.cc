#include "thread-pool.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace shotyard {
namespace {

class ThreadPool {
 public:
  void Run(uint64_t count, int helpers, const std::function<void(uint64_t)>& task) {
    std::lock_guard<std::mutex> one_caller(caller_mutex_);
    std::unique_lock<std::mutex> lock(mutex_);
    Hire(helpers);
    task_ = &task;
    count_ = count;
    next_ = 0;
    failure_ = nullptr;
    vacancies_ = helpers;
    lock.unlock();
    work_offered_.notify_all();

    TakeTasks();

    lock.lock();
    vacancies_ = 0;
    work_done_.wait(lock, [this] { return busy_ == 0; });
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  void Hire(int helpers) {
    try {
      for (; hired_ < helpers; hired_++) {
        std::thread([this] { Serve(); }).detach();
      }
    } catch (const std::system_error&) {
      // The system allows no more threads. Fewer give the same answer.
    }
  }

  void Serve() {
    std::unique_lock<std::mutex> lock(mutex_);
    for (;;) {
      work_offered_.wait(lock, [this] { return vacancies_ > 0; });
      vacancies_--;
      busy_++;
      lock.unlock();
      TakeTasks();
      lock.lock();
      if (--busy_ == 0) {
        work_done_.notify_one();
      }
    }
  }

  void TakeTasks() {
    try {
      for (uint64_t number = next_++; number < count_; number = next_++) {
        (*task_)(number);
      }
    } catch (...) {
      std::lock_guard<std::mutex> lock(mutex_);
      failure_ = std::current_exception();
      next_ = count_;
    }
  }

  std::mutex caller_mutex_;
  std::mutex mutex_;
  std::condition_variable work_offered_;
  std::condition_variable work_done_;
  const std::function<void(uint64_t)>* task_ = nullptr;
  uint64_t count_ = 0;
  std::atomic<uint64_t> next_{0};
  std::exception_ptr failure_;
  int hired_ = 0;
  int vacancies_ = 0;
  int busy_ = 0;
};

}  // namespace

void ParallelFor(uint64_t count, int threads, const std::function<void(uint64_t)>& task) {
  if (threads <= 1 || count <= 1) {
    for (uint64_t number = 0; number < count; number++) {
      task(number);
    }
    return;
  }
  // Never destroyed: its threads wait on it until the process ends.
  static ThreadPool* const pool = new ThreadPool;
  pool->Run(count, static_cast<int>(std::min<uint64_t>(threads, count)) - 1, task);
}

}  // namespace shotyard
