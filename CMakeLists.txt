cmake_minimum_required(VERSION 3.25)
project(overtone VERSION 0.2.0 LANGUAGES C CXX)

option(OVERTONE_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(OVERTONE_WARNINGS_AS_ERRORS "Fail on a compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(PROJECT_IS_TOP_LEVEL)
  option(CMAKE_UNITY_BUILD "Compile each room as one unit, and so Eigen's templates once for it" ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# On a cluster the libraries come from modules, in folders that the loader does not search.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(cmake/Dependencies.cmake)
include(cmake/Rooms.cmake)

# The rooms, from the bottom up; docs/architecture.md says what each is for.
overtone_room(base src/base PUBLIC OpenMP::OpenMP_CXX PRIVATE ${CMAKE_DL_LIBS})
target_include_directories(overtone_base SYSTEM PUBLIC ${MSGPACK_INCLUDE_DIR})
target_compile_definitions(overtone_base PUBLIC MSGPACK_NO_BOOST)
overtone_hash_sources(overtone_base include kernels src/base src/algebra src/model src/solve
                      src/analysis src/builder src/case)
overtone_room(kernels kernels PUBLIC overtone_base PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(overtone_kernels PROPERTIES UNITY_BUILD OFF)  # Its files share little.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address")
  # Watching scopes keeps a product's sums out of the registers, which makes it seven times slower.
  set_source_files_properties(kernels/cpu/products.cpp kernels/cpu/cpu_backend.cpp
    PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize-address-use-after-scope")
endif()
overtone_room(algebra src/algebra PUBLIC overtone_kernels overtone_eigen
              PRIVATE PkgConfig::arpack PkgConfig::cminpack overtone_cholmod)
overtone_room(model src/model PUBLIC overtone_algebra)
overtone_room(solve src/solve PUBLIC overtone_model
              PRIVATE PkgConfig::petsc MPI::MPI_C)
# GCC 12's time grows faster than the number of Eigen's types in a unit, and this room has the most.
set_target_properties(overtone_solve PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
overtone_room(analysis src/analysis PUBLIC overtone_solve)
overtone_room(builder src/builder PUBLIC overtone_model)
overtone_room(records src/measure/records PRIVATE overtone_base Eigen3::Eigen)
overtone_room(surface src/measure/surface PRIVATE Eigen3::Eigen)
overtone_room(formats src/formats PRIVATE overtone_base overtone_matio overtone_hdf5
              PkgConfig::libzip PkgConfig::icu PkgConfig::sndfile PkgConfig::pugixml ZLIB::ZLIB)
overtone_room(results src/results PRIVATE overtone_hdf5 nlohmann_json::nlohmann_json ZLIB::ZLIB)
overtone_room(case src/case PUBLIC overtone_analysis overtone_builder overtone_formats
              overtone_results overtone_surface tomlplusplus::tomlplusplus)
add_subdirectory(src/report)
overtone_room(study src/study PUBLIC overtone_case overtone_results overtone_report
              PRIVATE nlohmann_json::nlohmann_json MPI::MPI_C)
overtone_room(api src/api PRIVATE overtone_study overtone_records)
target_compile_definitions(overtone_api PRIVATE OVERTONE_VERSION="${PROJECT_VERSION}")
overtone_embed_cases(overtone_api)
add_library(overtone::overtone ALIAS overtone_api)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(overtone ${cli_sources})
target_link_libraries(overtone PRIVATE overtone::overtone CLI11::CLI11 nlohmann_json::nlohmann_json)

include(cmake/Cuda.cmake)
if(SKBUILD)
  add_subdirectory(python)
else()
  include(cmake/Install.cmake)
endif()

if(OVERTONE_BUILD_TESTS)
  # The benchmarks' yardstick is OpenBLAS's LU, and the tests' stand-in for cuSOLVER is LAPACKE.
  pkg_check_modules(lapacke REQUIRED IMPORTED_TARGET openblas lapacke)
  enable_testing()
  add_subdirectory(examples/own_law)
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()
