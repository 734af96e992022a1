#include "core/stages/calibration.hpp"

#include <stdexcept>
#include <string_view>

#include "core/sources/unreadable.hpp"
#include "core/stages/calibration_fit.hpp"
#include "core/stages/idle.hpp"
#include "core/stages/whole_units.hpp"

namespace jostle {
namespace {

// Returns the median of numbers that are given with how often each occurs.
double median_of(const std::map<double, size_t>& occurrences) {
  size_t count = 0, seen = 0;
  for (const auto& each : occurrences) count += each.second;
  double lower = 0;
  for (const auto& [number, times] : occurrences) {
    if (seen <= (count - 1) / 2) lower = number;
    seen += times;
    if (seen > count / 2) return (lower + number) / 2;
  }
  return 0;
}

StillWindows still_windows(const SharedSource& total, const std::vector<Range>& parts,
                           const StillRules& rules) {
  StillWindows still;
  std::map<double, size_t> sizes;  // how many windows have each number of samples
  for (const Range& rows : parts) {
    const EpochGrid grid{total->time_at(rows.first), rules.window};
    WholeEpochs windows(grid, [&](Values time, Values vectors) {
      for (const AxisWindow& window : axis_windows(time, vectors, grid)) {
        ++sizes[window.samples];
        const auto [x, y, z] = window.mean;
        const Pose pose{x / standard_gravity, y / standard_gravity, z / standard_gravity};
        const bool quiet = std::ranges::max(window.sd) / standard_gravity < rules.sd;
        if (quiet && std::abs(length_of(pose) - 1) < 0.5) still.add(pose, window.samples);
      }
    });
    Feed feed;
    feed.add(windows);
    feed.run(*select_rows(total, {rows}));
  }
  still.keep_from(std::max(5.0, median_of(sizes) / 2));
  return still;
}

struct CalibrationStage {
  CalibrationStage(Pass& pass, const StillRules& rules) {
    const Plan& plan = pass.plan();
    if (!plan.source) throw std::invalid_argument("a live stream cannot be calibrated");
    try {
      calibration = fit_calibration(plan.source, plan.facts.idle, rules);
    } catch (const Refusal& refusal) {
      if (is_unreadable(refusal)) throw;
      auto details = refusal.reason.details;
      details.emplace_back("reason", refusal.reason.name);
      notes.flag("NO_CALIBRATION", std::move(details));
    }
  }

  std::optional<Calibration> calibration;
  Notes notes;
};

}  // namespace

Calibration fit_calibration(const SharedSource& total, const std::vector<Span>& idle,
                            const StillRules& rules) {
  std::vector<Range> parts;
  if (!idle.empty()) {
    parts = awake_rows(*total, idle);
  } else if (total->size()) {
    parts = {{0, total->size()}};
  }
  const std::optional<Calibration> found = fit_to_sphere(still_windows(total, parts, rules));
  if (!found) throw Refusal("NEVER_STILL", {{"window", rules.window}});
  return *found;
}

std::optional<Calibration> calibration_of(Pass& pass, const std::optional<StillRules>& rules,
                                          Notes& notes) {
  if (!rules) return {};
  const CalibrationStage& stage = pass.shared<CalibrationStage>(0, *rules);
  notes.add(stage.notes);
  return stage.calibration;
}

Values Corrector::operator()(Values vectors) {
  if (!calibration_) return vectors;
  if (calibrated_.size() < vectors.size()) calibrated_.resize(vectors.size());
  const Output out(calibrated_.data(), vectors.size());
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const auto offset = calibration_->offset, gain = calibration_->gain;
    for (size_t i = 0; i < out.size() / 3; ++i) {
      JOSTLE_UNROLL
      for (size_t axis = 0; axis < 3; ++axis)
        out[3 * i + axis] = (vectors[3 * i + axis] + offset[axis]) * gain[axis];
    }
  });
  return out;
}

}  // namespace jostle
