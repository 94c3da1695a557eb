"""How the records of the learn lane lie in their flat buffers.

The build writes these numbers into the kernels of `learn/`, so a name costs no more than a literal.
No `.pxd` declares them, and no kernel there may use one of the names for anything else.
"""

# A clause is known by where it starts in the arena. Its first word is its size. Then come its
# flags, the place where the search for a new watch resumes, and from HEADER on its literals.
FLAGS, RESUME, HEADER = 1, 2, 3
WATCHED = 2  # literals, which are the clause's first
# While no clause is watched, a gate's clause links to the next in place of RESUME.
LINK = RESUME
# Congruence keeps gates as clauses of their inputs, with the output in place of the flags.
OUTPUT = FLAGS

# The arena's first clause explains the radius. It lists the negations of the flips on the trail:
# with `radius` of them it is the reason why nothing else flips, and with one more it is a conflict.
BALL = 0

# The flags, from the lowest bit.
USES = 2**12 - 1  # a count of the conflicts that resolved with it, which reductions fade
USE = 16  # what one conflict adds to that count
DEAD = 2**12  # it goes at the next collection
LEARNT = 2**13  # it is redundant, so it may be forgotten
VIVIFIED = 2**14  # vivification has tried it
GATE = 2**15  # it defines the variable that is being eliminated
SHARED = 2**16  # other learners have it
GIVEN = 2**17  # it is of the input, on which others who write to the proof may depend
GLUE = 2**18  # the glue is `flags // GLUE`
CORE = 2  # clauses of up to this glue are kept even if they are not used
COST = 16  # the cost of a clause that has one literal for each use

# List i of `Lists` has its head at `HEAD * i`: where its items start and end, where its room ends,
# and how many items it expects.
START, END, ROOM, EXPECTED, HEAD = 0, 1, 2, 3, 4

# A watch is a blocker, which is some other literal of the clause, and the clause. For a binary
# clause the blocker is all that there is to read, and the watch holds `~clause` to say so.
BLOCKER, CLAUSE, WATCH = 0, 1, 2

# A slot of a hash table is a hash, which is 0 only in an empty slot, and what is stored under it.
HASH, STORED, SLOT = 0, 1, 2

# Half of an if-then-else is a condition, and the two clauses that then fix the output.
GUARD, UPPER, LOWER, HALF = 0, 1, 2, 3

# A match of variable addition is a rest, the clause that has it with another literal, that
# literal, and the literal's match before this one.
REST, SIBLING, LITERAL, EARLIER, MATCH = 0, 1, 2, 3, 4
