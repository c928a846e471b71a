cmake_minimum_required(VERSION 3.20)

file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(secondsheet VERSION ${version} LANGUAGES CXX)

option(SECONDSHEET_PYTHON "Build the Python module" OFF)
option(SECONDSHEET_OPENMP "Use OpenMP where the compiler has it" ON)
option(SECONDSHEET_TESTS "Build the C++ tests (needs doctest)" OFF)
option(SECONDSHEET_WARNINGS "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(SECONDSHEET_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
endif()
include(cmake/eigen.cmake)

if(MSVC)
  add_compile_options(/utf-8 /bigobj)
else()
  # These let square roots and selections vectorise. Never -ffast-math: cuts need signed zeros.
  add_compile_options(-fno-math-errno -fno-trapping-math -ffp-contract=fast -fopenmp-simd
                      -Wno-psabi)
  if(SECONDSHEET_WARNINGS)
    add_compile_options(-Wall -Wextra -Wshadow -Werror -Wno-sign-compare
                        $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     cpp/numerics/*.cpp cpp/geometry/*.cpp cpp/model/*.cpp cpp/solvers/*.cpp)
add_library(secondsheet STATIC ${sources})
add_library(secondsheet::secondsheet ALIAS secondsheet)
target_compile_features(secondsheet PUBLIC cxx_std_17)
target_include_directories(secondsheet PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp>)
target_link_libraries(secondsheet PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(secondsheet PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
set_target_properties(secondsheet PROPERTIES CXX_VISIBILITY_PRESET hidden)
include(cmake/openmp.cmake)

if(SECONDSHEET_PYTHON)
  file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core MODULE NO_EXTRAS ${bindings})
  target_link_libraries(_core PRIVATE secondsheet)
  target_compile_definitions(_core PRIVATE SECONDSHEET_VERSION="${PROJECT_VERSION}")
  # The bindings only convert and call, and compile in half the time this way.
  target_compile_options(_core PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O1>)
  install(TARGETS _core DESTINATION secondsheet)
endif()

if(SECONDSHEET_TESTS)
  enable_testing()
  find_package(doctest REQUIRED)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS tests/cpp/*.cpp)
  add_executable(secondsheet_tests ${tests})
  target_link_libraries(secondsheet_tests PRIVATE secondsheet doctest::doctest)
  target_compile_options(secondsheet_tests PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O1>)
  add_test(NAME core COMMAND secondsheet_tests)
  add_test(NAME core_baseline COMMAND secondsheet_tests)
  set_tests_properties(core_baseline PROPERTIES ENVIRONMENT SECONDSHEET_BASELINE=1)
endif()
