// Shape checks and conversions shared by the bindings. Values are checked in Python, where the
// messages can name the caller's arguments; these checks keep memory safe whatever is passed.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <vector>

#include "core/base/samples.hpp"

namespace jostle::bindings {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

inline void require(bool condition, const char* message) {
  if (!condition) throw py::value_error(message);
}

inline size_t length(const Array& array, py::ssize_t axis = 0) {
  return static_cast<size_t>(array.shape(axis));
}

inline Values flat(const Array& array) { return {array.data(), static_cast<size_t>(array.size())}; }

inline Values series(const Array& array) {
  require(array.ndim() == 1, "expected an array of shape (n,)");
  return flat(array);
}

inline Values rows(const Array& array, size_t count, size_t width) {
  require(array.ndim() == 2 && length(array) == count && length(array, 1) == width,
          "an array has the wrong shape");
  return flat(array);
}

inline Values rows(const Array& array, size_t width) { return rows(array, length(array), width); }

// Valid for as long as `bytes` is. pybind11's own cast would keep it alive until the call returns.
inline std::string_view view_of(py::handle bytes) {
  require(PyBytes_Check(bytes.ptr()), "expected bytes");
  return {PyBytes_AS_STRING(bytes.ptr()), static_cast<size_t>(PyBytes_GET_SIZE(bytes.ptr()))};
}

// Reads one attribute of a Python object, such as a setting of `jostle.Settings`. It needs the GIL.
template <class Value = double>
Value named(const py::object& owner, const char* name) {
  return owner.attr(name).cast<Value>();
}

// A new array, with the view through which the core fills it.
struct Result {
  template <class... Sizes>
  explicit Result(Sizes... shape)
      : array(std::vector<size_t>{static_cast<size_t>(shape)...}),
        values(array.mutable_data(), static_cast<size_t>(array.size())) {}

  Array array;
  Output values;
};

template <class Work>
auto released(Work work) {
  const py::gil_scoped_release release;
  return work();
}

// For one quick pass. Handing the GIL to another thread and back takes longer than a short one.
template <class Work>
auto released_if_long(const Array& array, Work work) {
  return array.size() < (1 << 15) ? work() : released(work);
}

// Hands a vector's memory to NumPy.
template <class Element, class Row>
py::array_t<Element> adopt(std::vector<Row>&& source, const std::vector<size_t>& shape) {
  auto* owned = new std::vector<Row>(std::move(source));
  const py::capsule owner(owned,
                          [](void* vector) { delete static_cast<std::vector<Row>*>(vector); });
  return py::array_t<Element>(shape, reinterpret_cast<const Element*>(owned->data()), owner);
}

template <class Element>
py::array_t<Element> as_array(std::vector<Element> source) {
  const std::vector<size_t> shape{source.size()};
  return adopt<Element>(std::move(source), shape);
}

// For rows that are structs of doubles.
template <class Row>
py::array_t<double> as_matrix(std::vector<Row> source) {
  const std::vector<size_t> shape{source.size(), sizeof(Row) / sizeof(double)};
  return adopt<double>(std::move(source), shape);
}

void register_averages(py::module_& module);
void register_batch(py::module_& module);
void register_filters(py::module_& module);
void register_journeys(py::module_& module);
void register_orientation(py::module_& module);
void register_samples(py::module_& module);
void register_text(py::module_& module);

// A file in methods/ enrols its kernels with one of these, so that no other file names it.
struct Method {
  using Register = void (*)(py::module_&);
  static inline constinit std::vector<Register> all;
  explicit Method(Register kernels) { all.push_back(kernels); }
};

}  // namespace jostle::bindings
