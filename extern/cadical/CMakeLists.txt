# CaDiCaL 3.0.0 as a static library.
# A STRING, because CMake would resolve a relative PATH against its own working folder.
set(BMCP_CADICAL_SOURCE "$ENV{BMCP_CADICAL_SOURCE}"
    CACHE STRING "A CaDiCaL 3.0.0 source tree or archive, or python-sat's sdist, for offline builds")

include(fetch.cmake)
find_cadical("${BMCP_CADICAL_SOURCE}" "${CMAKE_CURRENT_BINARY_DIR}" root)

if(NOT EXISTS "${root}/VERSION")
  message(FATAL_ERROR "${root} is not a CaDiCaL source tree.${offline_hint}")
endif()
file(STRINGS "${root}/VERSION" version)
if(NOT version STREQUAL "3.0.0")
  message(FATAL_ERROR "${root} holds CaDiCaL ${version}.${offline_hint}")
endif()

file(GLOB sources "${root}/src/*.cpp")
list(FILTER sources EXCLUDE REGEX "/(cadical|mobical|ccadical|ipasir)\\.cpp$")
add_library(cadical STATIC ${sources} "${root}/src/kitten.c")
target_include_directories(cadical SYSTEM PUBLIC "${root}/src")
target_compile_definitions(cadical PRIVATE NBUILD NDEBUG QUIET NCLOSEFROM NTRACING)
target_compile_options(cadical PRIVATE -O3 -w)
# Both come ahead of every file. Nearly all include the second anyway, and spend long parsing it.
target_precompile_headers(cadical PRIVATE
  "$<$<COMPILE_LANGUAGE:CXX>:${PROJECT_SOURCE_DIR}/cpp/sat/no_environment.hpp>"
  "$<$<COMPILE_LANGUAGE:CXX>:${root}/src/internal.hpp>")

if(SKBUILD_METADATA_DIR)
  install(FILES "${root}/LICENSE" DESTINATION "${SKBUILD_METADATA_DIR}/licenses"
          RENAME LICENSE.cadical)
endif()
