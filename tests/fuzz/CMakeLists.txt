# One program a file in targets/. With RIATA_FUZZ it is libFuzzer's, and tests/fuzz/run drives it;
# otherwise it replays the files that it is given.
option(RIATA_FUZZ "Link the fuzz targets with libFuzzer, which needs clang" OFF)

add_library(fuzz_harness OBJECT harness.c sources.c)
target_link_libraries(fuzz_harness PUBLIC riata_api)
if(RIATA_FUZZ)
  target_compile_options(riata_api PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(riata_server PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(fuzz_harness INTERFACE -fsanitize=fuzzer)
else()
  target_sources(fuzz_harness PRIVATE replay.c)
endif()

file(GLOB sources CONFIGURE_DEPENDS targets/*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz-${name} ${source})
  target_link_libraries(fuzz-${name} PRIVATE fuzz_harness)
endforeach()
target_link_libraries(fuzz-headers PRIVATE riata_server)
target_link_libraries(fuzz-tokens PRIVATE riata_server)
