# scripts/install-packages names the Debian package of each.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS C)
target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Spectra REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)
# Its CMake package has had three names.
find_path(MSGPACK_INCLUDE_DIR msgpack.hpp REQUIRED)

pkg_search_module(petsc REQUIRED IMPORTED_TARGET PETSc petsc)
# Debian's PETSc brings the MPI build of HDF5, which plain "hdf5" may name; matio uses the serial.
pkg_search_module(hdf5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
pkg_check_modules(matio REQUIRED IMPORTED_TARGET matio)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(icu REQUIRED IMPORTED_TARGET icu-uc icu-i18n)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(openblas REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(lapacke REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(cminpack REQUIRED IMPORTED_TARGET cminpack)

# Eigen, with its large products passed to BLAS.
add_library(overtone_eigen INTERFACE)
target_link_libraries(overtone_eigen INTERFACE Eigen3::Eigen PkgConfig::openblas)
target_compile_definitions(overtone_eigen INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)

# CHOLMOD comes with no CMake or pkg-config file on Debian 12.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
add_library(overtone_cholmod INTERFACE)
target_include_directories(overtone_cholmod SYSTEM INTERFACE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(overtone_cholmod INTERFACE ${CHOLMOD_LIBRARY})
