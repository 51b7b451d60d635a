"""What a paper file may hold. Each limit is far above real use and is checked before any work."""

FILE_BYTES = 2_000_000
YAML_DEPTH = 30
YAML_NODES = 200_000  # with every alias written out
YAML_ALIASES = 1_000
STATES = 300
EXPRESSION_CHARACTERS = 50_000
EXPRESSION_DEPTH = 60  # brackets; three times as many levels with the definitions written out
EXPRESSION_SIZE = 200_000  # symbols, with the definitions written out
EXPONENT = 1_000  # powers of powers multiply
DIGITS = 300  # of a number, and of its power of ten
