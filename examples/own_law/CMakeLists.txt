cmake_minimum_required(VERSION 3.25)
project(own_law LANGUAGES C CXX)

# Inside overtone's own build, the library is there already.
if(NOT TARGET overtone::overtone)
  find_package(overtone REQUIRED)
endif()

add_executable(own_law main.cpp)
target_compile_features(own_law PRIVATE cxx_std_20)
target_link_libraries(own_law PRIVATE overtone::overtone)
