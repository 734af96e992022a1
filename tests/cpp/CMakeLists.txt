# A user's project, which takes jostle in as a folder.
cmake_minimum_required(VERSION 3.20)
project(user LANGUAGES CXX)
add_subdirectory(../.. jostle)
add_executable(user user.cpp)
target_link_libraries(user PRIVATE jostle_core)
add_executable(plain_trips plain_trips.cpp)
target_link_libraries(plain_trips PRIVATE jostle_core)

# The package's own build compiles every source. This keeps those that the programs call, and
# compiles each folder as one unit, which is three times as fast.
get_target_property(sources jostle_core SOURCES)
set(folders "base|batch|fft|signal|survey|methods/spectra")
set(stages "clipping|even_steps|idle|known_timing|low_pass_gravity|overlap|plausibility|signals")
list(FILTER sources INCLUDE REGEX "/core/((${folders})/|sources/source.cpp|stages/(${stages}).cpp)")
set_target_properties(jostle_core PROPERTIES SOURCES "${sources}" UNITY_BUILD ON
                      UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} TARGET_DIRECTORY jostle_core PROPERTIES UNITY_GROUP ${group})
endforeach()
# A file stays apart if it has a private name that another file of its folder has too.
list(FILTER sources INCLUDE REGEX "/signal/rate.cpp")
set_source_files_properties(${sources} TARGET_DIRECTORY jostle_core
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
