if(SECONDSHEET_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
endif()
if(OpenMP_CXX_FOUND)
  target_link_libraries(secondsheet PRIVATE OpenMP::OpenMP_CXX)
  # A fork after a parallel region hangs unless the pool is paused first.
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES OpenMP::OpenMP_CXX)
  check_cxx_source_compiles("
    #include <omp.h>
    #include <pthread.h>
    int main() { return omp_pause_resource_all(omp_pause_soft) + pthread_atfork(0, 0, 0); }"
    SECONDSHEET_CAN_PAUSE_OPENMP)
  unset(CMAKE_REQUIRED_LIBRARIES)
  if(SECONDSHEET_CAN_PAUSE_OPENMP)
    target_compile_definitions(secondsheet PRIVATE SECONDSHEET_CAN_PAUSE_OPENMP)
  endif()
endif()
