# All that builds and runs overtone, without root. docs/install.md says how to use it.
name: overtone
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - git
  - c-compiler
  - cxx-compiler
  - cmake>=3.25
  - ninja
  - pkg-config
  - mpich
  - petsc=*=*real*
  # The build with threads of its own would run on one core.
  - openblas=*=*openmp*
  - arpack=*=nompi*
  - suitesparse
  - eigen
  - cminpack
  - hdf5
  - libmatio
  - libzip
  - zlib
  - icu
  - libsndfile
  - pugixml
  - fmt
  - tomlplusplus
  - nlohmann_json
  - msgpack-cxx
  - cli11
  - three.js
  - numpy
  - scipy
  - pandas
  - matplotlib-base
