#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "formats/matlab/arrays.hpp"
#include "formats/matlab/contents.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io::matlab {
namespace {

std::size_t end_of_word(const std::string& name, std::size_t start) {
  return std::min(name.find_first_of(".({", start), name.size());
}

InputError malformed(const std::filesystem::path& path, const std::string& name) {
  return {path.string(), fmt::format("{} does not name a variable or a field.", in_quotes(name)),
          "Write it as K, FEM.K, parts(2).K or runs{2}. A part of a matrix cannot be named."};
}

std::vector<std::string> field_names(const std::filesystem::path& path, matvar_t& structure) {
  char* const* stored = Mat_VarGetStructFieldnames(&structure);
  std::vector<std::string> names;
  for (unsigned index = 0; index < Mat_VarGetNumberOfFields(&structure); ++index) {
    if (stored == nullptr || stored[index] == nullptr) throw damaged(path, "a field has no name");
    names.emplace_back(stored[index]);
  }
  return names;
}

std::size_t element_count(const matvar_t& structure) {
  std::size_t count = structure.dims == nullptr ? 0 : 1;
  for (int axis = 0; count > 0 && axis < structure.rank; ++axis) count *= structure.dims[axis];
  return count;
}

/// The element, from 0, that "(2)", "{2}" or "{1,2}" at `offset` picks; `offset` moves past it.
std::size_t take_element(const std::filesystem::path& path, const std::string& name,
                         std::size_t& offset, const matvar_t& array) {
  const bool is_cell = array.class_type == MAT_C_CELL;
  const std::string_view brackets = is_cell ? "{}" : "()";
  const std::size_t count = element_count(array);
  const std::string owner = name.substr(0, offset);
  std::size_t element = count == 1 && !is_cell ? 1 : 0;
  if (name[offset] == brackets[0]) {
    std::string_view rest = trimmed(std::string_view(name).substr(offset + 1));
    const auto row = take_whole_number<std::uint32_t>(rest);
    element = row.value_or(0);
    if (rest.starts_with(',')) {
      rest = trimmed(rest.substr(1));
      const std::size_t column = take_whole_number<std::uint32_t>(rest).value_or(0);
      const std::size_t rows = count == 0 ? 0 : array.dims[0];
      element = column > 0 && element > 0 && element <= rows ? element + (column - 1) * rows : 0;
    }
    if (!row || !rest.starts_with(brackets[1])) throw malformed(path, name);
    offset = static_cast<std::size_t>(rest.data() - name.data()) + 1;
  }
  if (element >= 1 && element <= count) return element - 1;
  throw InputError(path.string(),
                   fmt::format("{} is {} {} {}, and {} picks none of them.", in_quotes(owner),
                               is_cell ? "a cell array of" : "an array of", count,
                               is_cell ? "cells" : "structs", in_quotes(name)),
                   count == 0 ? "Name another variable."
                              : fmt::format("Pick one, from {0}{1}1{2} to {0}{1}{3}{2}.", owner,
                                            brackets[0], brackets[1], count));
}

void collect_arrays(const std::filesystem::path& path, const std::string& name, matvar_t* array,
                    std::vector<std::string>& found) {
  const std::size_t count = array == nullptr || array->data == nullptr ? 0 : element_count(*array);
  if (count > 0 && array->class_type == MAT_C_CELL) {
    const std::size_t rows = array->dims[0];
    for (std::size_t cell = 0; cell < count; ++cell) {
      collect_arrays(path, fmt::format("{}{{{},{}}}", name, cell % rows + 1, cell / rows + 1),
                     Mat_VarGetCell(array, static_cast<int>(cell)), found);
    }
    return;
  }
  const std::vector<std::string> fields = count > 0 && array->class_type == MAT_C_STRUCT
                                              ? field_names(path, *array)
                                              : std::vector<std::string>();
  if (fields.empty()) found.push_back(name);
  for (std::size_t element = 0; element < count && !fields.empty(); ++element) {
    const std::string owner = count == 1 ? name : fmt::format("{}({})", name, element + 1);
    for (std::size_t index = 0; index < fields.size(); ++index) {
      collect_arrays(path, fmt::format("{}.{}", owner, fields[index]),
                     Mat_VarGetStructFieldByIndex(array, index, element), found);
    }
  }
}

}  // namespace

std::string variable_name(const std::string& name) { return name.substr(0, end_of_word(name, 0)); }

std::vector<std::string> arrays_within(const std::filesystem::path& path, const std::string& name,
                                       matvar_t& array) {
  std::vector<std::string> found;
  collect_arrays(path, name, &array, found);
  return found;
}

matvar_t& find_field(const std::filesystem::path& path, const std::string& name,
                     matvar_t& variable) {
  matvar_t* array = &variable;
  std::size_t offset = end_of_word(name, 0);
  while (array->class_type == MAT_C_STRUCT || array->class_type == MAT_C_CELL) {
    const std::size_t element = take_element(path, name, offset, *array);
    if (array->class_type == MAT_C_CELL) {
      array = array->data == nullptr ? nullptr : Mat_VarGetCell(array, static_cast<int>(element));
      if (array == nullptr) throw damaged(path, in_quotes(name) + " cannot be read");
      continue;
    }
    const std::string owner = name.substr(0, offset);
    const std::vector<std::string> fields = field_names(path, *array);
    const std::string remedy = fields.empty()
                                   ? "It has no fields: name another variable."
                                   : fmt::format("Name one of its fields, as in {}.{}. It has {}.",
                                                 owner, fields.front(), listed(fields));
    if (offset == name.size()) {
      throw InputError(path.string(), in_quotes(owner) + " is a struct, not a matrix.", remedy);
    }
    if (name[offset] != '.') throw malformed(path, name);
    const std::size_t start = offset + 1;
    offset = end_of_word(name, start);
    const std::string field = name.substr(start, offset - start);
    if (std::ranges::find(fields, field) == fields.end()) {
      throw InputError(path.string(),
                       fmt::format("{} has no field {}.", in_quotes(owner), in_quotes(field)),
                       remedy);
    }
    array = array->data == nullptr ? nullptr
                                   : Mat_VarGetStructFieldByName(array, field.c_str(), element);
    if (array == nullptr) throw damaged(path, in_quotes(name) + " cannot be read");
  }
  if (offset == name.size()) return *array;

  const std::string owner = name.substr(0, offset);
  require_numbers_or_struct(path, owner, *array);
  if (name[offset] != '.') throw malformed(path, name);
  throw InputError(path.string(), in_quotes(owner) + " is a matrix, so it has no fields.",
                   fmt::format("Name it as {}.", in_quotes(owner)));
}

}  // namespace overtone::io::matlab
