enable_language(CXX)
find_package(FastFloat REQUIRED)
find_package(dragonbox REQUIRED)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libpng zlib libutf8proc)

# Without exceptions the C++ file needs no runtime, so --as-needed leaves libstdc++ out.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(riata_api STATIC ${sources} number.cpp)
set_target_properties(riata_api PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
set_source_files_properties(number.cpp PROPERTIES COMPILE_OPTIONS "-fno-exceptions;-fno-rtti")
target_link_libraries(riata_api
  PUBLIC riata_solver PkgConfig::CJSON PkgConfig::CODECS m
  PRIVATE FastFloat::fast_float dragonbox::dragonbox)
target_link_options(riata_api INTERFACE LINKER:--as-needed)

add_executable(bench-numbers EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/bench/numbers.c)
target_link_libraries(bench-numbers PRIVATE riata_api)
add_executable(bench-load-table EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/bench/load_table.c)
target_link_libraries(bench-load-table PRIVATE riata_api)
