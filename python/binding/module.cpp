// overtone._core: the public C++ API, nearly as it is. The package around it is what users call.
#include "binding.hpp"
#include "overtone/overtone.hpp"

namespace overtone::python {
namespace {

void translate(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const nb::object type = nb::module_::import_("overtone._errors").attr("InputError");
    const nb::object value =
        type(text_of(error.place()), text_of(error.problem()), text_of(error.remedy()));
    PyErr_SetObject(type.ptr(), value.ptr());
  } catch (const Interrupted& error) {
    PyErr_SetString(PyExc_KeyboardInterrupt, error.what());
  }
}

}  // namespace
}  // namespace overtone::python

NB_MODULE(_core,
          module) {  // NOLINT(readability-identifier-naming,performance-unnecessary-value-param)
  using namespace overtone;
  nanobind::register_exception_translator(python::translate);
  module.def("version", &version);
  python::bind_results(module);
  python::bind_run(module);
  python::bind_measurements(module);
}
