// A Feed takes a stream in pieces of any size, and shows its consumers the rows that they still
// need. A consumer chooses its own units of work, such as epochs, from the rows' numbers and times.
// So its results do not depend on how the stream was cut.
#pragma once

#include <vector>

#include "core/sources/source.hpp"

namespace jostle {

// A Window is the consecutive rows of a stream that are at hand. Rows are numbered from the start
// of the stream.
struct Window {
  size_t first = 0;  // the number of the first row at hand
  Values time, values;
  bool ended = false;  // No row follows.

  size_t last() const { return first + time.size(); }
  double time_at(size_t row) const { return time[row - first]; }
  Values time_of(Range rows) const { return time.subspan(rows.first - first, rows.size()); }
  Values vectors_of(Range rows) const {
    return values.subspan(3 * (rows.first - first), 3 * rows.size());
  }
};

class Consumer {
 public:
  virtual ~Consumer() = default;

  // Does all the work that the window allows, and returns the first row that it still needs. The
  // next window starts there or earlier. The last window has `ended` set, and may have no new rows.
  virtual size_t advance(const Window& window) = 0;
};

// A Feed carries vectors of three values. Its consumers are called in the order of `add`.
class Feed {
 public:
  // The consumer must live as long as the feed is used.
  void add(Consumer& consumer) { consumers_.push_back(&consumer); }

  // These take the next rows, and the end of the stream.
  void push(Values time, Values vectors);
  void finish();

  // Takes a whole stream, in place of `push` and `finish`.
  void run(const Source& source);

 private:
  size_t show(const Window& window) const;
  // Makes room for `count` more rows, and returns their place in the arrays.
  Range extend(size_t count);
  void show_kept(bool ended);

  std::vector<Consumer*> consumers_;
  std::vector<double> time_, values_;
  Range kept_;        // the rows of the arrays that are still needed
  size_t first_ = 0;  // the number of the first of those in the stream
};

}  // namespace jostle
