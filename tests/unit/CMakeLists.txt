# One program a layer: unit-solver, unit-api and unit-server. Each file of tests registers its own
# suite (see suite.h), so a new file needs no entry here.
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

foreach(layer solver api server)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.c)
  if(sources)
    add_executable(unit-${layer} suite.c ${sources})
    target_link_libraries(unit-${layer} PRIVATE riata_${layer} PkgConfig::CHECK)
  endif()
endforeach()

set_property(SOURCE server/stores.c
  PROPERTY COMPILE_DEFINITIONS POSTGRES_SCRIPT="${PROJECT_SOURCE_DIR}/tests/postgres.sh")
