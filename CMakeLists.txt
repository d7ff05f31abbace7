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

add_subdirectory(cpp)

file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${bindings})
target_link_libraries(_core PRIVATE engines)
# The bindings have no hot loops, and otherwise take longer to compile than all the rest of ours.
target_compile_options(_core PRIVATE -O1)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(_core PRIVATE "LINKER:--exclude-libs,ALL")
endif()

# The checker's one hot loop. It is a module of its own, and links nothing of the solver.
pybind11_add_module(_replay NO_EXTRAS cpp/check/replay.cpp)
target_link_libraries(_replay PRIVATE settings)

install(TARGETS _core _replay DESTINATION bmcp)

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
