overtone_room(report src/report PRIVATE nlohmann_json::nlohmann_json)

# Joined into one script in this order. Each file defines one name, and uses only those before it.
set(scripts
    dom.js numbers.js colours.js scales.js axes.js curves.js line_plot.js panels.js tables.js
    plane.js mesh_map.js
    harmonics.js analyses.js charts.js time_charts.js controls.js stability.js loops.js
    measured.js solution.js
    overlays.js error_estimates.js modes_section.js sweep_section.js backbone_section.js
    vprnm_accuracy.js tracking_section.js folds_section.js transient_section.js
    excitation_section.js interface_maps.js sections.js notices.js run_page.js
    convergence.js comparison_section.js comparison_page.js surface_page.js main.js)

file(GLOB page_files CONFIGURE_DEPENDS page/*)
set(page_source ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
add_custom_command(
  OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} "-Dscripts=${scripts}" -Doutput=${page_source}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/EmbedPage.cmake
  DEPENDS EmbedPage.cmake ${page_files}
  COMMENT "Embedding the report's page"
  VERBATIM)
target_sources(overtone_report PRIVATE ${page_source})
