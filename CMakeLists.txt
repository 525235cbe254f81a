cmake_minimum_required(VERSION 3.18...3.31)
project(ape LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(APE_WERROR "Treat warnings as errors" OFF)
option(APE_SANITIZE "Build with ASan and UBSan" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ape/native/*.cpp)
nanobind_add_module(_native NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_native PRIVATE ape/native)
target_link_libraries(_native PRIVATE Threads::Threads)
# Fused multiply-adds would make scores, and so ties, differ between processors.
target_compile_options(_native PRIVATE -Wall -Wextra -ffp-contract=off -fno-math-errno)
# Every x86 processor since 2008 counts bits in one instruction, but compilers do not assume it.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag("-Werror -mpopcnt" APE_HAS_POPCNT)
if(APE_HAS_POPCNT)
  target_compile_options(_native PRIVATE -mpopcnt)
endif()
if(APE_WERROR)
  target_compile_options(_native PRIVATE -Werror)
endif()
if(APE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  target_compile_options(_native PRIVATE ${sanitizers} -O1 -g -D_GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE ${sanitizers})
endif()

install(TARGETS _native LIBRARY DESTINATION ape)

# A wheel carries the workflow and the samples. An editable install uses the checkout's.
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(FILES Snakefile DESTINATION ape/workflow/files)
  install(DIRECTORY data workflow DESTINATION ape/workflow/files)
endif()
