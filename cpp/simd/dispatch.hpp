// Chooses the version of the kernels that this processor runs best.
#pragma once

#include <string>
#include <vector>

#include "simd/kernels.hpp"

namespace bmcp {

const Kernels& kernels();

// Lists the versions that the processor supports, from scalar code to the largest vectors.
std::vector<std::string> available_kernels();

// Lets a test or a benchmark choose the version for the engines that are created afterwards.
void use_kernels(const std::string& name);

}  // namespace bmcp
