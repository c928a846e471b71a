# A program outside the project, built against the installed package.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)
find_package(secondsheet 0.1 REQUIRED)
add_executable(consumer main.cpp)
target_compile_options(consumer PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-Wall -Wextra -Werror>)
set_target_properties(consumer PROPERTIES NO_SYSTEM_FROM_IMPORTED ON)
target_link_libraries(consumer PRIVATE secondsheet::secondsheet)
