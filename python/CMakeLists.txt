# The wheel: the extension, and beside it the program and the CUDA plug-in.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_core PRIVATE overtone::overtone)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

install(TARGETS _core overtone DESTINATION overtone)
if(TARGET overtone_cuda)
  install(TARGETS overtone_cuda DESTINATION overtone)
endif()
