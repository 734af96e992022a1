#include "devices/log.hpp"

#include <numbers>
#include <stdexcept>

namespace jostle::devices {
namespace {

// A gyroscope's range is this many °/s times a power of two. With this as the unit, a run's scale
// is a power of two, and a value is rounded only once.
constexpr float gyro_unit = 125;

void require_countable(size_t samples) {
  if (samples > most_counted_samples) throw std::length_error("a log has too many samples");
}

// `scale_of(run)` gives the scale of this stream.
template <class Scale>
SharedSource source_of(const Runs& runs, Spool counts, const CountsCalibration& calibration,
                       Scale scale_of) {
  const double origin = runs.empty() ? 0 : runs.at(0).start;
  Records<CountsRun> table;
  std::uint32_t first = 0;
  for_each(runs, [&](const Run& run) {
    table.add({first, run.row, run.start - origin, run.rate, scale_of(run), run.filled});
    first += run.size;
  });
  return std::make_shared<CountsSource>(
      CountsLayout{.runs = StoredBytes::of(std::move(table).release()),
                   .counts = StoredBytes::of(std::move(counts)),
                   .samples = runs.samples(),
                   .calibration = calibration});
}

}  // namespace

Run Log::store(Counts accel, Counts gyro) {
  const Run run{.row = static_cast<std::uint32_t>(stored),
                .size = static_cast<std::uint32_t>(accel.size() / 3)};
  require_countable(stored += run.size);
  accel_.append(std::as_bytes(accel));
  if (!gyro.empty()) gyro_.append(std::as_bytes(gyro));
  return run;
}

double Log::since_epoch(std::int64_t seconds) {
  if (!epoch) epoch = seconds;
  return static_cast<double>(seconds - *epoch);
}

void Log::put_in_order() {
  const size_t before = runs.samples();
  runs = in_order(std::move(runs));
  misplaced += before - runs.samples();
}

double Log::start() const {
  return runs.empty() ? undefined : static_cast<double>(epoch.value_or(0)) + runs.at(0).start;
}

Log::Sources Log::into_sources(const CountsCalibration& calibration) && {
  require_countable(runs.samples());
  Sources sources;
  if (has_gyro())
    sources.gyro = source_of(runs, std::move(gyro_), {.unit = gyro_unit * std::numbers::pi / 180},
                             [](const Run& run) { return run.gyro_scale / gyro_unit; });
  sources.accel = source_of(runs, std::move(accel_), calibration,
                            [](const Run& run) { return run.accel_scale; });
  return sources;
}

}  // namespace jostle::devices
