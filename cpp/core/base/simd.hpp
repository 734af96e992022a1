// SIMD code is written once for any number of lanes W, and the processor decides W at run time.
//
//   simd::dispatch([&]<int W>() JOSTLE_INLINE { ... simd::Vec<W> ... });
//
// This compiles the lambda once for each instruction set. No file needs special compiler flags, so
// code that runs on an older processor cannot contain an instruction that it lacks.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

// Code inside a kernel must be inlined to inherit the kernel's instruction set.
#define JOSTLE_INLINE __attribute__((always_inline))
#define JOSTLE_UNROLL _Pragma("GCC unroll 16")

#ifdef __x86_64__
#define JOSTLE_AVX2 __attribute__((target("avx2,fma"), flatten))
#define JOSTLE_AVX512 __attribute__((target("avx512f,avx512dq,avx512vl,avx2,fma"), flatten))
#else
#define JOSTLE_AVX2
#define JOSTLE_AVX512
#endif

namespace jostle::simd {

// A path is an instruction set for which the kernels are compiled.
enum class Path { baseline, avx2, avx512 };

// These return the path that is in use. By default it is the widest that the processor has.
Path active_path();
std::string active_path_name();
// Returns the names of the paths that this processor has, narrowest first.
std::vector<std::string> available_paths();
// Chooses a path for the whole process. Throws std::invalid_argument if it is not available.
void select_path(const std::string& name);

template <class T, int W>
struct Lanes {
  typedef T type __attribute__((vector_size(W * sizeof(T))));
};

template <int W, class T = double>
using Vec = typename Lanes<T, W>::type;

// These integers have as many bits as the lanes of Vec<W, T>.
template <int W, class T = double>
using Integers = Vec<W, std::conditional_t<sizeof(T) == 8, std::int64_t, std::int32_t>>;

template <class V>
using Element = std::remove_cvref_t<decltype(std::declval<V>()[0])>;

// This many values of type T fit in a vector of W doubles.
template <int W, class T>
inline constexpr int lanes = W * static_cast<int>(sizeof(double) / sizeof(T));

template <int W, class T>
JOSTLE_INLINE inline Vec<W, T> load(const T* from) {
  Vec<W, T> v;
  std::memcpy(&v, from, sizeof v);
  return v;
}

template <class T, class V>
JOSTLE_INLINE inline void store(T* to, const V& v) {
  std::memcpy(to, &v, sizeof v);
}

// Lane i of the result is lane pick(i) of the concatenation of `a` and `b`.
template <int W, auto pick, class V>
JOSTLE_INLINE inline V shuffle(const V& a, const V& b) {
  return [&]<int... i>(std::integer_sequence<int, i...>) JOSTLE_INLINE {
#ifdef __clang__
    return __builtin_shufflevector(a, b, pick(i)...);
#else
    return __builtin_shuffle(a, b, Integers<W, Element<V>>{pick(i)...});
#endif
  }(std::make_integer_sequence<int, W>{});
}

// Loads W doubles and converts them to T.
template <int W, class T>
JOSTLE_INLINE inline Vec<W, T> load_as(const double* from) {
  return __builtin_convertvector(load<W>(from), Vec<W, T>);
}

template <int W, class T = double>
struct Axes {
  Vec<W, T> x, y, z;
};

// Loads one axis of W vectors that are stored as x y z x y z ...
template <int W, int axis, class T = double>
JOSTLE_INLINE inline Vec<W, T> load_axis(const double* vectors) {
  constexpr auto from_first_two = [](int i) { return (3 * i + axis) % (2 * W); };
  constexpr auto from_third = [](int i) { return 3 * i + axis < 2 * W ? i : 3 * i + axis - W; };
  return shuffle<W, from_third>(
      shuffle<W, from_first_two>(load_as<W, T>(vectors), load_as<W, T>(vectors + W)),
      load_as<W, T>(vectors + 2 * W));
}

// Loads all three axes of those vectors.
template <int W, class T = double>
JOSTLE_INLINE inline Axes<W, T> load_axes(const double* vectors) {
  return {load_axis<W, 0, T>(vectors), load_axis<W, 1, T>(vectors), load_axis<W, 2, T>(vectors)};
}

// GCC fills a vector lane by lane unless the function that does it has the instruction set itself.
template <class V, class T>
  requires(sizeof(V) == 16)
inline void fill(V& v, T x) {
  v = x - V{};
}
template <class V, class T>
  requires(sizeof(V) == 32)
JOSTLE_AVX2 inline void fill(V& v, T x) {
  v = x - V{};
}
template <class V, class T>
  requires(sizeof(V) == 64)
JOSTLE_AVX512 inline void fill(V& v, T x) {
  v = x - V{};
}

// Returns a vector with `value` in every lane (a broadcast).
template <int W, class T = double>
JOSTLE_INLINE inline Vec<W, T> splat(std::type_identity_t<T> value) {
  Vec<W, T> v;
  fill(v, value);
  return v;
}

// Returns a mask with all bits set in the lanes whose sign bit is set. A comparison would be
// compiled lane by lane.
template <int W, class V>
JOSTLE_INLINE inline Integers<W, Element<V>> negative(const V& v) {
  return reinterpret_cast<Integers<W, Element<V>>>(v) >> (8 * sizeof(Element<V>) - 1);
}

// Takes each lane from `yes` where the mask is set, and from `no` elsewhere.
template <int W, class Mask, class V>
JOSTLE_INLINE inline V select(const Mask& mask, const V& yes, const V& no) {
  return reinterpret_cast<V>((mask & reinterpret_cast<Mask>(yes)) |
                             (~mask & reinterpret_cast<Mask>(no)));
}

// Returns the vector whose lane i holds value(i).
template <int W, class T = double, class F>
JOSTLE_INLINE inline Vec<W, T> tabulate(F value) {
  Vec<W, T> v{};
  for (int i = 0; i < W; ++i) v[i] = static_cast<T>(value(i));
  return v;
}

// Returns the sum of the lanes.
template <int W>
JOSTLE_INLINE inline double sum(const Vec<W>& v) {
  double total = v[0];
  for (int i = 1; i < W; ++i) total += v[i];
  return total;
}

#ifdef __x86_64__
template <class Kernel>
JOSTLE_AVX512 auto on_avx512(Kernel& run) {
  return run.template operator()<8>();
}

template <class Kernel>
JOSTLE_AVX2 auto on_avx2(Kernel& run) {
  return run.template operator()<4>();
}
#endif

// Calls the kernel with the W of the active path, and returns its result.
template <class Kernel>
auto dispatch(Kernel run) {
#ifdef __x86_64__
  if (active_path() == Path::avx512) return on_avx512(run);
  if (active_path() == Path::avx2) return on_avx2(run);
#endif
  return run.template operator()<2>();
}

}  // namespace jostle::simd
