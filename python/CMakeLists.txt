# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB binding_sources CONFIGURE_DEPENDS ordept/bindings/*.cc)
pybind11_add_module(_ordept NO_EXTRAS ${binding_sources})
target_link_libraries(_ordept PRIVATE gnuradio-ordept)
# Nothing here runs per word, and pybind11 compiles slowly at higher levels.
target_compile_options(_ordept PRIVATE -O1)

# The build tree holds an importable package whose Python files are links to the sources.
set(staged_package ${PROJECT_BINARY_DIR}/python/gnuradio/ordept)
set_target_properties(_ordept PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${staged_package})
file(MAKE_DIRECTORY ${staged_package})
file(GLOB package_entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/ordept
     ordept/*.py ordept/*.pyi ordept/py.typed ordept/*/__init__.py)
foreach(entry ${package_entries})
    string(REGEX REPLACE "/.*" "" entry ${entry})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/ordept/${entry} ${staged_package}/${entry} SYMBOLIC)
endforeach()

# An import that fails names the interpreter that would work.
file(CONFIGURE OUTPUT ${staged_package}/interpreter.txt CONTENT "@PYTHON_EXECUTABLE@\n" @ONLY)
configure_file(gr_ordept.in ${PROJECT_BINARY_DIR}/bin/gr_ordept @ONLY)
