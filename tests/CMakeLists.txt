# SPDX-License-Identifier: GPL-3.0-or-later
if(TARGET _ordept)
    add_test(NAME python COMMAND ${PYTHON_EXECUTABLE} -m pytest WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set(test_paths
        PYTHONPATH=path_list_prepend:${PROJECT_BINARY_DIR}/python
        PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin
        GRC_BLOCKS_PATH=path_list_prepend:${PROJECT_SOURCE_DIR}/grc)
    set_tests_properties(python PROPERTIES ENVIRONMENT_MODIFICATION "${test_paths}" TIMEOUT 3600)
endif()

find_package(GTest)
if(NOT GTest_FOUND)
    message(STATUS "GoogleTest (libgtest-dev) is not installed: leaving out the C++ tests")
    return()
endif()

file(GLOB core_tests CONFIGURE_DEPENDS cpp/core/*.cc)
if(core_tests)
    add_executable(qa_core ${core_tests})
    target_link_libraries(qa_core PRIVATE ordept-core GTest::gtest_main)
    target_compile_options(qa_core PRIVATE -O1)
    add_test(NAME core COMMAND qa_core)
endif()

file(GLOB block_tests CONFIGURE_DEPENDS cpp/blocks/*.cc)
if(block_tests AND NOT ORDEPT_CORE_ONLY)
    add_executable(qa_blocks ${block_tests})
    target_link_libraries(qa_blocks PRIVATE gnuradio-ordept gnuradio::gnuradio-blocks GTest::gtest_main)
    target_compile_options(qa_blocks PRIVATE -O1)
    add_test(NAME blocks COMMAND qa_blocks)
endif()
