pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.75)
pkg_check_modules(GNUTLS REQUIRED IMPORTED_TARGET gnutls>=3.6.3)
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET nettle)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.37)
pkg_check_modules(POSTGRES REQUIRED IMPORTED_TARGET libpq>=14)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(riata_server STATIC ${sources})
target_link_libraries(riata_server
  PUBLIC riata_api PkgConfig::MICROHTTPD PkgConfig::GNUTLS PkgConfig::SQLITE
         PkgConfig::POSTGRES PkgConfig::NETTLE Threads::Threads)

find_program(FY_TOOL fy-tool REQUIRED DOC "Turns YAML into JSON; Debian has it in libfyaml-utils")
set(parts openapi routes errors examples job arrays result events records)
list(TRANSFORM parts REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/openapi/\\0.yaml")
add_custom_command(OUTPUT openapi.json
  COMMAND ${FY_TOOL} --join --resolve --mode json-oneline ${parts} > openapi.json
  DEPENDS ${parts}
  VERBATIM)
riata_embed(riata_server openapi_files ${CMAKE_CURRENT_BINARY_DIR}/openapi.json)

include(${PROJECT_SOURCE_DIR}/web/embed.cmake)
