# What `cmake --install` gives to find_package(secondsheet).
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/secondsheet)
install(TARGETS secondsheet EXPORT secondsheet-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY cpp/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}
        FILES_MATCHING PATTERN "*.hpp" PATTERN bindings EXCLUDE PATTERN harmonic EXCLUDE
        PATTERN direct EXCLUDE PATTERN quarks EXCLUDE PATTERN faddeev.hpp EXCLUDE
        PATTERN currents EXCLUDE PATTERN three_body EXCLUDE
        REGEX "solvers/(discretisation|driven|eigenstates|refiner)\\.hpp$|(hessenberg|roots|fitted|flush_to_zero)\\.hpp$" EXCLUDE)
install(EXPORT secondsheet-targets NAMESPACE secondsheet:: DESTINATION ${config_dir})
file(CONFIGURE OUTPUT secondsheet-config.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
if("@OpenMP_CXX_FOUND@")
  find_dependency(OpenMP COMPONENTS CXX)
endif()
include("${CMAKE_CURRENT_LIST_DIR}/secondsheet-targets.cmake")
]])
write_basic_package_version_file(secondsheet-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/secondsheet-config.cmake
              ${PROJECT_BINARY_DIR}/secondsheet-config-version.cmake DESTINATION ${config_dir})
install(FILES THIRD_PARTY_NOTICES.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
