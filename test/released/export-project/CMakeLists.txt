# A user's project. The test adds a release's export/ folder to it, and today's export as eegforge/.
cmake_minimum_required(VERSION 3.13)
project(released C)
add_subdirectory(eegforge)

add_executable(self_test self_test.c)
add_executable(predict predict.c)
foreach(program self_test predict)
  target_link_libraries(${program} PRIVATE eegforge::eegforge)
endforeach()
