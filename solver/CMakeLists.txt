pkg_check_modules(BLAS REQUIRED IMPORTED_TARGET openblas lapacke)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(kernels/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(kernels/avx512.c PROPERTIES COMPILE_OPTIONS
                              "-mavx512f;-mavx512bw;-mavx512dq;-mavx512vl;-mfma")
else()
  list(FILTER sources EXCLUDE REGEX "kernels/avx")
endif()

add_library(riata_objects OBJECT ${sources})
set_target_properties(riata_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                               C_VISIBILITY_PRESET hidden)
target_compile_definitions(riata_objects PRIVATE RIATA_VERSION="${PROJECT_VERSION}")
target_compile_options(riata_objects PRIVATE -fno-math-errno -fno-trapping-math)
target_include_directories(riata_objects PUBLIC include)
target_link_libraries(riata_objects PUBLIC PkgConfig::BLAS Threads::Threads m)

# The command and the unit tests link the static library; other programs get the shared one.
add_library(riata_solver STATIC)
target_link_libraries(riata_solver PUBLIC riata_objects)

add_library(riata SHARED)
target_link_libraries(riata PRIVATE riata_objects)
target_include_directories(riata INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(riata PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

# The prefix is found from the file's own place, so that `cmake --install --prefix` works.
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_PREFIX})
configure_file(riata.pc.in riata.pc @ONLY)
install(TARGETS riata EXPORT riata INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/riata.h TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/riata.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
