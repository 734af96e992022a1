# These parts of the core serve all the methods of wearables. See cpp/core/stages.
