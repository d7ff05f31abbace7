// Only this folder sees Python. Every call that can take long releases the GIL.
#pragma once

#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace bmcp {

namespace py = pybind11;

using NoGil = py::call_guard<py::gil_scoped_release>;

template <typename T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <typename T>
std::vector<T> to_vector(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <typename T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

inline Array<int64_t> to_longs(const std::vector<int>& values) {
  return to_array(std::vector<int64_t>(values.begin(), values.end()));
}

template <typename Work>
auto without_gil(Work work) {
  py::gil_scoped_release release;
  return work();
}

void bind_model(py::module_& module);
void bind_bounds(py::module_& module);
void bind_heuristics(py::module_& module);
void bind_sat(py::module_& module);
void bind_network(py::module_& module);
void bind_intermod(py::module_& module);
void bind_costs(py::module_& module);
void bind_cost_bounds(py::module_& module);

}  // namespace bmcp
