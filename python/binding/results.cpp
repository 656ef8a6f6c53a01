#include <nanobind/ndarray.h>

#include "binding.hpp"
#include "overtone/fields.hpp"
#include "overtone/overtone.hpp"
#include "overtone/rom.hpp"

namespace overtone::python {
namespace {

using View = nb::ndarray<nb::numpy, const double>;

}  // namespace

// Each view keeps its owner alive, so no array is copied.
void bind_results(nb::module_& module) {
  nb::class_<Column>(module, "Column")
      .def_prop_ro("name", [](const Column& own) { return text_of(own.name); })
      .def_prop_ro("unit", [](const Column& own) { return text_of(own.unit); })
      .def_prop_ro("values",
                   [](const Column& own) { return View(own.values.data(), {own.values.size()}); });
  nb::class_<Array>(module, "Array")
      .def_ro("unit", &Array::unit)
      .def_prop_ro("values", [](const Array& own) {
        return View(own.values.data(), own.shape.size(), own.shape.data());
      });
  nb::class_<AnalysisResult>(module, "AnalysisResult")
      .def_ro("name", &AnalysisResult::name)
      .def_ro("type", &AnalysisResult::type)
      .def_prop_ro("finished",
                   [](const AnalysisResult& own) { return own.status == Status::finished; })
      .def_ro("reason", &AnalysisResult::reason)
      .def_ro("warnings", &AnalysisResult::warnings)
      .def_ro("columns", &AnalysisResult::columns)
      .def_ro("arrays", &AnalysisResult::arrays)
      .def_ro("attributes", &AnalysisResult::attributes)
      .def_ro("seconds", &AnalysisResult::seconds);
  nb::class_<Results>(module, "Results")
      .def_prop_ro("title", [](const Results& own) { return text_of(own.title); })
      .def_ro("resolved_case", &Results::resolved_case)
      .def_ro("warnings", &Results::warnings)
      .def_ro("ranks", &Results::ranks)
      .def_ro("points", &Results::points)
      .def_ro("arrays", &Results::arrays)
      .def_ro("analyses", &Results::analyses);
  nb::class_<MeshFields>(module, "MeshFields")
      .def_ro("row", &MeshFields::row)
      .def_ro("mesh", &MeshFields::mesh)
      .def_ro("point_data", &MeshFields::point_data)
      .def_ro("cell_data", &MeshFields::cell_data);
  module.def(
      "mesh_fields",
      [](const Results& results, const std::string& name, std::optional<double> level,
         std::optional<std::size_t> row) { return mesh_fields(results, name, {level, row}); },
      nb::arg("results"), nb::arg("name"), nb::arg("level").none(), nb::arg("row").none(),
      nb::call_guard<InLibrary>());
  module.def("write_vtu", &write_vtu, nb::call_guard<InLibrary>());
  module.def("read_results", &read_results, nb::call_guard<InLibrary>());
  module.def("evaluate_rom", &evaluate_rom, nb::call_guard<InLibrary>());
}

}  // namespace overtone::python
