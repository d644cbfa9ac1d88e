# libscarcity.so fails allocations. unit-memory links it, and tests/daemon preloads it. It runs
# before a sanitizer has started, so it is built without one.
add_library(scarcity_object OBJECT scarcity.c)
set_target_properties(scarcity_object PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(scarcity_object PRIVATE -fno-sanitize=all -fno-builtin)
add_library(scarcity MODULE $<TARGET_OBJECTS:scarcity_object>)

pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
file(GLOB tests CONFIGURE_DEPENDS test_*.c)
add_executable(unit-memory ${tests} bodies.c solving.c sweep.c ../unit/suite.c
               ../unit/api/jobs.c)
target_link_libraries(unit-memory PRIVATE scarcity_object riata_api PkgConfig::CHECK)
target_compile_definitions(unit-memory PRIVATE FUZZ_CORPUS="${PROJECT_SOURCE_DIR}/tests/fuzz/corpus")
