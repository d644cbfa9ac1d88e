# Builds the page into riata_server as `web_files`: index.html first, and then what it loads.

find_file(RIATA_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3 as one script")
find_file(RIATA_CHART_JS_LICENCE copyright PATHS /usr/share/doc/libjs-chart.js NO_DEFAULT_PATH
          REQUIRED DOC "The licence of Chart.js")
configure_file(${RIATA_CHART_JS} chart.min.js COPYONLY)
configure_file(${RIATA_CHART_JS_LICENCE} chart-licence.txt COPYONLY)

set(web ${CMAKE_CURRENT_LIST_DIR})
set(samples ${PROJECT_SOURCE_DIR}/examples/data)
file(GLOB assets CONFIGURE_DEPENDS ${web}/*.js ${web}/*.css ${web}/*.svg)
riata_embed(riata_server web_files ${web}/index.html ${assets}
            ${CMAKE_CURRENT_BINARY_DIR}/chart.min.js ${CMAKE_CURRENT_BINARY_DIR}/chart-licence.txt
            ${samples}/diabetes.csv ${samples}/hubble.png)
