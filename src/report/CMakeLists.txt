overtone_room(report src/report PRIVATE nlohmann_json::nlohmann_json)

# Joined into one script in this order. Each file defines one name, and uses only those before it.
set(scripts dom.js numbers.js scales.js curves.js line_plot.js tables.js harmonics.js
            hbm_section.js sections.js main.js)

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
