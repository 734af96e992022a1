"""The mPower study stores its accelerometer's values in g, with the signs of iOS."""

from jostle.readers.apps.app import App, Mark

# These four names are so common that they identify mPower only in JSON.
_MARK = Mark("timestamp x y z", test=lambda table: table.from_json and len(table.header) == 4)
APP = App("mPower", (_MARK,), signs_in_g="ios", unsure=("signs_in_g",))
