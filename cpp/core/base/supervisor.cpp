#include "core/base/supervisor.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace jostle {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds interval(100);

thread_local Supervisor* in_charge = nullptr;

}  // namespace

Supervisor::Supervisor(std::function<void(double)> report, std::filesystem::path folder)
    : report_(std::move(report)),
      folder_(std::move(folder)),
      outer_(std::exchange(in_charge, this)),
      due_(Clock::now() + interval) {}

Supervisor::~Supervisor() { in_charge = outer_; }

Phase::Phase(double from, double to) {
  if (!in_charge) return;
  outer_from_ = in_charge->from_;
  outer_to_ = in_charge->to_;
  in_charge->from_ = outer_from_ + from * (outer_to_ - outer_from_);
  in_charge->to_ = outer_from_ + to * (outer_to_ - outer_from_);
}

Phase::~Phase() {
  if (!in_charge) return;
  in_charge->from_ = outer_from_;
  in_charge->to_ = outer_to_;
}

void checkpoint(double share) {
  Supervisor* const supervisor = in_charge;
  if (!supervisor) return;
  const double done = supervisor->from_ + share * (supervisor->to_ - supervisor->from_);
  supervisor->done_ = std::max(supervisor->done_, done);
  if (Clock::now() < supervisor->due_) return;
  try {
    supervisor->report_(supervisor->done_);
  } catch (...) {
    throw Interrupted{std::current_exception()};
  }
  supervisor->due_ = Clock::now() + interval;
}

std::filesystem::path temporary_folder() {
  if (in_charge && !in_charge->folder_.empty()) return in_charge->folder_;
  // The standard library would refuse a missing folder without naming it.
  const char* const named = std::getenv("TMPDIR");
  return named && *named ? std::filesystem::path(named) : std::filesystem::temp_directory_path();
}

}  // namespace jostle
