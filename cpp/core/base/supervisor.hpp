// A Supervisor follows the long work of one thread. It hears of the progress, may stop the work,
// and names the folder for temporary files. Without one, the work just runs.
#pragma once

#include <chrono>
#include <exception>
#include <filesystem>
#include <functional>

namespace jostle {

// This is thrown if the supervisor stops the work. It is no std::exception, so that no code takes
// it for the failure of one trip.
struct Interrupted {
  std::exception_ptr cause;
};

// While it lives, a Supervisor is in charge of the thread that made it.
class Supervisor {
 public:
  // `report` is called about ten times a second with the share of the work that is done. It stops
  // the work by throwing. An empty `folder` stands for the system's own.
  Supervisor(std::function<void(double)> report, std::filesystem::path folder);
  ~Supervisor();
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

 private:
  friend class Phase;
  friend void checkpoint(double share);
  friend std::filesystem::path temporary_folder();

  std::function<void(double)> report_;
  std::filesystem::path folder_;
  Supervisor* outer_;
  std::chrono::steady_clock::time_point due_;
  double from_ = 0, to_ = 1, done_ = 0;
};

// While it lives, a Phase stands for this part of the surrounding phase, from 0 to 1.
class Phase {
 public:
  Phase(double from, double to);
  ~Phase();
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

 private:
  double outer_from_ = 0, outer_to_ = 1;
};

// Long loops call this after each block, with the share of their phase that is done, if they know
// it. It may throw Interrupted.
void checkpoint(double share = 0);

std::filesystem::path temporary_folder();

}  // namespace jostle
