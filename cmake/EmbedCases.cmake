# cmake -Dfolder=CASES -Dfiles=LIST -Doutput=FILE -P EmbedCases.cmake
# Writes the source of shipped_files(), so that no installation has to find the cases on a disk.
string(REPLACE "|" ";" files "${files}")
set(texts "")
set(entries "")
set(number 0)
foreach(name IN LISTS files)
  math(EXPR number "${number} + 1")
  file(READ ${folder}/${name} digits HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters "${digits}")
  string(APPEND texts "constexpr char text${number}[] = {${characters}};\n")
  string(APPEND entries "{\"${name}\", {text${number}, sizeof text${number}}},\n")
endforeach()
file(WRITE ${output} "#include \"api/shipped_files.hpp\"\n${texts}
std::vector<overtone::ShippedFile> overtone::shipped_files() { return {${entries}}; }\n")
