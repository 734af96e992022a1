# A user's project, which takes jostle in as a folder.
cmake_minimum_required(VERSION 3.20)
project(user LANGUAGES CXX)
add_subdirectory(../.. jostle)
add_executable(user user.cpp)
target_link_libraries(user PRIVATE jostle_core)
add_executable(plain_trips plain_trips.cpp)
target_link_libraries(plain_trips PRIVATE jostle_core)

# The package's own build compiles every source. This keeps those that the programs call, and reads
# the standard headers only once.
get_target_property(sources jostle_core SOURCES)
list(FILTER sources INCLUDE REGEX
     "/core/(base|batch|fft|signal|stages|survey|methods/spectra)/|/core/sources/source.cpp")
set_property(TARGET jostle_core PROPERTY SOURCES ${sources})
target_precompile_headers(jostle_core PRIVATE <algorithm> <chrono> <complex> <filesystem>
                          <functional> <map> <memory> <optional> <span> <variant> <vector>)
