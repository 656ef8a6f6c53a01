# What `cmake --install` lays down: the program, one shared library, its headers and its package.
include(CMakePackageConfigHelpers)

# All the rooms in one, so that a project that links it needs none of their dependencies.
add_library(overtone_shared SHARED ${PROJECT_SOURCE_DIR}/include/overtone/overtone.hpp)
target_link_libraries(overtone_shared PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,overtone_api>")
target_link_options(overtone_shared PRIVATE LINKER:-Bsymbolic-functions)
target_include_directories(overtone_shared INTERFACE $<INSTALL_INTERFACE:include>)
target_compile_features(overtone_shared INTERFACE cxx_std_20)
set_target_properties(overtone_shared PROPERTIES OUTPUT_NAME overtone EXPORT_NAME overtone
                      LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION})
add_dependencies(overtone overtone_shared)

# The program looks for the CUDA plug-in in ../lib, whatever the system calls that folder.
install(TARGETS overtone DESTINATION bin)
install(TARGETS overtone_shared EXPORT overtone DESTINATION lib)
if(TARGET overtone_cuda)
  install(TARGETS overtone_cuda DESTINATION lib)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/overtone DESTINATION include)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/overtone)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE
        DESTINATION share/doc/overtone)

install(EXPORT overtone NAMESPACE overtone:: FILE overtone-config.cmake
        DESTINATION lib/cmake/overtone)
write_basic_package_version_file(overtone-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/overtone-config-version.cmake DESTINATION lib/cmake/overtone)
