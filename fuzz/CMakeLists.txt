# A project of its own, which scripts/fuzz builds with Clang: the readers need neither MPI nor OpenMP.
cmake_minimum_required(VERSION 3.25)
project(overtone_fuzz LANGUAGES CXX)

find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
pkg_search_module(hdf5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
pkg_check_modules(formats REQUIRED IMPORTED_TARGET matio libzip zlib icu-uc icu-i18n sndfile
                  pugixml)

get_filename_component(root ${PROJECT_SOURCE_DIR} DIRECTORY)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${root}/src/formats/*.cpp)
add_executable(fuzz_data_file data_file_fuzzer.cpp ${readers} ${root}/src/base/stated_units.cpp
               ${root}/src/base/digest.cpp ${root}/src/base/machine.cpp)
target_compile_features(fuzz_data_file PRIVATE cxx_std_20)
set_target_properties(fuzz_data_file PROPERTIES CXX_SCAN_FOR_MODULES OFF)
target_include_directories(fuzz_data_file PRIVATE ${root}/include ${root}/src ${root}/tests)
target_compile_definitions(fuzz_data_file PRIVATE
  FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION _GLIBCXX_ASSERTIONS OVERTONE_SOURCE_DIR="${root}")
set(sanitizers -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all)
target_compile_options(fuzz_data_file PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(fuzz_data_file PRIVATE ${sanitizers})
target_link_libraries(fuzz_data_file PRIVATE fmt::fmt PkgConfig::formats PkgConfig::hdf5)
