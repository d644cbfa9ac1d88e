if(NOT (TARGET riata_solver AND TARGET riata_server AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/serve.c
        AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/solve.c))
  return()
endif()
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(riata_command ${sources})
set_target_properties(riata_command PROPERTIES OUTPUT_NAME riata)
target_link_libraries(riata_command PRIVATE riata_server riata_api)
install(TARGETS riata_command)
