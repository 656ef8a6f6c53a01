find_package(GTest REQUIRED)
include(GoogleTest)

# overtone_register_tests(PROGRAM LABEL library...)
function(overtone_register_tests program label)
  target_link_libraries(${program} PRIVATE GTest::gmock_main ${ARGN})
  target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${program} PRIVATE OVERTONE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  if(overtone::overtone IN_LIST ARGN)
    target_compile_definitions(${program} PRIVATE OVERTONE_PROGRAM="$<TARGET_FILE:overtone>")
    add_dependencies(${program} overtone)
  endif()
  # Tests spend their time in the libraries; optimising them only slows the build.
  target_compile_options(${program} PRIVATE -O1)
  gtest_discover_tests(${program} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES LABELS ${label} TIMEOUT 900
                                  ENVIRONMENT OVERTONE_CACHE=${PROJECT_BINARY_DIR}/test-cache)
endfunction()

# overtone_tests(FOLDER library...): the program test_FOLDER, from every source in that folder.
function(overtone_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  overtone_register_tests(test_${folder} ${folder} ${ARGN})
endfunction()

overtone_tests(arrays overtone_arrays PkgConfig::matio PkgConfig::hdf5 PkgConfig::libzip)
overtone_tests(results overtone_results PkgConfig::hdf5 nlohmann_json::nlohmann_json)
overtone_tests(report overtone_report nlohmann_json::nlohmann_json)
overtone_tests(kernels overtone_case nlohmann_json::nlohmann_json)
foreach(simd avx2 baseline)
  add_test(NAME Kernels.${simd} COMMAND test_kernels)
  set_tests_properties(Kernels.${simd} PROPERTIES LABELS kernels ENVIRONMENT OVERTONE_SIMD=${simd})
endforeach()
overtone_tests(solver overtone::overtone Eigen3::Eigen)
overtone_tests(builder overtone::overtone overtone_builder)
overtone_tests(records overtone::overtone PkgConfig::matio)
overtone_tests(import overtone::overtone)
overtone_tests(reference overtone::overtone overtone_arrays)
overtone_tests(surface overtone::overtone overtone_surface nlohmann_json::nlohmann_json
               PkgConfig::matio PkgConfig::hdf5)
overtone_tests(cli overtone::overtone nlohmann_json::nlohmann_json)
overtone_tests(parallel overtone::overtone overtone_study)
overtone_tests(own_law overtone::overtone)
target_compile_definitions(test_own_law PRIVATE OVERTONE_EXAMPLE="$<TARGET_FILE:own_law>")
add_dependencies(test_own_law own_law)
add_subdirectory(cuda)

# scripts/fuzz builds and runs this. Here it only gets a compile command, for scripts/lint.
add_library(fuzzer_for_lint OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/fuzz/data_file_fuzzer.cpp)
target_link_libraries(fuzzer_for_lint PRIVATE overtone_settings)
target_include_directories(fuzzer_for_lint PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(fuzzer_for_lint PRIVATE OVERTONE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
