# These parts of the core check and repair streams. See cpp/core/survey.
