// Chooses the version of the kernels that this processor runs best.
#pragma once

#include <string>
#include <vector>

#include "simd/kernels.hpp"

namespace bmcp {

const Kernels& kernels();

// From scalar code to the widest that the processor supports.
std::vector<std::string> available_kernels();

// For tests and benchmarks. Applies to the engines that are created afterwards.
void use_kernels(const std::string& name);

}  // namespace bmcp
