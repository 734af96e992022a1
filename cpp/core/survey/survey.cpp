#include "core/survey/survey.hpp"

#include "core/survey/fault_flags.hpp"

namespace jostle {
namespace {

class Surveyor {
 public:
  Surveyor(Survey& found, const TripFacts& facts, const SurveyRules& rules)
      : found_(found), facts_(facts), rules_(rules) {}

  bool has(StreamName name) const {
    return found_.streams[static_cast<size_t>(name)].source != nullptr;
  }

  void take(StreamName name, const SharedSource& source) {
    const auto index = static_cast<size_t>(name);
    Scan scan = scan_stream(name, source, rules_, found_, &found_.checksums[index]);
    double peak = scan.first_look.peak;
    if (scan.is_suspect) {
      const Repaired repaired = repair(name, scan.source, scan.first_look,
                                       {.short_rows = rules_.short_rows}, found_.repairs);
      peak = repaired.peak;
      if (const size_t count = repaired.source->size(); count < 2) {
        found_.flags.flag("TOO_FEW_SAMPLES", {{"stream", name_of(name)}, {"count", count}});
        too_short_.emplace_back(Detail::List{name_of(name), count});
        return;
      }
      scan = scan_stream(name, repaired.source, rules_, found_, nullptr);
    }
    if (name == StreamName::total && peak == 0 && has(StreamName::linear))
      return found_.flags.flag("DEAD_TOTAL", {{"stream", name_of(name)}});
    if (peak > 0) flag_scale(name, scan, facts_, found_.flags);
    // A phone slows every sensor at once, so one flag of the rate is enough.
    rate_is_flagged_ = rate_is_flagged_ || flag_rate(name, scan.sampling, found_.faults);
    flag_faults(name, scan, facts_, found_.faults);
    found_.streams[index] = {scan.source, scan.sampling};
    found_.measures[index] = scan.measures;
    is_alive_ |= peak > 0 && name != StreamName::gyro && name != StreamName::attitude;
  }

  void require_acceleration() const {
    if (!has(StreamName::linear) && !has(StreamName::total))
      throw Refusal("EMPTY", {{"streams", Detail(too_short_)}});
    if (!is_alive_) throw Refusal("DEAD_SENSOR");
  }

 private:
  Survey& found_;
  const TripFacts& facts_;
  const SurveyRules& rules_;
  Detail::List too_short_;
  bool is_alive_ = false, rate_is_flagged_ = false;
};

// A refused trip is known by its checksums too, so the streams that were not reached are hashed.
void add_missing_checksums(const Sources& sources, bool only_linear, Survey& found) {
  const size_t needed = only_linear && sources[0] ? 1 : stream_count;
  for (size_t i = 0; i < needed; ++i) {
    try {
      if (sources[i] && !found.checksums[i]) found.checksums[i] = checksum_of(*sources[i]);
    } catch (const std::exception&) {
      // A stream that cannot be read has no checksum. The first error is the one to report.
    }
  }
}

}  // namespace

Survey survey(const Sources& sources, const TripFacts& facts, const SurveyRules& rules,
              bool only_linear) {
  Survey found;
  try {
    Surveyor surveyor(found, facts, rules);
    const auto count = static_cast<double>(stream_count) -
                       static_cast<double>(std::ranges::count(sources, SharedSource()));
    const double share = only_linear ? 1 : 1 / std::max(count, 1.0);
    double done = 0;
    for (size_t i = 0; i < stream_count; ++i) {
      if (!sources[i] || (only_linear && surveyor.has(StreamName::linear))) continue;
      const Phase phase(std::min(done, 1.0), std::min(done + share, 1.0));
      surveyor.take(static_cast<StreamName>(i), sources[i]);
      done += share;
    }
    surveyor.require_acceleration();
  } catch (const std::exception&) {
    found.error = std::current_exception();
    found.streams = {};
    found.faults = {};
  }
  if (found.error) add_missing_checksums(sources, only_linear, found);
  return found;
}

std::uint64_t checksum_of(const Source& source) {
  RunningChecksum checksum;
  for (const auto part : {Sweep::Part::time, Sweep::Part::values}) {
    Sweep sweep(source, part);
    sweep.add_to(&checksum);
    sweep.finish();
  }
  return checksum.value();
}

}  // namespace jostle
