# A user's project, which finds the installed library. -DSOURCE names its one file.
cmake_minimum_required(VERSION 3.18)
project(consumer C)
find_package(riata 0.1 REQUIRED)
add_executable(program ${SOURCE})
target_link_libraries(program PRIVATE riata::riata)
