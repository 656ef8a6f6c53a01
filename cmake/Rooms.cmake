# What every target of ours is compiled with.
add_library(overtone_settings INTERFACE)
target_include_directories(overtone_settings INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR})
target_compile_options(overtone_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wno-missing-field-initializers;-Wno-psabi>"
  "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${OVERTONE_WARNINGS_AS_ERRORS}>>:-Werror>")
if(CMAKE_UNITY_BUILD)
  # Both would blame one file for what is private to another.
  target_compile_options(overtone_settings INTERFACE
    "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>" "$<$<COMPILE_LANGUAGE:CXX>:-Wno-shadow>")
endif()
# Without these, a square root or a comparison keeps the compiler from vectorising a loop.
target_compile_options(overtone_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-fno-math-errno;-fno-trapping-math>")
target_link_libraries(overtone_settings INTERFACE fmt::fmt)

# overtone_room(NAME FOLDER [PUBLIC library...] [PRIVATE library...])
# Makes the library overtone_NAME from every source under FOLDER, so a new file needs no line here.
function(overtone_room name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp
       ${PROJECT_SOURCE_DIR}/${folder}/*.hpp)
  add_library(overtone_${name} STATIC ${sources})
  set_target_properties(overtone_${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_link_libraries(overtone_${name} PUBLIC overtone_settings ${ARGN})
endfunction()

# overtone_embed_cases(TARGET): gives TARGET shipped_files().
function(overtone_embed_cases target)
  set(folder ${PROJECT_SOURCE_DIR}/cases)
  set(patterns *.toml *.md *.csv *.inp *.sbatch *.mat)
  list(TRANSFORM patterns PREPEND ${folder}/*/)
  file(GLOB paths CONFIGURE_DEPENDS ${patterns})
  list(SORT paths)
  string(REPLACE "${folder}/" "" files "${paths}")
  list(JOIN files "|" joined)
  set(output ${PROJECT_BINARY_DIR}/shipped_files.cpp)
  set(script ${PROJECT_SOURCE_DIR}/cmake/EmbedCases.cmake)
  add_custom_command(OUTPUT ${output} DEPENDS ${paths} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -Dfolder=${folder} -Dfiles=${joined} -Doutput=${output} -P ${script})
  target_sources(${target} PRIVATE ${output})
endfunction()

# overtone_hash_sources(TARGET FOLDER...): gives TARGET source_hash() of the code in those folders.
function(overtone_hash_sources target)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/\\1/*.?pp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  list(JOIN sources "|" joined)
  set(output ${PROJECT_BINARY_DIR}/source_hash.cpp)
  add_custom_command(OUTPUT ${output} DEPENDS ${sources} VERBATIM
    COMMAND ${CMAKE_COMMAND} -Dsources=${joined} -Doutput=${output}
            -P ${PROJECT_SOURCE_DIR}/cmake/HashSources.cmake)
  target_sources(${target} PRIVATE ${output})
endfunction()
