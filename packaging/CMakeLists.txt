# What is installed beside the command and the library.
set(RIATA_UNIT_FOLDER lib/systemd/system CACHE STRING "Where the systemd unit is installed")
install(FILES ../deploy/riata.service DESTINATION ${RIATA_UNIT_FOLDER})
install(FILES completion.bash RENAME riata
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The man page is written from the command's own --help, so the command must be able to run here.
if(NOT CMAKE_CROSSCOMPILING AND NOT RIATA_SANITIZE)
  add_custom_command(OUTPUT riata.1
    COMMAND awk -v riata=$<TARGET_FILE:riata_command> -f ${CMAKE_CURRENT_SOURCE_DIR}/man.awk
            ${CMAKE_CURRENT_SOURCE_DIR}/riata.1.in > riata.1
    DEPENDS riata_command man.awk riata.1.in
    VERBATIM)
  add_custom_target(man ALL DEPENDS riata.1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/riata.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

# For find_package(riata). A program written against one release works with every later one.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(riata-config-version.cmake COMPATIBILITY AnyNewerVersion)
set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/riata)
install(EXPORT riata NAMESPACE riata:: FILE riata-config.cmake DESTINATION ${folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/riata-config-version.cmake DESTINATION ${folder})
