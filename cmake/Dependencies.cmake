# scripts/install-packages names the Debian package of each, and environment.yml that of conda-forge.

# With conda's compiler, all must come from its environment. CMake would look in /usr first, and could
# pair the system's headers with conda's libraries.
string(FIND "${CMAKE_CXX_COMPILER}" "$ENV{CONDA_PREFIX}/bin/" place)
if(DEFINED ENV{CONDA_PREFIX} AND place EQUAL 0)
  list(APPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
endif()

find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS C)
target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "overtone needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif()
set(BLA_SIZEOF_INTEGER 4)
find_package(LAPACK REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)
# Its CMake package has had three names.
find_path(MSGPACK_INCLUDE_DIR msgpack.hpp REQUIRED)

pkg_search_module(petsc REQUIRED IMPORTED_TARGET PETSc petsc)
# Debian's PETSc brings the MPI build of HDF5, which plain "hdf5" may name; matio uses the serial.
pkg_search_module(hdf5 IMPORTED_TARGET hdf5-serial)
add_library(overtone_hdf5 INTERFACE)
if(hdf5_FOUND)
  target_link_libraries(overtone_hdf5 INTERFACE PkgConfig::hdf5)
else()
  find_package(HDF5 REQUIRED COMPONENTS C)
  target_link_libraries(overtone_hdf5 INTERFACE hdf5::hdf5 $<$<BOOL:${HDF5_IS_PARALLEL}>:MPI::MPI_C>)
endif()
find_package(ZLIB REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(icu REQUIRED IMPORTED_TARGET icu-uc icu-i18n)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(arpack REQUIRED IMPORTED_TARGET arpack)
pkg_check_modules(cminpack REQUIRED IMPORTED_TARGET cminpack)

# Eigen, with its large products passed to BLAS.
add_library(overtone_eigen INTERFACE)
target_link_libraries(overtone_eigen INTERFACE Eigen3::Eigen LAPACK::LAPACK)
target_compile_definitions(overtone_eigen INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)

# overtone_find(LIBRARY HEADER) makes the target overtone_LIBRARY.
function(overtone_find library header)
  string(TOUPPER ${library} name)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse REQUIRED)
  find_library(${name}_LIBRARY ${library} REQUIRED)
  add_library(overtone_${library} INTERFACE)
  target_include_directories(overtone_${library} SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(overtone_${library} INTERFACE ${${name}_LIBRARY})
endfunction()
# CHOLMOD has no CMake or pkg-config file on Debian 12. That of matio needs one of HDF5, which few have.
overtone_find(cholmod cholmod.h)
overtone_find(matio matio.h)
