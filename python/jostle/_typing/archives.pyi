# These parts of the core read and encode the streams of archives. See cpp/core/sources.
