# riata_embed(TARGET SYMBOL FILE...) builds the files into TARGET as
#
#     const struct embedded_file SYMBOL[];    /* see server/base/embedded.h */
#
# with one row a file, in the order given, and a last row whose name is NULL.

if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(riata_embed target symbol)
    set(files "")
    foreach(file IN LISTS ARGN)
      get_filename_component(file ${file} ABSOLUTE)
      list(APPEND files ${file})
    endforeach()
    set(output ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
    add_custom_command(OUTPUT ${output}
      COMMAND ${CMAKE_COMMAND} -Dsymbol=${symbol} "-Dfiles=${files}" -Doutput=${output}
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      VERBATIM)
    target_sources(${target} PRIVATE ${output})
  endfunction()
  return()
endif()

# The rest is the command above, run at build time.
set(text "#include \"server/base/embedded.h\"\n\nconst struct embedded_file ${symbol}[] = {\n")
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME)
  file(SHA1 ${file} digest)
  file(SIZE ${file} size)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND text "    {\"${name}\", \"\\\"${digest}\\\"\", ${size}, \"${bytes}\"},\n")
endforeach()
file(WRITE ${output} "${text}    {0},\n};\n")
