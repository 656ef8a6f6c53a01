overtone_room(report src/report PRIVATE nlohmann_json::nlohmann_json)

# Joined into one script in this order. Each file defines one name, and uses only those before it.
set(scripts
    dom.js numbers.js packing.js colours.js scales.js axes.js curves.js saving.js line_plot.js
    panels.js tables.js plane.js colour_bar.js mesh_map.js scene.js
    harmonics.js analyses.js charts.js time_charts.js controls.js stability.js loops.js
    measured.js solution.js
    overlays.js error_estimates.js modes_section.js sweep_section.js backbone_section.js
    vprnm_accuracy.js tracking_section.js folds_section.js transient_section.js
    excitation_section.js interface_maps.js structure.js sections.js notices.js answer.js
    run_page.js
    convergence.js comparison_section.js comparison_page.js surface_page.js main.js)

find_path(THREE_JS_DIR build/three.min.js PATH_SUFFIXES share/threejs share/javascript/three
          DOC "The folder of three.js, from release 111 to 147")
if(NOT THREE_JS_DIR)
  message(WARNING "three.js was not found, so reports will not show the structure in 3D.")
endif()

file(GLOB page_files CONFIGURE_DEPENDS page/*)
set(page_source ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
add_custom_command(
  OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} "-Dscripts=${scripts}" -Dthree=${THREE_JS_DIR} -Doutput=${page_source}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/EmbedPage.cmake
  DEPENDS EmbedPage.cmake ${page_files}
  COMMENT "Embedding the report's page"
  VERBATIM)
target_sources(overtone_report PRIVATE ${page_source})
