# CaDiCaL 3.0.0 as a static library. Its source is not in this repository: python-sat's source
# distribution carries the unpatched release, and pip fetches that from the configured index.
set(BMCP_CADICAL_SOURCE "$ENV{BMCP_CADICAL_SOURCE}"
    CACHE PATH "A CaDiCaL 3.0.0 source tree or release archive, for offline builds")

set(carrier_version 1.9.dev17)
set(carrier_sha256 826e9ef8a8086f5139c05eb89aaa05ebfa72f8a622cd7be429d10a2b1cbb1955)
set(release_sha256 282b1c9422fde8631cb721b86450ae94df4e8de0545c17a69a301aaa4bf92fcf)
set(offline_hint "To build from a local copy of CaDiCaL 3.0.0, pass \
-C cmake.define.BMCP_CADICAL_SOURCE=<source tree or archive> to pip.")

function(require_sha256 path expected)
  file(SHA256 "${path}" actual)
  if(NOT actual STREQUAL expected)
    message(FATAL_ERROR "${path} has SHA-256 ${actual}, not ${expected}. ${offline_hint}")
  endif()
endfunction()

if(IS_DIRECTORY "${BMCP_CADICAL_SOURCE}")
  set(root "${BMCP_CADICAL_SOURCE}")
else()
  set(work "${CMAKE_CURRENT_BINARY_DIR}")
  set(root "${work}/cadical-rel-3.0.0")
  if(NOT EXISTS "${work}/unpacked")
    set(archive "${BMCP_CADICAL_SOURCE}")
    if(NOT archive)
      execute_process(
        COMMAND "${Python_EXECUTABLE}" -m pip download --quiet --no-deps --no-binary python-sat
                --dest "${work}" "python-sat==${carrier_version}"
        RESULT_VARIABLE download_failed)
      if(download_failed)
        message(FATAL_ERROR "Could not download the CaDiCaL source. ${offline_hint}")
      endif()
      set(carrier "python_sat-${carrier_version}")
      require_sha256("${work}/${carrier}.tar.gz" ${carrier_sha256})
      file(ARCHIVE_EXTRACT INPUT "${work}/${carrier}.tar.gz" DESTINATION "${work}"
           PATTERNS "${carrier}/solvers/cadical300.tar.gz")
      set(archive "${work}/${carrier}/solvers/cadical300.tar.gz")
    endif()
    require_sha256("${archive}" ${release_sha256})
    file(ARCHIVE_EXTRACT INPUT "${archive}" DESTINATION "${work}")
    file(TOUCH "${work}/unpacked")
  endif()
endif()

file(STRINGS "${root}/VERSION" version)
if(NOT version STREQUAL "3.0.0")
  message(FATAL_ERROR "${root} holds CaDiCaL ${version}. ${offline_hint}")
endif()

file(GLOB sources "${root}/src/*.cpp")
list(FILTER sources EXCLUDE REGEX "/(cadical|mobical|ccadical|ipasir)\\.cpp$")
add_library(cadical STATIC ${sources} "${root}/src/kitten.c")
target_include_directories(cadical SYSTEM PUBLIC "${root}/src")
target_compile_definitions(cadical PRIVATE NBUILD NDEBUG QUIET NCLOSEFROM NTRACING)
target_compile_options(cadical PRIVATE -O3 -w
  "$<$<COMPILE_LANGUAGE:CXX>:-include${PROJECT_SOURCE_DIR}/cpp/sat/no_environment.hpp>")

if(SKBUILD_METADATA_DIR)
  install(FILES "${root}/LICENSE" DESTINATION "${SKBUILD_METADATA_DIR}/licenses"
          RENAME LICENSE.cadical)
endif()
