#include "simd/dispatch.hpp"

#include <atomic>
#include <stdexcept>

namespace bmcp {

extern const Kernels scalar_kernels, portable_kernels, avx2_kernels;

namespace {

std::vector<const Kernels*> supported() {
  std::vector<const Kernels*> versions{&scalar_kernels, &portable_kernels};
#ifdef BMCP_X86_KERNELS
  if (__builtin_cpu_supports("avx2")) versions.push_back(&avx2_kernels);
#endif
  return versions;
}

std::atomic<const Kernels*>& chosen() {
  static std::atomic<const Kernels*> choice{supported().back()};
  return choice;
}

}  // namespace

const Kernels& kernels() { return *chosen(); }

std::vector<std::string> available_kernels() {
  std::vector<std::string> names;
  for (const Kernels* version : supported()) names.push_back(version->name);
  return names;
}

void use_kernels(const std::string& name) {
  for (const Kernels* version : supported())
    if (name == version->name) return chosen().store(version);
  throw std::invalid_argument("this processor cannot run the kernels " + name);
}

}  // namespace bmcp
