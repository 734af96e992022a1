#include "core/survey/repair.hpp"

#include <cmath>

#include "core/base/statistics.hpp"
#include "core/signal/timing.hpp"
#include "core/survey/sorting.hpp"
#include "core/survey/zeros.hpp"

namespace jostle {
namespace {

// Each step of a Mender takes the rows that the steps before it have left.
class Mender {
 public:
  Mender(StreamName name, SharedSource source, size_t short_rows, Repairs& repairs)
      : name_(name), source_(std::move(source)), short_rows_(short_rows), repairs_(repairs) {}

  const SharedSource& source() const { return source_; }

  void drop(const char* cause, DroppedRows rows) {
    if (rows.count() == 0) return;
    repairs_.push_back({name_, cause, rows.count()});
    source_ = std::move(rows).rest_of(source_, short_rows_);
  }

  // Drops the rows with a missing value, and returns the largest absolute value of the others.
  double drop_missing() {
    DroppedRows missing;
    double largest = 0;
    Reader reader(*source_);
    for_blocks(source_->size(), [&](Range rows) {
      const Values time = reader.time(rows), values = reader.values(rows);
      if (const double all = peak(values); std::isfinite(all) && std::isfinite(peak(time))) {
        largest = std::max(largest, all);
        return;
      }
      for (size_t i = 0; i < rows.size(); ++i) {
        if (const double size = row_peak(values, i);
            std::isfinite(size) && std::isfinite(time[i])) {
          largest = std::max(largest, size);
        } else {
          missing.add(rows.first + i);
        }
      }
    });
    drop("missing value", std::move(missing));
    return largest;
  }

  // Drops the rows with a value beyond `limit`. `largest` is the largest absolute value of all.
  void drop_impossible(double limit, double largest) {
    DroppedRows impossible = rows_where([&](Values block) { return peak(block) > limit; });
    const double share =
        static_cast<double>(impossible.count()) / static_cast<double>(source_->size());
    if (share > 0.01) {
      throw Refusal("IMPOSSIBLE_VALUES",
                    {{"stream", name_of(name_)}, {"share", share}, {"peak", largest}});
    }
    drop("impossible value", std::move(impossible));
  }

  void sort() {
    size_t backward = 0;
    for_later_rows([&](size_t, double step) { backward += step < 0; });
    if (backward == 0) return;
    source_ = source_of(sorted_by_time(name_, hold(*source_)));
    repairs_.push_back({name_, "out of order", backward});
  }

  void drop_repeated() {
    DroppedRows repeated;
    size_t new_values = 0;
    Sweep values(*source_, Sweep::Part::values);
    for_later_rows([&](size_t row, double step) {
      if (step != 0) return;
      repeated.add(row);
      const Values pair = values({row - 1, row + 1});
      new_values += !std::ranges::equal(pair.first(source_->width()), pair.last(source_->width()));
    });
    if (repeated.count() > 10 && 4 * new_values > source_->size()) {
      throw Refusal("COARSE_TIMES", {{"stream", name_of(name_)},
                                     {"repeats", repeated.count()},
                                     {"samples", source_->size()}});
    }
    drop("repeated time", std::move(repeated));
  }

  double largest_value() const {
    double largest = 0;
    Reader reader(*source_);
    for_blocks(source_->size(),
               [&](Range rows) { largest = std::max(largest, peak(reader.values(rows))); });
    return largest;
  }

  void drop_directionless() {
    const size_t width = source_->width();
    drop("no direction",
         rows_where([&](Values block) { return least_square(block, width) < no_direction; }));
  }

  void drop_strays() {
    Sweep time(*source_, Sweep::Part::time);
    const Range kept = rows_without_strays(time);
    DroppedRows strays;
    strays.add({0, kept.first});
    strays.add({kept.last, time.size()});
    drop("stray time", std::move(strays));
  }

 private:
  double row_peak(Values values, size_t row) const {
    return peak(Range{row, row + 1}.of(values, source_->width()));
  }

  // `has_one` returns whether some rows of values include a row to drop.
  template <class Test>
  DroppedRows rows_where(Test has_one) const {
    DroppedRows found;
    Reader reader(*source_);
    for_blocks(source_->size(), [&](Range rows) {
      const Values values = reader.values(rows);
      if (!has_one(values)) return;
      for (size_t i = 0; i < rows.size(); ++i) {
        if (has_one(Range{i, i + 1}.of(values, source_->width()))) found.add(rows.first + i);
      }
    });
    return found;
  }

  // Calls visit(row, step) for each row but the first, with the time step that leads to it.
  template <class Visit>
  void for_later_rows(Visit visit) const {
    Sweep time(*source_, Sweep::Part::time);
    for_blocks(time.size(), [&](Range rows) {
      const Range seen = with_earlier(rows, 1);
      const Values some = time(seen);
      if (increasing(some)) return;  // The visitors look only for steps that do not lead forward.
      for (size_t i = 1; i < some.size(); ++i) visit(seen.first + i, some[i] - some[i - 1]);
    });
  }

  StreamName name_;
  SharedSource source_;
  size_t short_rows_;
  Repairs& repairs_;
};

}  // namespace

Repaired repair(StreamName name, SharedSource source, FirstLook first_look,
                const RepairRules& rules, Repairs& repairs) {
  Mender mender(name, std::move(source), rules.short_rows, repairs);
  const double limit = largest_possible(name) / std::min(rules.scale, 1.0);
  double largest = first_look.peak;
  if (!(largest <= limit && first_look.increasing)) {
    largest = mender.drop_missing();
    const size_t finite_rows = mender.source()->size();
    if (largest > limit) mender.drop_impossible(limit, largest);
    if (!first_look.increasing) {
      mender.sort();
      mender.drop_repeated();
    }
    if (mender.source()->size() < finite_rows) largest = mender.largest_value();
  }
  if (is_direction(name)) mender.drop_directionless();
  if (name == StreamName::total && largest > 0 && !rules.keep_zeros)
    mender.drop(all_zeros, sleeping_zeros(*mender.source()));
  mender.drop_strays();
  return {mender.source(), largest};
}

Range rows_without_strays(Sweep& time) {
  const size_t size = time.size();
  if (size < 10) return {0, size};
  const auto is_far = [&](size_t row) {
    const Values pair = time.peek({row, row + 2});
    return pair[1] - pair[0] > stray_distance;
  };
  return {is_far(0), size - is_far(size - 2)};
}

void DroppedRows::add(Range rows) {
  if (rows.size() == 0) return;
  if (rows.first > end_) kept_.push_back({end_, rows.first});
  end_ = rows.last;
  count_ += rows.size();
}

SharedSource DroppedRows::rest_of(SharedSource source, size_t short_rows) && {
  if (count_ == 0) return source;
  if (end_ < source->size()) kept_.push_back({end_, source->size()});
  source = select_rows(std::move(source), std::move(kept_));
  return source->size() <= short_rows ? source_of(hold(*source)) : source;
}

}  // namespace jostle
