"""The largest input that is accepted. docs/formats.md states the same figures."""

MAX_VERTICES = 2_000_000
MAX_CHANNELS = 2_000_000  # the sum of all demands
MAX_EDGES = 20_000_000  # as listed, so ten million may be given in both directions
MAX_CONFLICTS = 20_000_000  # as listed
MAX_SITES = 1_000_000
MAX_SEPARATION = 1_000_000_000
MAX_COLOR = 2**61  # a color plus a separation stays within 64 bits
MAX_COST = 10**15
MAX_COST_PLACES = 15
MAX_TOTAL_COST = 10**18  # of any plan, in units of the last decimal place; it fits in 61 bits
MAX_FREQUENCY = 3 * 10**12  # hertz; radio ends there, so a higher one is in the wrong unit

MAX_FILE_BYTES = 400 * 2**20  # after unpacking
MAX_WORKBOOK_BYTES = 128 * 2**20  # after unpacking; its strings are all held in memory
MAX_MARKUP_BYTES = 50 * 2**20  # GML and GraphML take 20 times their size once parsed
MAX_BRACKET_BYTES = 50 * 2**20
MAX_BINARY_VERTICES = 50_000
MAX_LINES = 25_000_000
MAX_LINE_LENGTH = 8 * 2**20
MAX_MATRIX_CELLS = 26_000_000  # 5,000 vertices with their names and demands

ENCODINGS = ("obe", "sbe", "fe", "window")
METHODS = ("auto", *ENCODINGS)
OBJECTIVES = ("span", "changes", "unserved", "channels", "interference", "worst")
UNITS = ("Hz", "kHz", "MHz", "GHz")  # each is 1,000 times the one before
FORMATS = (
    "dimacs-binary",
    "dimacs",
    "mtx",
    "gml",
    "graphml",
    "network",
    "cost259",
    "calma",
    "fcc",
    "networkx",
    "brackets",
    "sites",
    "neighbours",
    "edges",
    "matrix",
)
COLUMN_ROLES = (
    *("from", "to", "separation", "duplex", "differences"),
    *("cost", "co", "adjacent", "interference", "weight"),
    *("name", "demand", "cosite", "allowed", "blocked", "fixed", "neighbour", "channel"),
    *("x", "y", "latitude", "longitude", "floor"),
)

MAX_AUTOMATON_STATES = 1_000_000  # that the checker rebuilds for one price bound
NETWORK_VERSION = 3  # the newest; a network is written in the oldest that can hold it
