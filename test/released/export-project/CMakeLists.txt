# A user's project. The test adds a release's export/ folder to it, and today's export as eegforge/.
cmake_minimum_required(VERSION 3.13)
project(released C)
add_subdirectory(eegforge)

add_executable(self_test self_test.c)
add_executable(with_new_header predict.c)
add_executable(with_released_header predict.c)
target_include_directories(with_released_header BEFORE PRIVATE .)
foreach(program self_test with_new_header with_released_header)
  target_link_libraries(${program} PRIVATE eegforge::eegforge)
endforeach()
