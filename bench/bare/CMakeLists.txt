cmake_minimum_required(VERSION 3.20)
project(bare LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 17)

# extern/cadical looks for the project's files from here.
cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE "${CMAKE_CURRENT_SOURCE_DIR}/../..")
find_package(Python REQUIRED COMPONENTS Interpreter)
add_subdirectory("${PROJECT_SOURCE_DIR}/extern/cadical" cadical)

set(sources model/problem sat/encoding sat/flat sat/order sat/slot sat/window)
list(TRANSFORM sources REPLACE ".+" "${PROJECT_SOURCE_DIR}/cpp/\\0.cpp")
add_executable(bare main.cpp ${sources})
target_include_directories(bare PRIVATE "${PROJECT_SOURCE_DIR}/cpp")
target_compile_options(bare PRIVATE -Wall -Wextra -Wshadow -Werror)
target_link_libraries(bare PRIVATE cadical)
