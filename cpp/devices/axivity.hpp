// Decodes the blocks of an Axivity .cwa file, after Open Movement's Docs/ax3/cwa.h.
#pragma once

#include "devices/decoder.hpp"

namespace jostle::devices {

// Takes the bytes that follow the file's header. Decoder explains `take` and `finish`.
class Axivity {
 public:
  // `gyro_range` is in °/s, and is used for blocks that do not state their own range.
  explicit Axivity(double gyro_range) : gyro_range_(gyro_range) {}

  size_t take(Bytes bytes, bool last, Log& log);
  void finish(Log& log);

 private:
  // An Anchor is the clock's time, in s, at one sample. The sample is counted from the start of an
  // unbroken stretch of blocks.
  struct Anchor {
    double sample, time;
  };

  bool add_block(Bytes block, Log& log);
  bool continues(Anchor anchor, double rate) const;
  void date_stretch(Log& log);

  double gyro_range_;
  size_t skipped_ = 0;  // bytes since the last good block
  bool blank_ = true;   // whether those were never written

  // These belong to the open stretch. Its newest anchor may still be dropped, so it is kept apart.
  Records<Run> undated_;
  Records<Anchor> anchors_;
  Anchor newest_anchor_{};
  Anchor latest_{};  // that of the last block, however near it lies to the newest anchor
  double stretch_samples_ = 0, nominal_rate_ = 0;
  double rate_ratio_ = 1;  // the true rate divided by the nominal rate
  std::uint32_t next_sequence_ = 0;
};

}  // namespace jostle::devices
