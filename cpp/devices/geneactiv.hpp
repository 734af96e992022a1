// Decodes the pages of a GENEActiv .bin file. A page has a few lines of text, and then 300 samples
// in hexadecimal.
#pragma once

#include "devices/decoder.hpp"

namespace jostle::devices {

// Takes the bytes that follow the file's header. `rate` is in Hz. Decoder explains `take` and
// `finish`.
class Geneactiv {
 public:
  explicit Geneactiv(double rate) : rate_(rate) {}

  size_t take(Bytes bytes, bool last, Log& log);
  void finish(Log& log);

 private:
  void take_line(Bytes line, Log& log);
  void add_page(Bytes digits, Log& log);
  void abandon_page(Log& log);

  double rate_;
  std::optional<double> time_;  // of the open page
  bool open_ = false;           // a page has begun, and its samples are still to come
  std::optional<Run> partial_;  // the last page, if it has too few samples
  bool overlong_ = false;       // the start of this line was thrown away
};

}  // namespace jostle::devices
