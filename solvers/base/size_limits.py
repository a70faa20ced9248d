"""The stated limits on the size of an input."""

MAX_FILE_BYTES = 20 * 1024 * 1024
MAX_SUBSYSTEMS = 20_000
MAX_RESOURCES = 12
MAX_UNITS = 1_000
MAX_OPTIONS = 2_000_000
MAX_REPEAT = 10**15
MAX_UPGRADE_STEPS = 1_000
# In one list, and lists within lists.
MAX_COMPONENTS = 20_000
MAX_COMPONENT_DEPTH = 10
MAX_COMPONENT_QUANTITY = 10**9
MAX_UNIT_LENGTH = 30
MAX_NAME_LENGTH = 200
MAX_DESCRIPTION_LENGTH = 10_000
MAX_FAULTS = 200
# Sums of uses must stay far from the largest float.
MAX_USE = 1e100
# -ln r of one unit. Past this, r is no longer a normal float.
MAX_HAZARD = 700.0
# Candidate counts of the dear subsystem in the identical-component method.
MAX_DEAR_CANDIDATES = 20_000
# Of a structure: groups within groups, names in all, and the links of one network.
MAX_NESTING = 30
MAX_BLOCKS = 100_000
MAX_LINKS = 2_000
# The nodes of its decision diagram, and the steps that building it may take.
MAX_DIAGRAM_NODES = 50_000
MAX_DIAGRAM_STEPS = 400_000
# Repair, lead and test times, and failures in one repair time, so that no chain's rates overflow.
LEAST_HOURS, MAX_HOURS, MAX_LOAD = 1e-18, 1e18, 1e18
MAX_SHELF_STATES = 5000
MAX_REPAIRED_SPARES = 100  # In a mission with repair
# Of a part with doubtful data. Its subsystem is worked out at a hundred draws or more, and with
# repair the draws must lie closer with every unit.
MAX_ERROR_FACTOR = 100
MAX_FIELD_FAILURES = 10**9
MAX_DOUBTFUL_LOAD = 1000.0
MAX_DOUBTFUL_REPAIRED_UNITS = 60
MAX_DOUBTFUL_SHELF_STATES = 500
