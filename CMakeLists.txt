cmake_minimum_required(VERSION 3.20)
project(bmcp LANGUAGES C CXX)

option(BMCP_WERROR "Treat compiler warnings in our C++ as errors" OFF)
set(BMCP_SANITIZE "" CACHE STRING "Sanitizers for our C++: address,undefined or thread")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)
add_subdirectory(extern/cadical)

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE cpp)
target_compile_options(settings INTERFACE -Wall -Wextra -Wshadow $<$<BOOL:${BMCP_WERROR}>:-Werror>)
# Fused multiply-adds would make the ranking of states depend on the processor.
target_compile_options(settings INTERFACE -ffp-contract=off)
if(BMCP_SANITIZE)
  target_compile_options(settings INTERFACE -fsanitize=${BMCP_SANITIZE} -fno-sanitize-recover=all -g)
  target_link_options(settings INTERFACE -fsanitize=${BMCP_SANITIZE})
endif()

file(GLOB sources CONFIGURE_DEPENDS cpp/model/*.cpp cpp/bounds/*.cpp cpp/heuristics/*.cpp cpp/sat/*.cpp
  cpp/bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources} cpp/simd/dispatch.cpp)
target_link_libraries(_core PRIVATE settings cadical Threads::Threads)
# The bindings have no hot loops, and otherwise take longer to compile than all the rest of ours.
file(GLOB bindings cpp/bindings/*.cpp)
set_source_files_properties(${bindings} PROPERTIES COMPILE_OPTIONS -O1)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(_core PRIVATE "LINKER:--exclude-libs,ALL")
endif()

# Only these objects get processor flags; cpp/simd/dispatch.cpp picks among them at run time.
function(add_kernels name width)
  add_library(${name} OBJECT cpp/simd/kernels.cpp)
  target_link_libraries(${name} PRIVATE settings)
  target_compile_definitions(${name} PRIVATE
    BMCP_KERNELS=${name}_kernels BMCP_NAME="${name}" BMCP_WIDTH=${width})
  target_compile_options(${name} PRIVATE ${ARGN})
  target_link_libraries(_core PRIVATE ${name})
endfunction()
add_kernels(scalar 1 -fno-tree-vectorize)
add_kernels(portable 4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(avx2 8 -mavx2)
  target_compile_definitions(_core PRIVATE BMCP_X86_KERNELS)
endif()

install(TARGETS _core DESTINATION bmcp)

# pybind11's headers are compiled into the module, so the wheel must carry its notice.
if(SKBUILD_METADATA_DIR)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import files; print(next(f.locate() for f in files('pybind11') if f.name == 'LICENSE'))"
    OUTPUT_VARIABLE pybind11_licence OUTPUT_STRIP_TRAILING_WHITESPACE
    COMMAND_ERROR_IS_FATAL ANY)
  install(FILES "${pybind11_licence}" DESTINATION "${SKBUILD_METADATA_DIR}/licenses"
          RENAME LICENSE.pybind11)
endif()
