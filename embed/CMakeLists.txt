# In your project:
#   add_subdirectory(path/to/this/folder eegforge)
#   target_link_libraries(your_firmware PRIVATE eegforge::eegforge)
cmake_minimum_required(VERSION 3.13)
project(eegforge LANGUAGES C)

add_library(eegforge STATIC
  @SOURCES@
)
add_library(eegforge::eegforge ALIAS eegforge)
target_include_directories(eegforge PUBLIC src)
target_compile_features(eegforge PRIVATE c_std_11)
target_compile_options(eegforge PRIVATE -ffunction-sections -fdata-sections)

# src/library/interpreter_settings.h gives the reasons.
file(GLOB interpreter src/wasm3/*.c)
set_source_files_properties(${interpreter} PROPERTIES COMPILE_OPTIONS
  "-fno-strict-aliasing;-fno-stack-protector;$<$<C_COMPILER_ID:Clang,AppleClang>:-O2>")

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_CROSSCOMPILING)
  option(EEGFORGE_SELF_TEST "Build a program that runs the self-test" ON)
endif()
if(EEGFORGE_SELF_TEST)
  add_executable(eegforge_self_test extras/self_test.c)
  target_link_libraries(eegforge_self_test PRIVATE eegforge::eegforge)
  enable_testing()
  add_test(NAME eegforge_self_test COMMAND eegforge_self_test)
endif()
