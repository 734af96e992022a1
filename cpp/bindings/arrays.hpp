// The bindings share these shape checks and conversions. Values are checked in Python, where a
// message can name the caller's arguments. The checks here keep memory safe, whatever is passed.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <unordered_map>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle::bindings {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

// Raises ValueError in Python unless the condition holds.
inline void require(bool condition, const char* message) {
  if (!condition) throw py::value_error(message);
}

inline size_t length(const Array& array, py::ssize_t axis = 0) {
  return static_cast<size_t>(array.shape(axis));
}

// `flat`, `series` and `rows` return a view of an array. The last two check its shape.
inline Values flat(const Array& array) { return {array.data(), static_cast<size_t>(array.size())}; }

inline Values series(const Array& array) {
  require(array.ndim() == 1, "the array must have the shape (n,)");
  return flat(array);
}

inline Values rows(const Array& array, size_t count, size_t width) {
  require(array.ndim() == 2 && length(array) == count && length(array, 1) == width,
          "an array has the wrong shape");
  return flat(array);
}

inline Values rows(const Array& array, size_t width) { return rows(array, length(array), width); }

// Returns a view that is valid as long as `bytes` lives. pybind11's own cast would keep the bytes
// in memory until the call returns.
inline std::string_view view_of(py::handle bytes) {
  require(PyBytes_Check(bytes.ptr()), "the data must be bytes");
  return {PyBytes_AS_STRING(bytes.ptr()), static_cast<size_t>(PyBytes_GET_SIZE(bytes.ptr()))};
}

// Returns a string literal as an interned Python string, which is never freed. Python finds an
// attribute much faster by such a name. The GIL protects the table.
inline py::handle interned(const char* literal) {
  static std::unordered_map<const char*, PyObject*> strings;
  PyObject*& string = strings[literal];
  if (!string) string = PyUnicode_InternFromString(literal);
  if (!string) throw py::error_already_set();
  return string;
}

// Reads one attribute of a Python object, such as a setting of `jostle.Settings`. `name` must be a
// string literal, and the caller must hold the GIL.
template <class Value = double>
Value named(const py::object& owner, const char* name) {
  return owner.attr(interned(name)).cast<Value>();
}

// A Result is a new array, together with the view through which the core fills it.
struct Result {
  template <class... Sizes>
  explicit Result(Sizes... shape)
      : array(std::vector<size_t>{static_cast<size_t>(shape)...}),
        values(array.mutable_data(), static_cast<size_t>(array.size())) {}

  Array array;
  Output values;
};

// Runs `work` with the GIL released, so `work` must not touch a Python object.
template <class Work>
auto released(Work work) {
  const py::gil_scoped_release release;
  return work();
}

// Releases the GIL only if the array is long. One pass over a short array takes less time than
// handing the GIL to another thread and back.
template <class Work>
auto released_if_long(const Array& array, Work work) {
  return array.size() < (1 << 15) ? work() : released(work);
}

// Hands a vector's memory to NumPy, without a copy.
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

// Returns a matrix with a column for each field of Row, which must consist only of doubles.
template <class Row>
py::array_t<double> as_matrix(std::vector<Row> source) {
  const std::vector<size_t> shape{source.size(), sizeof(Row) / sizeof(double)};
  return adopt<double>(std::move(source), shape);
}

void register_averages(py::module_& module);
void register_filters(py::module_& module);
void register_journeys(py::module_& module);
void register_orientation(py::module_& module);
void register_samples(py::module_& module);
void register_sources(py::module_& module);
void register_text(py::module_& module);

// Each file in methods/ registers its kernels by defining one of these, so that no other file has
// to name it.
struct Method {
  using Register = void (*)(py::module_&);
  static inline constinit std::vector<Register> all;
  explicit Method(Register kernels) { all.push_back(kernels); }
};

}  // namespace jostle::bindings
