# SPDX-License-Identifier: GPL-3.0-or-later
# What is installed where: in a prefix, or in a wheel when pip drives the build (SKBUILD).

# Installing by this name leaves alone the manifest that `uninstall` reads.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME ordept)

function(install_gnuradio_data data_directory)
    install(DIRECTORY grc/ DESTINATION ${data_directory}/gnuradio/grc/blocks
            FILES_MATCHING PATTERN *.yml)
    install(DIRECTORY examples/ DESTINATION ${data_directory}/gnuradio/examples/ordept
            PATTERN __pycache__ EXCLUDE)
endfunction()

# The module finds the library by `rpath`, so nobody has to run ldconfig.
function(install_python_package package rpath)
    set_target_properties(_ordept PROPERTIES INSTALL_RPATH ${rpath} INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS _ordept LIBRARY DESTINATION ${package})
    install(FILES $<TARGET_FILE_DIR:_ordept>/interpreter.txt DESTINATION ${package})
    install(DIRECTORY python/ordept/ DESTINATION ${package}
            PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
endfunction()

function(install_python_in_prefix)
    if(DEFINED CACHE{GR_PYTHON_DIR})
        set(directory ${GR_PYTHON_DIR})
        set(typical_directory ${GR_PYTHON_DIR})
    else()
        # Chosen while installing, since `cmake --install --prefix` and CPack change the prefix.
        install(CODE "execute_process(
            COMMAND \"${PYTHON_EXECUTABLE}\" \"${PROJECT_SOURCE_DIR}/cmake/python_directory.py\"
                    \"\${CMAKE_INSTALL_PREFIX}\"
            OUTPUT_VARIABLE python_directory COMMAND_ERROR_IS_FATAL ANY)")
        set(directory "\${python_directory}")
        set(typical_directory lib/python3/site-packages)
    endif()
    cmake_path(ABSOLUTE_PATH typical_directory BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH to_library ${typical_directory}/gnuradio/ordept ${CMAKE_INSTALL_FULL_LIBDIR})
    install_python_package(${directory}/gnuradio/ordept $ORIGIN/${to_library})
    install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/gr_ordept TYPE BIN)
endfunction()

function(install_library)
    set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-ordept)
    set(config ${PROJECT_BINARY_DIR}/CMakeFiles/gnuradio-ordeptConfig)
    install(TARGETS gnuradio-ordept EXPORT gnuradio-ordeptTargets
            INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(DIRECTORY gr-ordept/include/ TYPE INCLUDE)
    install(EXPORT gnuradio-ordeptTargets NAMESPACE gnuradio:: DESTINATION ${config_directory})
    include(CMakePackageConfigHelpers)
    configure_file(cmake/gnuradio-ordeptConfig.cmake.in ${config}.cmake @ONLY)
    write_basic_package_version_file(${config}Version.cmake COMPATIBILITY SameMajorVersion)
    install(FILES ${config}.cmake ${config}Version.cmake DESTINATION ${config_directory})
endfunction()

set_target_properties(gnuradio-ordept PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

if(SKBUILD)
    install(TARGETS gnuradio-ordept LIBRARY DESTINATION gnuradio/ordept)
    install_python_package(gnuradio/ordept $ORIGIN)
    install_gnuradio_data(${SKBUILD_DATA_DIR}/share)
    return()
endif()

install_library()
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
if(ORDEPT_PYTHON)
    install_python_in_prefix()
    install_gnuradio_data(${CMAKE_INSTALL_DATADIR})
    include(cmake/DebianPackage.cmake)
endif()

add_custom_target(
    uninstall
    COMMAND ${CMAKE_COMMAND} -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
            -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake
    VERBATIM)
