add_executable(overtone_benchmark study_benchmark.cpp yardstick.cpp)
target_link_libraries(overtone_benchmark PRIVATE overtone::overtone CLI11::CLI11 PkgConfig::lapacke
                      PkgConfig::openblas)
