// These hold W vectors or W quaternions, one in each SIMD lane, for use inside simd::dispatch. They
// follow Vector3 and Quaternion.
#pragma once

#include "core/base/simd.hpp"
#include "core/signal/quaternion.hpp"

namespace jostle::simd {

// Returns the sum of the lanes. It adds them in pairs, which takes fewer steps than `sum`.
template <int W, int step = W / 2, class V>
JOSTLE_INLINE inline Element<V> folded(const V& v) {
  if constexpr (step == 0) {
    return v[0];
  } else {
    return folded<W, step / 2>(v + shuffle<W, [](int i) { return i ^ step; }>(v, v));
  }
}

// Moves the lanes of `v` up by `count`. The last lanes of `before` come in at the bottom.
template <int W, int count>
JOSTLE_INLINE inline Vec<W> shifted(const Vec<W>& before, const Vec<W>& v) {
  return shuffle<W, [](int i) { return W + i - count; }>(before, v);
}

template <int W>
struct Vectors {
  Vec<W> x, y, z;

  JOSTLE_INLINE static Vectors splat(const Vector3& v) {
    return {simd::splat<W>(v.x), simd::splat<W>(v.y), simd::splat<W>(v.z)};
  }
  // These read and write W rows of an (n, 3) array.
  JOSTLE_INLINE static Vectors load(const double* rows) {
    return {load_axis<W, 0>(rows), load_axis<W, 1>(rows), load_axis<W, 2>(rows)};
  }
  template <int part = 0>
  JOSTLE_INLINE void store(double* rows) const {
    constexpr auto from_xy = [](int i) { return (part * W + i) / 3 + (part * W + i) % 3 % 2 * W; };
    constexpr auto from_z = [](int i) {
      return (part * W + i) % 3 < 2 ? i : W + (part * W + i) / 3;
    };
    simd::store(rows + part * W, shuffle<W, from_z>(shuffle<W, from_xy>(x, y), z));
    if constexpr (part < 2) store<part + 1>(rows);
  }

  JOSTLE_INLINE Vectors operator+(const Vectors& v) const { return {x + v.x, y + v.y, z + v.z}; }
  JOSTLE_INLINE Vectors operator-(const Vectors& v) const { return {x - v.x, y - v.y, z - v.z}; }
  JOSTLE_INLINE Vectors operator*(const Vec<W>& by) const { return {x * by, y * by, z * by}; }
  JOSTLE_INLINE Vec<W> dot(const Vectors& v) const { return x * v.x + y * v.y + z * v.z; }
  JOSTLE_INLINE Vector3 sum() const { return {folded<W>(x), folded<W>(y), folded<W>(z)}; }
};

template <int W>
struct Quaternions {
  Vec<W> x, y, z, w;

  JOSTLE_INLINE static Quaternions splat(const Quaternion& q) {
    const Vectors<W> axis = Vectors<W>::splat(q.axis);
    return {axis.x, axis.y, axis.z, simd::splat<W>(q.w)};
  }
  // These read and write W rows of an (n, 4) array.
  JOSTLE_INLINE static Quaternions load(const double* rows) {
    const Quaternions stored{simd::load<W>(rows), simd::load<W>(rows + W),
                             simd::load<W>(rows + 2 * W), simd::load<W>(rows + 3 * W)};
    return stored.unzipped().unzipped();
  }
  JOSTLE_INLINE void store(double* rows) const {
    const Quaternions stored = zipped().zipped();
    simd::store(rows, stored.x);
    simd::store(rows + W, stored.y);
    simd::store(rows + 2 * W, stored.z);
    simd::store(rows + 3 * W, stored.w);
  }

  JOSTLE_INLINE static Quaternions from_turns(const Vectors<W>& turn) {
    const Vec<W> h = turn.dot(turn) * 0.25;
    const Vectors<W> axis = turn * Quaternion::half_sinc(h);
    Quaternions q{axis.x, axis.y, axis.z, Quaternion::cosine(h)};
    if (folded<W>(negative<W>(Quaternion::longest_series - h))) [[unlikely]] {
      double turns[3 * W], rows[4 * W];
      turn.store(turns);
      quaternions_of_turns(turns, rows);
      q = load(rows);
    }
    return q;
  }

  JOSTLE_INLINE Quaternions operator*(const Quaternions& q) const {
    return {(w * q.x + x * q.w) + (y * q.z - z * q.y), (w * q.y + y * q.w) + (z * q.x - x * q.z),
            (w * q.z + z * q.w) + (x * q.y - y * q.x), (w * q.w - x * q.x) - (y * q.y + z * q.z)};
  }

  // Returns in each lane the product of all lanes up to that one, by a prefix scan.
  template <int reach = 1>
  JOSTLE_INLINE Quaternions running_products() const {
    if constexpr (reach == W) {
      return *this;
    } else {
      const Vec<W> zero{};
      const Quaternions earlier{shifted<W, reach>(zero, x), shifted<W, reach>(zero, y),
                                shifted<W, reach>(zero, z), shifted<W, reach>(zero + 1, w)};
      return (earlier * *this).template running_products<2 * reach>();
    }
  }

  JOSTLE_INLINE Quaternion last() const { return {{x[W - 1], y[W - 1], z[W - 1]}, w[W - 1]}; }

  // These return the rows of the rotation matrix, which are the earth's axes in the device frame.
  JOSTLE_INLINE Vectors<W> east() const {
    const Vec<W> s = scale();
    return {1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)};
  }
  JOSTLE_INLINE Vectors<W> north() const {
    const Vec<W> s = scale();
    return {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)};
  }
  JOSTLE_INLINE Vectors<W> up() const {
    const Vec<W> s = scale();
    return {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)};
  }

 private:
  JOSTLE_INLINE Vec<W> scale() const { return 2 / ((x * x + y * y) + (z * z + w * w)); }

  // These treat the four members as one sequence. `unzipped` moves its even elements to the first
  // half, and `zipped` undoes that.
  JOSTLE_INLINE Quaternions unzipped() const {
    constexpr auto even = [](int i) { return 2 * i; };
    constexpr auto odd = [](int i) { return 2 * i + 1; };
    return {shuffle<W, even>(x, y), shuffle<W, even>(z, w), shuffle<W, odd>(x, y),
            shuffle<W, odd>(z, w)};
  }
  JOSTLE_INLINE Quaternions zipped() const {
    constexpr auto low = [](int i) { return i / 2 + i % 2 * W; };
    constexpr auto high = [](int i) { return (i + W) / 2 + i % 2 * W; };
    return {shuffle<W, low>(x, z), shuffle<W, high>(x, z), shuffle<W, low>(y, w),
            shuffle<W, high>(y, w)};
  }
};

}  // namespace jostle::simd
