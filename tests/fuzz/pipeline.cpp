// Any bytes as one to five streams, through the survey and the methods of the core. JOSTLE_FFTW and
// JOSTLE_FFTWF name the libraries.
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "core/fft/fftw.hpp"
#include "core/methods/activity/activity_method.hpp"
#include "core/methods/comfort/comfort_method.hpp"
#include "core/methods/counts/counts_method.hpp"
#include "core/methods/days/days_method.hpp"
#include "core/methods/features/features_method.hpp"
#include "core/methods/linear/linear_method.hpp"
#include "core/methods/shakes/shakes_method.hpp"
#include "core/methods/spectra/spectra_method.hpp"
#include "core/methods/steps/steps_method.hpp"
#include "core/methods/vibration/vibration_method.hpp"
#include "core/pipeline/run_methods.hpp"
#include "core/survey/survey.hpp"

using namespace jostle;

namespace {

using Bytes = std::span<const std::uint8_t>;

// The first bytes of an input make these choices. In a mask, bit i is for stream i.
struct Head {
  double step;  // s
  std::uint8_t present, raw, shifted, idle, window, choices, more_choices, unused;

  bool chooses(int bit) const { return (choices | more_choices << 8) >> bit & 1; }
};

// Takes the bytes as they are, for the times and then the values.
Stream raw_stream(Bytes bytes, size_t width) {
  const size_t count = bytes.size() / sizeof(double) / (1 + width);
  std::vector<double> numbers(count * (1 + width));
  if (count) std::memcpy(numbers.data(), bytes.data(), numbers.size() * sizeof(double));
  const SharedValues all(std::move(numbers));
  return {all.rows({0, count}), all.rows({count, all.size()}), width};
}

// Random bytes are seldom a usable stream, so this makes one. Some bytes stand for faults.
Stream made_stream(Bytes bytes, StreamName name, size_t width, double step, double first) {
  std::vector<double> time, values;
  const bool has_gravity = name == StreamName::total || name == StreamName::gravity;
  for (double now = first; bytes.size() > width; bytes = bytes.subspan(1 + width)) {
    const int tick = bytes[0];
    now += step * (tick == 255 ? 1e3 : tick == 254 ? -2 : tick == 253 ? 0 : 1 + tick / 1e3);
    time.push_back(now);
    for (size_t axis = 0; axis < width; ++axis) {
      const int byte = bytes[1 + axis];
      const double value = byte == 255 ? undefined : byte == 254 ? 500 : (byte - 128) / 32.0;
      values.push_back(value + (has_gravity && axis == 2 ? standard_gravity : 0));
    }
  }
  return {SharedValues(std::move(time)), SharedValues(std::move(values)), width};
}

Sources sources_of(const Head& head, Bytes bytes) {
  const unsigned present = head.present % 31U + 1;
  const size_t share = bytes.size() / static_cast<size_t>(std::popcount(present));
  const double step = head.chooses(0) ? head.step : head.chooses(1) ? 0.1 : 0.01;
  Sources sources;
  for (size_t i = 0; i < stream_count; ++i) {
    if (!(present >> i & 1)) continue;
    const auto name = static_cast<StreamName>(i);
    const size_t width = name == StreamName::attitude ? 4 : 3;
    const double first = head.shifted >> i & 1 ? 100.5 * step : 0;
    sources[i] =
        source_of(head.raw >> i & 1 ? raw_stream(bytes.first(share), width)
                                    : made_stream(bytes.first(share), name, width, step, first));
    // Without its second row, a stream is read in blocks as a file is.
    if (const size_t rows = sources[i]->size(); head.chooses(12) && rows > 2)
      sources[i] = select_rows(sources[i], {{0, 1}, {2, rows}});
    bytes = bytes.subspan(share);
  }
  return sources;
}

TripMethods methods_of(const Head& head) {
  const double frequency[]{0, 0.1, 1, 7, 31.6}, edges[]{0.316, 5.62}, centres[]{1, 2, 3, 5, 8, 13};
  const SpectrumRequest request{.window = head.window + 1U,
                                .frequency = frequency,
                                .edges = edges,
                                .fine = {centres, 2, 2},
                                .peaks = {1, 2, 1.5},
                                .precision = head.chooses(2) ? Precision::single : Precision::full};
  const Weighting wk{0.4, 100, 12.5, 12.5, 0.63, 2.37, 0.91, 3.35, 0.91};
  const StepParameters steps{0.1, 0.04, 0.5, 6, 5};
  std::optional<StillRules> calibrate;
  if (head.chooses(3)) calibrate = {1, 0.013};
  return {
      std::make_shared<SpectraMethod>(SpectraParameters{request}, SpectraLimits{1}),
      std::make_shared<ComfortMethod>(Weightings{wk, wk, wk}),
      std::make_shared<LinearMethod>(
          LinearFilters{.frame = head.chooses(4) ? Frame::world : Frame::device}),
      std::make_shared<VibrationMethod>(VibrationParameters{1, 3}),
      std::make_shared<ActivityMethod>(ActivityParameters{2, head.window + 1U, calibrate}),
      std::make_shared<CountsMethod>(2),
      std::make_shared<FeaturesMethod>(FeatureParameters{1, 0.35, 2, 0.1}),
      std::make_shared<StepsMethod>(steps, 2),
      std::make_shared<ShakesMethod>(ShakeParameters{500, head.window % 4U, {}, {2, 0}},
                                     std::vector<double>{}, 100),
      std::make_shared<DaysMethod>(DaysParameters{900, true, 5, steps, calibrate}),
  };
}

// The core may refuse or skip a trip. Any other error is a defect.
void require_no_defect(const std::exception_ptr& error) {
  try {
    if (error) std::rethrow_exception(error);
  } catch (const Refusal&) {
  } catch (const std::exception& defect) {
    std::fprintf(stderr, "%s\n", defect.what());
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int*, char***) {
  fftw::load(std::getenv("JOSTLE_FFTW"));
  fftw::load_single(std::getenv("JOSTLE_FFTWF"));
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  Head head;
  if (size < sizeof head) return 0;
  std::memcpy(&head, data, sizeof head);

  TripFacts facts;
  if (head.chooses(5)) facts.start = 1.7e9;
  if (head.chooses(6)) facts.idle.push_back({head.idle / 16.0, head.idle / 8.0 + 1});
  const ClockRules clock{0.25, 5, head.chooses(7) ? 1.0 : 10.0, 0.05, head.chooses(8)};
  // With few `short_rows`, a short stream takes the path of a long one.
  const SurveyRules rules{
      .clock = clock, .stuck = 1, .spike = 50, .short_rows = head.chooses(9) ? 16 : short_stream};
  const Survey found =
      survey(sources_of(head, {data + sizeof head, size - sizeof head}), facts, rules, false);
  require_no_defect(found.error);
  if (found.error) return 0;

  const SignalRules signal_rules{.clock = clock,
                                 .clipping = {head.chooses(10) ? 20.0 : 0.0, head.chooses(11), 2},
                                 .tilt = {0.0005, 0.001, 0.02, 0.00005, 0.2},
                                 .gravity_cutoff = 0.3};
  Signals signals(found.streams, signal_rules, facts);
  for (const Report& report : run_methods(methods_of(head), signals))
    require_no_defect(report.error);
  return 0;
}
