# A team's project, with an export in its folder.
cmake_minimum_required(VERSION 3.13)
project(team C CXX)
set(EEGFORGE_SELF_TEST ON)
add_compile_options(-Wall -Wextra -Wshadow -Werror)
add_subdirectory("our model")
add_executable(stream stream.cpp)
target_compile_options(stream PRIVATE -std=c++11 -pedantic -Wconversion)
target_link_libraries(stream PRIVATE eegforge::eegforge)
