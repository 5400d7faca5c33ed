# SPDX-License-Identifier: GPL-3.0-or-later
# Where Python stores no bytecode itself, compiling would be a third of each command's start-up.
file(GLOB_RECURSE python_sources CONFIGURE_DEPENDS *.py)
add_custom_command(
    OUTPUT bytecode.stamp
    COMMAND ${PYTHON_EXECUTABLE} -m compileall -qq ${CMAKE_CURRENT_SOURCE_DIR} || true
    COMMAND ${CMAKE_COMMAND} -E touch bytecode.stamp
    DEPENDS ${python_sources})
add_custom_target(python-packages DEPENDS bytecode.stamp)

# Builds the compiled module of the package in `folder`, and makes that package importable from the
# build tree, where its Python files are links to the sources.
function(add_python_package folder module library)
    set(source ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
    set(staged ${CMAKE_CURRENT_BINARY_DIR}/${folder})
    file(GLOB bindings CONFIGURE_DEPENDS ${source}/bindings/*.cc)
    pybind11_add_module(${module} NO_EXTRAS ${bindings})
    target_link_libraries(${module} PRIVATE ${library})
    # Nothing here runs per word, and pybind11 compiles slowly at higher levels.
    target_compile_options(${module} PRIVATE -O1)
    set_target_properties(${module} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${staged}
                                               UNITY_BUILD ${ORDEPT_UNITY})
    add_dependencies(python-packages ${module})

    file(MAKE_DIRECTORY ${staged})
    file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${source}
         ${source}/*.py ${source}/py.typed ${source}/*/__init__.py)
    list(TRANSFORM entries REPLACE "/.*" "")
    foreach(entry ${entries})
        file(CREATE_LINK ${source}/${entry} ${staged}/${entry} SYMBOLIC)
    endforeach()
endfunction()

add_python_package(ordept _ordept ordept)
# The receivers' work for each sample is bound to Python without becoming public C++.
target_include_directories(_ordept PRIVATE ${PROJECT_SOURCE_DIR}/gr-ordept)
if(ORDEPT_BLOCKS)
    add_python_package(gnuradio/ordept _blocks gnuradio-ordept)
endif()

# ordept/build_record.py reads these three lines.
file(CONFIGURE OUTPUT ordept/build.txt
     CONTENT "@PYTHON_EXECUTABLE@\n@gnuradio_version@\n@why_no_blocks@\n" @ONLY)
configure_file(gr_ordept.in ${PROJECT_BINARY_DIR}/bin/gr_ordept @ONLY)
