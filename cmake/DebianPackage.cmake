# SPDX-License-Identifier: GPL-3.0-or-later
# `cpack` makes a .deb for the distribution that it runs on.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "gr-ordept maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Blocks, a Python module, a C++ library and the gr_ordept command, which decode\n\
Reed-Solomon codes, short binary block codes and CRCs with ORDEPT.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_CMAKE_PROJECTS
    ${PROJECT_BINARY_DIR} ${PROJECT_NAME} ${CMAKE_INSTALL_DEFAULT_COMPONENT_NAME} /)
# The install rules have to see the real prefix to choose Python's folder.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/prerm)

# The compiled module fits one minor version of Python.
execute_process(
    COMMAND ${PYTHON_EXECUTABLE} -c "import sys; print(sys.version_info.minor, end='')"
    OUTPUT_VARIABLE minor)
math(EXPR next_minor "${minor} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio, python3 (>= 3.${minor}~), python3 (<< 3.${next_minor}), python3-numpy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "gir1.2-gtk-3.0, python3-scipy, python3-matplotlib, python3-numba, python3-rich, \
python3-soundfile")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")

include(CPack)
