// A LiveTrip takes acceleration through streaming methods as it arrives. No survey is possible, so
// the user declares the rate.
#pragma once

#include "core/pipeline/method.hpp"

namespace jostle {

class LiveTrip {
 public:
  using Methods = std::vector<std::shared_ptr<const StreamingMethod>>;

  // `rate` is in Hz. It throws Skip if a method cannot work at that rate.
  LiveTrip(Methods methods, double rate, const ClockRules& clock, TripFacts facts);

  // Takes the next samples. Their values must be finite, and their times must go on increasing.
  void push(Values time, Values vectors);
  // Ends the trip. A method that then refuses it has the error in its report.
  void finish();

  // Returns a report for each method, with the rows and notes that came since the last call.
  std::vector<Report> take_reports();

 private:
  void start(double first_time);
  void start_with_opening();
  void take(Values time, Values vectors);
  void require_whole_pushes() const;

  Methods methods_;
  Plan plan_;
  std::vector<Report> reports_;
  std::optional<Pass> pass_;
  std::vector<std::unique_ptr<Analysis>> analyses_;
  // The methods start once these first samples have shown what kind of clock the stream has.
  size_t opening_rows_;
  std::vector<double> opening_time_, opening_values_;
  bool finished_ = false;
  bool pushing_ = false;  // It stays set if a push throws, since only some methods have its rows.
};

}  // namespace jostle
