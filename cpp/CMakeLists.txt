# All our C++ but the bindings. It needs neither Python nor pybind11, whose paths change from one
# isolated build to the next, so a second install finds it compiled.

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE .)
target_compile_options(settings INTERFACE -Wall -Wextra -Wshadow $<$<BOOL:${BMCP_WERROR}>:-Werror>)
# Fused multiply-adds would make the ranking of states depend on the processor.
target_compile_options(settings INTERFACE -ffp-contract=off)
if(BMCP_SANITIZE)
  target_compile_options(settings INTERFACE -fsanitize=${BMCP_SANITIZE} -fno-sanitize-recover=all -g)
  target_link_options(settings INTERFACE -fsanitize=${BMCP_SANITIZE})
endif()

file(GLOB sources CONFIGURE_DEPENDS model/*.cpp bounds/*.cpp heuristics/*.cpp sat/*.cpp)
add_library(engines STATIC ${sources} simd/dispatch.cpp)
target_link_libraries(engines PUBLIC settings cadical Threads::Threads)

# Only these objects get processor flags; simd/dispatch.cpp picks among them at run time.
function(add_kernels name lanes)
  add_library(${name} OBJECT simd/kernels.cpp)
  target_link_libraries(${name} PRIVATE settings)
  target_compile_definitions(${name} PRIVATE
    BMCP_KERNELS=${name}_kernels BMCP_NAME="${name}" BMCP_WIDTH=${lanes})
  target_compile_options(${name} PRIVATE ${ARGN})
  target_sources(engines PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()
add_kernels(scalar 1 -fno-tree-vectorize)
add_kernels(portable 4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(avx2 8 -mavx2)
  target_compile_definitions(engines PRIVATE BMCP_X86_KERNELS)
endif()
