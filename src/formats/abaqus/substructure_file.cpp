#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "formats/memory_limit.hpp"
#include "formats/parts/lines.hpp"
#include "formats/parts/matrix_file.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"

namespace overtone::io {
namespace {

/// A line such as "*USER ELEMENT, NODES=6, LINEAR", in upper case.
struct Keyword {
  std::string name;
  std::map<std::string, std::string> parameters;
};

Keyword parse_keyword(std::string_view line) {
  Keyword keyword;
  while (!line.empty()) {
    const std::string_view part = line.substr(0, line.find_first_of(",;"));
    line.remove_prefix(std::min(part.size() + 1, line.size()));
    const std::size_t equals = std::min(part.find('='), part.size());
    std::string name = upper_case(trimmed(part.substr(0, equals)));
    if (keyword.name.empty()) {
      keyword.name = std::move(name);
    } else {
      keyword.parameters[name] =
          upper_case(trimmed(part.substr(std::min(equals + 1, part.size()))));
    }
  }
  return keyword;
}

/// The next line before the next keyword, which may be a comment.
std::optional<std::string_view> next_in_block(Lines& lines) {
  const auto line = lines.next();
  if (!line) return std::nullopt;
  const std::string_view text = trimmed(*line);
  if (!text.starts_with('*') || text.starts_with("**")) return text;
  lines.put_back();
  return std::nullopt;
}

struct Element {
  bool is_unsymmetric = false;
  bool names_its_nodes = false;
  std::vector<Label> labels;  ///< With node 0 for a coordinate that has none.
};

/// Gives each coordinate without a node a negative one of its own.
void name_modal_coordinates(std::vector<Label>& labels) {
  long node = 0;
  for (const Label& label : labels) node = std::min(node, label.node);
  for (Label& label : labels) {
    if (label.node == 0) label = {.node = --node, .direction = 0};
  }
}

Element read_element(Lines& lines, Keyword keyword) {
  const std::size_t keyword_line = lines.line();
  const long node_count = lines.integer(keyword.parameters["NODES"], "NODES count", 1, max_order);
  Element element{.is_unsymmetric = keyword.parameters.contains("UNSYM") ||
                                    keyword.parameters.contains("UNSYMM")};
  std::vector<long> nodes;
  std::map<long, std::vector<int>> directions;  // From each position in `nodes` on.
  bool in_node_list = false;
  Fields fields;
  while (const auto line = next_in_block(lines)) {
    const bool is_comment = line->starts_with("**");
    split(line->substr(is_comment ? 2 : 0), Comma::separates, fields);
    if (fields.empty()) continue;
    if (is_comment) {
      if (!parse_integer(fields[0])) {
        in_node_list = has_line_starting(line->substr(2), "element nodes");
      } else if (in_node_list) {
        for (const auto field : fields) {
          nodes.push_back(lines.integer(field, "node", -max_node, max_node));
        }
      }
      continue;
    }
    long position = 1;
    if (!directions.empty()) {
      position = lines.integer(fields[0], "position in the node list",
                               directions.rbegin()->first + 1, node_count);
      fields.erase(fields.begin());
    }
    std::vector<int>& list = directions[position];
    for (const auto field : fields) {
      list.push_back(static_cast<int>(lines.integer(field, "degree of freedom", 0, max_direction)));
    }
  }
  if (directions.empty()) {
    throw lines.error("The file is cut off: *USER ELEMENT lists no degrees of freedom.");
  }
  if (std::ssize(nodes) > node_count) {
    throw error_at(lines.path(), keyword_line,
                   fmt::format("NODES is {}, but {} nodes are listed.", node_count, nodes.size()));
  }
  element.names_its_nodes = !nodes.empty();
  const std::vector<int>* current = nullptr;
  for (long position = 1; position <= node_count; ++position) {
    if (const auto found = directions.find(position); found != directions.end()) {
      current = &found->second;
    }
    const long node = position <= std::ssize(nodes) ? nodes[position - 1] : 0;
    for (const int direction : *current) element.labels.push_back({node, direction});
    // A triangle has more than n * n / 2 values, of at least two bytes each.
    if (element.labels.size() * element.labels.size() > lines.bytes_left()) {
      throw error_at(lines.path(), keyword_line,
                     fmt::format("The file is cut off: {} bytes cannot hold a matrix for {} nodes.",
                                 lines.bytes_left(), node_count));
    }
  }
  return element;
}

/// Reads the values under *MATRIX. Rows beyond `least_order` belong to modal coordinates.
StoredMatrix read_matrix(Lines& lines, bool is_unsymmetric, std::size_t least_order) {
  const std::size_t keyword_line = lines.line();
  std::vector<double> values;
  std::size_t on_first_line = 0;
  std::size_t last_line = keyword_line;
  Fields fields;
  while (const auto line = next_in_block(lines)) {
    if (line->starts_with("**")) continue;
    split(*line, line->find(';') == std::string_view::npos ? Comma::separates : Comma::is_decimal,
          fields);
    for (const auto field : fields) values.push_back(lines.real(field));
    if (on_first_line == 0) on_first_line = fields.size();
    last_line = lines.line();
  }
  lines.require_whole_last_number();

  // A triangle starts with one value on a line of its own.
  const bool is_whole =
      on_first_line > 1 && (is_unsymmetric || values.size() == least_order * least_order);
  const auto size_for = [&](std::size_t order) {
    return is_whole ? order * order : order * (order + 1) / 2;
  };
  std::size_t order = least_order;
  while (size_for(order) < values.size()) ++order;
  if (size_for(order) != values.size()) {
    throw error_at(lines.path(), last_line,
                   fmt::format("The matrix from line {} is cut off: it has {} values, but {} of "
                               "order {} has {}.",
                               keyword_line, values.size(), is_whole ? "a matrix" : "a triangle",
                               order, size_for(order)));
  }
  require_memory(lines.path(), "the matrix", 20.0 * static_cast<double>(order * order));
  StoredMatrix matrix{.rows = order, .columns = order};
  // Abaqus lists a matrix by columns: whole, or from the top of each down to the diagonal.
  if (is_whole) {
    matrix.values = std::move(values);
    return matrix;
  }
  matrix.values.resize(order * order);
  auto value = values.begin();
  for (std::size_t column = 0; column < order; ++column) {
    for (std::size_t row = 0; row <= column; ++row) {
      matrix.values[column * order + row] = matrix.values[row * order + column] = *value++;
    }
  }
  return matrix;
}

std::vector<Label> labels_for(const Lines& lines, const Element& element, std::size_t order) {
  if (!element.names_its_nodes) return {};
  std::vector<Label> labels = element.labels;
  labels.resize(order);
  name_modal_coordinates(labels);
  LabelNumbers seen;
  for (std::size_t index = 0; index < order; ++index) {
    if (seen.number(labels[index]) == index) continue;
    throw error_at(lines.path(), 0,
                   fmt::format("*USER ELEMENT lists direction {} of node {} twice.",
                               labels[index].direction, labels[index].node));
  }
  return labels;
}

}  // namespace

bool is_substructure_file(const FileStart& start) {
  return has_line_starting(start.text, "*user element");
}

std::unique_ptr<DataFile> open_substructure_file(const std::filesystem::path& path) {
  Lines lines(path);
  auto file = std::make_unique<MatrixFile>(path);
  std::optional<Element> element;
  std::optional<std::size_t> order;
  while (const auto line = lines.next()) {
    if (!trimmed(*line).starts_with('*')) continue;
    Keyword keyword = parse_keyword(*line);
    if (keyword.name == "*USER ELEMENT") {
      if (element) {
        throw lines.error("A second *USER ELEMENT starts here, as in a file of element matrices.",
                          "Export one substructure, or the assembled matrices (*MATRIX GENERATE).");
      }
      element = read_element(lines, std::move(keyword));
    } else if (keyword.name == "*MATRIX" && element) {
      const std::string name = keyword.parameters["TYPE"];
      if (name.empty()) throw lines.error("*MATRIX has no TYPE: the file may be cut off.");
      StoredMatrix matrix =
          read_matrix(lines, element->is_unsymmetric, order.value_or(element->labels.size()));
      if (order && matrix.rows != *order) {
        throw lines.error(fmt::format("The {} matrix has order {}, but the one before it has {}.",
                                      name, matrix.rows, *order));
      }
      order = matrix.rows;
      matrix.row_labels = matrix.column_labels = labels_for(lines, *element, *order);
      file->add(name, [matrix = std::move(matrix)] { return matrix; });
    } else if (lines.stops_in_line() && std::string_view("*MATRIX").starts_with(keyword.name)) {
      throw lines.error("The file is cut off in a keyword.");
    }
  }
  if (!order) {
    throw lines.error("The file ends without a *MATRIX.",
                      "Export it with *SUBSTRUCTURE MATRIX OUTPUT, STIFFNESS=YES, MASS=YES.");
  }
  return file;
}

}  // namespace overtone::io
