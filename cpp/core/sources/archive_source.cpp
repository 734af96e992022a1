#include "core/sources/archive_source.hpp"

namespace jostle {
namespace {

class PlainSource : public Source {
 public:
  PlainSource(SharedDataset time, SharedDataset values, size_t width)
      : Source(time->size() / sizeof(double), width),
        time_(std::move(time)),
        values_(std::move(values)) {}

  void read_time(Range rows, Output time) const override {
    time_->read(rows.first, time.first(rows.size()));
  }
  void read_values(Range rows, Output values) const override {
    values_->read(rows.first * width(), values.first(rows.size() * width()));
  }

 private:
  SharedDataset time_, values_;
};

}  // namespace

SharedSource plain_source(SharedDataset time, SharedDataset values, size_t width) {
  return std::make_shared<PlainSource>(std::move(time), std::move(values), width);
}

}  // namespace jostle
