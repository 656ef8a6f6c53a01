# cmake -Dscripts=LIST -Dthree=FOLDER -Doutput=FILE -P EmbedPage.cmake
# Puts the style and the scripts into page.html, and writes the source of page_template() and three_js().
set(folder ${CMAKE_CURRENT_LIST_DIR}/page)

function(read_all variable root)
  set(all "")
  foreach(name IN LISTS ARGN)
    file(READ ${root}/${name} text)
    string(APPEND all "\n${text}")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

file(READ ${folder}/page.css style)
read_all(script ${folder} ${scripts})
file(READ ${folder}/page.html page)
string(REPLACE "/*STYLE*/" "${style}" page "${page}")
string(REPLACE "/*SCRIPT*/" "${script}" page "${page}")

set(library "")
if(three)
  read_all(library ${three} build/three.min.js examples/js/controls/OrbitControls.js)
  string(PREPEND library "// three.js, copyright of the three.js authors, under the MIT licence.")
endif()

file(WRITE ${output} "#include \"report/page_data.hpp\"

// The standard promises literals of 64 kB only. GCC and Clang have no such limit.
#pragma GCC diagnostic ignored \"-Woverlength-strings\"

std::string_view overtone::report::page_template() { return R\"overtone(${page})overtone\"; }

std::string_view overtone::report::three_js() { return R\"overtone(${library})overtone\"; }
")
