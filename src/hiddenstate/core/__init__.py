"""What the papers share. Internal: use it through the papers' packages."""

from hiddenstate.core.compiling.notice import say_when_compiling
from hiddenstate.core.compiling.pause import pause_collector_when_compiling
from hiddenstate.core.compiling.place import find_a_place
from hiddenstate.core.compiling.sources import watch_imported_sources

# Every compiled module imports from here first.
find_a_place()
watch_imported_sources()
say_when_compiling()
pause_collector_when_compiling()
