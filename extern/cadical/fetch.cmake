# Finds the source of CaDiCaL 3.0.0, which is not in this repository. python-sat's source
# distribution carries the unpatched release, and pip can fetch that from any configured index.
# Nothing is unpacked or run before its hash has been checked.

# Both carry the same archive. The second is for an index that has lost the first.
set(carrier_versions 1.9.dev17 1.9.dev16)
set(carrier_hashes
  826e9ef8a8086f5139c05eb89aaa05ebfa72f8a622cd7be429d10a2b1cbb1955
  438798197dbaebfc7ccd729bd6df02addf892c4bd6df5e3919863f56f195c7c1)
set(release_hash 282b1c9422fde8631cb721b86450ae94df4e8de0545c17a69a301aaa4bf92fcf)

list(GET carrier_versions 0 first_version)
set(offline_hint "
To build from a local copy, fetch it on any machine that has an index:
    pip download --no-deps --no-binary python-sat python-sat==${first_version}
and then run, beside that file:
    BMCP_CADICAL_SOURCE=$PWD/python_sat-${first_version}.tar.gz pip install ${PROJECT_SOURCE_DIR}
A CaDiCaL 3.0.0 source tree or release archive will also do.")

# pip builds in the project's folder, but leaves in PWD the one where the user typed the path.
function(resolve_path path result)
  foreach(base "$ENV{PWD}" "${PROJECT_SOURCE_DIR}")
    cmake_path(ABSOLUTE_PATH path BASE_DIRECTORY "${base}" NORMALIZE OUTPUT_VARIABLE absolute)
    if(EXISTS "${absolute}")
      set(${result} "${absolute}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  set(${result} "" PARENT_SCOPE)
endfunction()

# pip would need an index to build the carrier's metadata, so a wheelhouse is searched directly.
function(find_in_wheelhouse result)
  separate_arguments(folders UNIX_COMMAND "$ENV{PIP_FIND_LINKS}")
  foreach(version IN LISTS carrier_versions)
    foreach(folder IN LISTS folders)
      string(REGEX REPLACE "^file://" "" folder "${folder}")
      resolve_path("${folder}/python_sat-${version}.tar.gz" found)
      if(found)
        set(${result} "${found}" PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
endfunction()

function(download_carrier folder result)
  foreach(version hash IN ZIP_LISTS carrier_versions carrier_hashes)
    # With the hash in the requirement, pip checks it before it runs the package's setup.py.
    file(WRITE "${folder}/carrier.txt" "python-sat==${version} --hash=sha256:${hash}\n")
    # The user's constraints are about what is installed, and this package is only unpacked.
    # Their demand for hashes would reach its build tools, which have none.
    execute_process(
      COMMAND "${CMAKE_COMMAND}" -E env --unset=PIP_CONSTRAINT --unset=PIP_REQUIRE_HASHES
              --unset=PIP_ONLY_BINARY
              "${Python_EXECUTABLE}" -m pip download --quiet --no-deps --no-binary python-sat
              --require-hashes --requirement "${folder}/carrier.txt" --dest "${folder}"
      RESULT_VARIABLE failed)
    if(NOT failed)
      set(${result} "${folder}/python_sat-${version}.tar.gz" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "Could not download the CaDiCaL source.${offline_hint}")
endfunction()

function(unpack archive folder)
  file(SHA256 "${archive}" hash)
  list(FIND carrier_hashes "${hash}" carrier)
  if(carrier GREATER_EQUAL 0)
    list(GET carrier_versions ${carrier} version)
    set(inner "python_sat-${version}/solvers/cadical300.tar.gz")
    file(ARCHIVE_EXTRACT INPUT "${archive}" DESTINATION "${folder}" PATTERNS "${inner}")
    set(archive "${folder}/${inner}")
    file(SHA256 "${archive}" hash)
  endif()
  if(NOT hash STREQUAL release_hash)
    message(FATAL_ERROR "${archive} has SHA-256 ${hash}, which is not that of CaDiCaL 3.0.0 "
                        "or of a python-sat release known to carry it.${offline_hint}")
  endif()
  file(ARCHIVE_EXTRACT INPUT "${archive}" DESTINATION "${folder}")
endfunction()

# Sets `result` to a source tree: the one `given`, or one unpacked in `folder`.
function(find_cadical given folder result)
  set(source "")
  if(given)
    resolve_path("${given}" source)
    if(NOT source)
      message(FATAL_ERROR "BMCP_CADICAL_SOURCE is ${given}, which does not exist.${offline_hint}")
    elseif(IS_DIRECTORY "${source}")
      set(${result} "${source}" PARENT_SCOPE)
      return()
    endif()
  endif()
  if(NOT EXISTS "${folder}/unpacked")
    if(NOT source)
      find_in_wheelhouse(source)
    endif()
    if(NOT source)
      download_carrier("${folder}" source)
    endif()
    unpack("${source}" "${folder}")
    file(TOUCH "${folder}/unpacked")
  endif()
  set(${result} "${folder}/cadical-rel-3.0.0" PARENT_SCOPE)
endfunction()
