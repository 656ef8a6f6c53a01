find_package(Boost REQUIRED COMPONENTS context)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)

# overtone_host_tests(NAME SOURCE library...): tests with the plug-in's source on the host layer.
function(overtone_host_tests name source)
  add_executable(${name} ${source} host/libraries.cpp host/memory.cpp host/plugin.cpp
                 host/threads.cpp)
  target_include_directories(${name} PRIVATE host)
  overtone_register_tests(${name} cuda Boost::context PkgConfig::fftw PkgConfig::lapacke ${ARGN})
  set_property(SOURCE host/plugin.cpp host/threads.cpp PROPERTY COMPILE_OPTIONS -O2)
  # The tests of a real GPU load the plug-in from beside the program.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                        UNITY_BUILD OFF)
endfunction()

overtone_host_tests(test_cuda_laws laws_test.cpp overtone_case)
target_compile_options(test_cuda_laws PRIVATE -fsanitize=address)
target_link_options(test_cuda_laws PRIVATE -fsanitize=address)

add_library(idle_driver SHARED idle_driver.cpp)
set_target_properties(idle_driver PROPERTIES OUTPUT_NAME cuda SOVERSION 1)
overtone_host_tests(test_cuda_path path_test.cpp overtone::overtone overtone_study
                    nlohmann_json::nlohmann_json)
# All tests of a real GPU are in this program, which has no sanitizer to disturb NVIDIA's own.
target_sources(test_cuda_path PRIVATE laws_test.cpp choice_test.cpp)
target_compile_definitions(test_cuda_path PRIVATE OVERTONE_LAWS_ON_GPU)
target_compile_definitions(test_cuda_path PRIVATE
  OVERTONE_IDLE_DRIVER="$<TARGET_FILE_DIR:idle_driver>")
add_dependencies(test_cuda_path idle_driver)
