/* The tuning constants. They change how fast an answer comes, and how a set or a run is written,
 * but never whether it is right. Limits that users meet are in limits.h, or beside their reader. */
#ifndef OCAP_BASE_TUNING_H
#define OCAP_BASE_TUNING_H

/* --- base --- */
/* The seconds for which methods that race apart run before their times are compared. */
#define TUNE_RACE_FIRST_SLICE 0.002
#define TUNE_RACE_LONGEST_SLICE 0.004
/* A head start lasts until this much work is counted, or for these seconds more. Sanitizers slow
 * everything down, and should not change who wins. */
#define TUNE_HEAD_START_WORK 60000
#ifdef __SANITIZE_ADDRESS__
#define TUNE_HEAD_START_GRACE 0.5
#else
#define TUNE_HEAD_START_GRACE 0.012
#endif
/* After a flawed answer, the others may take half as long again: at least and at most these seconds
 * more. */
#define TUNE_OVERTIME_LEAST 0.012
#define TUNE_OVERTIME_MOST 0.25

/* --- arith --- */
#define TUNE_SAT_WORK_PER_CONFLICT 200

/* --- arith/expr --- */
/* A longer walk keeps its results, since junctions are shared. */
#define TUNE_JUNCTIONS_UNRECORDED 256
/* A projection compares at most this many pairs of bounds. */
#define TUNE_SHADOW_PAIRS 256
/* A remainder in a projection stands for between so many cases. */
#define TUNE_SHADOW_FEWEST_CASES 8
#define TUNE_SHADOW_MOST_CASES 60

/* --- arith/guess --- */
/* Groups of this many parameters are searched in machine words. */
#define TUNE_SMALL_MEMBERS 4
/* A guess is tried on the first condition, and on this many of the latest. */
#define TUNE_GUESS_CONDITIONS_TRIED 8
/* Guessing at random begins after so many guesses, and keeps to twice the solver's values below
 * this reach. */
#define TUNE_GUESSES_BEFORE_RANDOM 16
#define TUNE_GUESS_REACH 4096
#define TUNE_GUESS_WORK_PER_TRY 4
#define TUNE_GUESS_SHIFTS 3
#define TUNE_GUESS_CONFLICTS_PER_GROUP 8
#define TUNE_GUESS_EXTRA_PASSES 12
#define TUNE_GUESS_NUDGE_STEPS 24
#define TUNE_GUESS_WORK_PER_ENTRY 12
#define TUNE_GUESS_FIRST_OPERATIONS 4000
#define TUNE_GUESS_OPERATIONS_PER_PIVOT 8
#define TUNE_GUESS_WORK_TO_SHRINK 1000000
/* Over several parameters, "not this residue" is best left to CaDiCaL. */
#define TUNE_GUESS_MODULUS_LISTED 16
/* For each parameter: transitivity costs a clause for each triple. */
#define TUNE_GUESS_CYCLES_BEFORE_ORDERING 2
#define TUNE_GUESS_SETTLE_STEPS 256
#define TUNE_GUESS_PRIME_SPLIT 1024
#define TUNE_GUESS_CASES 64
/* What keeping to small numbers may cost in one check. */
#define TUNE_GUESS_ROUNDS_PER_TIER 24
#define TUNE_GUESS_CONFLICTS_PER_TIER 300

/* Over so few parameters, a box is listed once a check has taken so many rounds, and so many times
 * as many for each parameter past two; without assumptions, once all checks together have. */
#define TUNE_BOX_PARAMETERS 3
#define TUNE_BOX_ROUNDS 12
#define TUNE_BOX_SOLID_ROUNDS 8
/* Its side is this many times the largest bound, but at most these over two and three parameters.
 */
#define TUNE_BOX_MARGIN 2
#define TUNE_BOX_SIDE 4096
#define TUNE_BOX_SOLID_SIDE 256
/* Past these a condition does not suit: its numbers, its size, and its terms' slopes and periods.
 */
#define TUNE_BOX_NUMBER 100000000
#define TUNE_BOX_NODES 100000
#define TUNE_BOX_SLOPE 64
#define TUNE_BOX_PERIOD 60
#define TUNE_BOX_WORK_PER_NODE 10
#define TUNE_BOX_WORDS_PER_WORK 8

/* --- arith/linear --- */
/* The steps of a small system's searches: at first, modulo one number, and at last. */
#define TUNE_SMALL_FIRST_STEPS 1000
#define TUNE_SMALL_MODULAR_STEPS 20000
#define TUNE_SMALL_STEPS 200000
/* The values that are tried of a column with no bound, and the longest ray that is sought. */
#define TUNE_SMALL_TRIES 64
#define TUNE_SMALL_RAY 400
/* Squared radii, for each row. */
#define TUNE_NEARBY_FIRST_RADIUS 0.15
#define TUNE_NEARBY_LAST_RADIUS 2.0
#define TUNE_NEARBY_RADIUS_GROWTH 1.15
/* Each round gains the digits of a double. */
#define TUNE_NEARBY_CENTRING_ROUNDS 40
#define TUNE_NEARBY_NEWTON_STEPS 30
#define TUNE_ORTHANT_POLISH_PASSES 8
/* From here on, a quick look comes before the exact search. */
#define TUNE_ORTHANT_MANY_DIMENSIONS 10
/* Pivots that gain nothing, before Bland's rule, which cannot cycle. */
#define TUNE_SIMPLEX_STALLS 8
/* With more, the redundant rows of a polyhedron are dropped before a variable is eliminated. */
#define TUNE_ROWS_PER_VARIABLE 4

/* --- arith/isl --- */
#define TUNE_ISL_WORK_PER_OPERATION 40
/* Eliminating a quantifier can make isl's operations a thousand times as slow, so time is
 * limited too. */
#define TUNE_ISL_SECONDS_PER_UNIT 1e-8
#define TUNE_ISL_LEAST_SECONDS 0.02

/* --- arith/simplify --- */
/* For each step on each independent part; very roughly a tenth of a second. */
#define TUNE_SIMPLIFY_WORK UINT64_C(10000000)
/* For the covers of a set that is this light already, or has a form as progressions. */
#define TUNE_SIMPLIFY_BRIEF_WORK (TUNE_SIMPLIFY_WORK / 16)
#define TUNE_SIMPLIFY_LIGHT 90
/* A junction of this many atoms is taken for a list, and left as it is. */
#define TUNE_SIMPLIFY_LIST 32
#define TUNE_SIMPLIFY_SPARSE 16
/* A heavier set first loses the operands that the others make needless. */
#define TUNE_SIMPLIFY_THINNED 1500
/* Once one form is done, the others get this many times its work, and the next amount more. */
#define TUNE_COVER_PATIENCE 3
#define TUNE_COVER_PATIENCE_WORK 300000
#define TUNE_COVER_CUBES_LIGHTENED 24
#define TUNE_CUBE_PRIME_LOWERED 1024
/* What an extra level of brackets must save. */
#define TUNE_FACTOR_MARGIN 12
#define TUNE_IMPLIED_COMPOUND_TOPICS 256
#define TUNE_PROGRESSION_STRIDE 1000
#define TUNE_PROGRESSION_TABLE 100000
/* Parts within parts are followed this far. */
#define TUNE_SIMPLIFY_DEPTH 8
/* Tidying may come after the time is up, so it leaves large sets alone. */
#define TUNE_TIDY_HEAVIEST 500000
#define TUNE_TIDY_WORK 200000
#define TUNE_TIDY_PERIOD 2048
#define TUNE_TIDY_POINTS 4

/* --- model --- */
#define TUNE_FACTS_SPLIT 8
/* Larger models are not searched for monotone components, which can take quadratic time. */
#define TUNE_MONOTONE_TRANSITIONS 20000

/* --- witness --- */
/* Long blocks are cut into a tree, so that a query never scans one whole. */
#define TUNE_MEASURE_DEGREE 32
#define TUNE_REFINE_AXES 6
#define TUNE_REFINE_FEW_ROUNDS 16
#define TUNE_REFINE_MEMO_BYTES (256 << 20)
/* Earlier occurrences of an item that are tried as the start of a period. */
#define TUNE_FOLD_CANDIDATES 12

/* --- witness/certificate --- */
#define TUNE_CERTIFICATE_QUESTIONS_PER_SOLVER 16
/* A deeper part of a set is written as a helper. */
#define TUNE_CERTIFICATE_DEPTH 50
/* For the check of an invariant that is to be printed. */
#define TUNE_EXPLAIN_CHECK_WORK 3000000
/* For each step of shortening. */
#define TUNE_SHORTEN_WORK 3000000
#define TUNE_SHORTEN_HEAVIEST 1500
#define TUNE_SHORTEN_SIMPLIFICATIONS 12
/* An invariant for solvers alone is shortened if the model is small and it has more divisions. */
#define TUNE_EASE_TRANSITIONS 200
#define TUNE_EASE_DIVISIONS 2
#define TUNE_HOUDINI_WORK 100000000
#define TUNE_HOUDINI_ATOMS 400
#define TUNE_HOUDINI_TERMS 150

/* --- engine/invariants --- */
/* Each method has this long to itself, in seconds, as its invariants are plainer than the next's.
 */
#define TUNE_INVARIANT_HEAD_START 0.003
#define TUNE_INVARIANT_LEAD_IF_READ 0.1
#define TUNE_INVARIANT_HEAD_START_PER_TRANSITION 5e-5
#define TUNE_INVARIANT_LESSONS_WEIGHT 2
#define TUNE_INVARIANT_WIDEST_EXPANDED 1000
#define TUNE_INVARIANT_FIRST_WORK 500000
#define TUNE_INVARIANT_MOST_WORK 512000000
#define TUNE_INTERVALS_CHANGES 3
#define TUNE_INTERVALS_NARROWINGS 2
#define TUNE_INTERVALS_GUARD_DEPTH 4
#define TUNE_LESSONS_DROPPING_WORK 200000
#define TUNE_SUBSTITUTION_STATES 1000
#define TUNE_SUBSTITUTION_ATOMS 200000
#define TUNE_LISTING_CONFIGS 1000000
/* A state's ceiling that rises more often is given up. */
#define TUNE_CEILING_CHANGES 64
/* In seconds. A long list is quickly made, but any other invariant is easier to check. */
#define TUNE_CEILING_DELAY 1.0

/* --- engine --- */
/* A small model with an update or modulus above this goes to the symbolic methods first. */
#define TUNE_WIDE_UPDATE 256
#define TUNE_SMALL_MODEL 64
/* Likewise, if no guard names a parameter: explicit search and flows are then at their best. */
#define TUNE_WIDE_CLOSED_UPDATE 48
/* The seconds that the first method has to itself. */
#define TUNE_HEAD_START 0.004
#define TUNE_HEAD_START_PER_TRANSITION 2e-5
/* A set that is written in more characters than these, and these for each operand of the longest
 * guard and each bound on a further parameter, is worth a second opinion. */
#define TUNE_SHORT_SET 60
#define TUNE_SHORT_ATOM 20
/* With this many landmarks, the guards are indexed by their terms. */
#define TUNE_INDEXED_LANDMARKS 6
/* In the search for a recurring pair, before the zone graph is built. */
#define TUNE_CHEAP_ROUNDS 4
#define TUNE_CHECK_FIRST_LOOK 64
#define TUNE_CHECK_TOP_GAP_WORK 256
#define TUNE_CHECK_LONGEST_WALK (1 << 22)

/* --- engine/galil --- */
/* Looking back for a cycle costs a few steps a foothold, in all. */
#define TUNE_TOP_GAP_LOOK_EVERY 4
#define TUNE_TOP_GAP_LOOK_STEPS 8
#define TUNE_TOP_GAP_HEADROOM 64
#define TUNE_TOP_GAP_RESIDUES_COMPARED 64
/* The entries that tables of residues may have: for each state, and for each foothold. */
#define TUNE_TOP_GAP_TABLES 4
#define TUNE_TOP_GAP_TABLE_SHARE 16
#define TUNE_GAP_DENSE_DEGREE 16
/* If at most one in so many residues is missing, those are listed. */
#define TUNE_LENGTHS_DENSE 4
#define TUNE_LENGTHS_HORIZON 12
#define TUNE_LENGTHS_HORIZON_GROWTH 2
#define TUNE_LENGTHS_CHEAP_CONFIGS 200000
#define TUNE_STATESET_DENSE_PREFERENCE 8
#define TUNE_SUMMARY_FIRST_SPLIT 48
#define TUNE_SUMMARY_SPLIT_GROWTH 4
/* What a stage costs, in configurations. */
#define TUNE_SUMMARY_STAGE_SIZE 6
#define TUNE_SUMMARY_STEPS_FOR_THREADS 20000
/* Idle summaries go when the cache has grown by so many configurations, and so many for each state.
 */
#define TUNE_SUMMARY_IDLE_CONFIGS (1 << 19)
#define TUNE_SUMMARY_IDLE_PER_STATE 256
#define TUNE_SUMMARY_CACHE_CONFIGS (1 << 24)
#define TUNE_SUMMARY_CACHE_BYTES (1 << 28)

/* --- engine/learn --- */
/* In a larger model, pins cost more checks than they save. */
#define TUNE_PINNED_TRANSITIONS 200
/* With more unary states, the parts give up their summaries before the whole is checked. */
#define TUNE_ROOMY_STATES 50000
#define TUNE_CORE_TERMS_MOVED 48
/* Larger models have no abstractions, and none has more. */
#define TUNE_ABSTRACTED_TRANSITIONS 5000
#define TUNE_ABSTRACTIONS 16
/* With fewer unary states, the first lessons are not worth an abstraction. */
#define TUNE_ABSTRACTED_AT_ONCE 100
/* Failures are widened after so many lessons: in so many gaps, with so many checks, each with so
 * many times a core's allowance. Where that fails, it pauses for ever more lessons, up to the last.
 */
#define TUNE_PLAIN_LESSONS 6
#define TUNE_WIDEN_GAPS 3
#define TUNE_WIDEN_TRIES 16
#define TUNE_WIDEN_ALLOWANCES 4
#define TUNE_WIDEN_PAUSE 12
/* The checks that the search for a core may make: these, and those for each suspect that depends on
 * parameters. Constants that stay in a core cost little. */
#define TUNE_CORE_CHECKS 24
#define TUNE_CORE_CHECKS_PER_SUSPECT 4
/* After the plain lessons a failure loosens so many terms, and pushes each so far at most. One such
 * clause in so many comes with the plain one. */
#define TUNE_LOOSE_TERMS 2
#define TUNE_LOOSE_PUSH 32
#define TUNE_LOOSE_PER_PLAIN 32
/* A state that tests this many terms lists them. */
#define TUNE_LISTED_TERMS 5
#define TUNE_FEW_PARAMETERS 3
/* With a list this long, most cells come from runs alone. */
#define TUNE_LONG_LIST 16
/* The longest run that is written out to be generalised, and how deep its blocks may nest. */
#define TUNE_PUMPING_STEPS 4000
#define TUNE_PUMPING_DEPTH 64
#define TUNE_PUMPING_STEPS_PER_TRANSITION 128
/* The cycles that are pumped in a stem or loop, and the tests after the first of them. */
#define TUNE_PUMPING_CYCLES 5
#define TUNE_PUMPING_TESTS 256
/* The first cells are compared with each other. */
#define TUNE_FIRST_CELLS 8
/* In a model with lists, one success in so many is worth a core. */
#define TUNE_SUCCESSES_PER_CORE 8
/* A partial set leaves out what would make it heavier than this. */
#define TUNE_PARTIAL_ATOMS 20000
/* With fewer their orders are few, and one core is cheaper than several. */
#define TUNE_CUT_LEAST_PARAMETERS 4
#define TUNE_CUT_STEPS_PER_SUBJECT 4
#define TUNE_CUT_LEAST_FACTS 32
#define TUNE_CUT_STEPS_FOR_FACTS 3
#define TUNE_CUT_DEPTH 4
#define TUNE_LEARN_LEAST_ALLOWANCE 8192
#define TUNE_LEARN_ALLOWANCE_PER_STEP 16
#define TUNE_LEARN_PATIENCE 64
#define TUNE_LEARN_FRUGAL_ALLOWANCE 60

/* --- engine/wide --- */
/* The work of a method's first try, and of its last in a brief race. */
#define TUNE_WIDE_FIRST_WORK UINT64_C(500000)
#define TUNE_WIDE_BRIEF_WORK (16 * TUNE_WIDE_FIRST_WORK)
/* The rounds that are taken in turns, unless there is a thread to spare. */
#define TUNE_WIDE_ROUNDS 3
/* After a heavier set, the others get so many rounds more, while the time left is so many times
 * what the race has taken. */
#define TUNE_WIDE_HEAVY_SET 400
#define TUNE_WIDE_OVERTIME_ROUNDS 2
#define TUNE_WIDE_OVERTIME_RESERVE 8
#define TUNE_FIRST_WORK_PER_TRANSITION UINT64_C(16000)
/* Flows get this many times the work of the others: they are the likeliest to end. */
#define TUNE_FLOWS_WEIGHT 4
/* For a set they seldom are, and forward acceleration has these seconds to itself. */
#define TUNE_FINISHING_WEIGHT 0.3
#define TUNE_WIDE_HEAD_START 0.015
/* What building one transition for isl costs at the least. */
#define TUNE_WORK_PER_TRANSITION 200
/* How far back a node's history is searched for cycles: in visits to its state, and in steps. */
#define TUNE_CYCLE_VISITS 3
#define TUNE_CYCLE_STEPS 256
/* With how many of a state's first cycles a new one is paired. */
#define TUNE_SEESAW_PARTNERS 4
/* For making the valuation the least one, which is a courtesy. */
#define TUNE_LEAST_VALUATION_WORK 2000000
#define TUNE_EXPLICIT_WORK_PER_STEP 50
#define TUNE_FLOWS_FEWEST_ROUTES 4
#define TUNE_FLOWS_EDGES_PER_ROUTE 20
#define TUNE_FLOWS_SAMPLE_SHARE 8

/* --- logic --- */
/* Fewer Streett pairs stay in the tableau, and more of them where it is searched on the fly. */
#define TUNE_LEAST_PAIRS 3
#define TUNE_LEAST_PAIRS_ON_THE_FLY 7
#define TUNE_DEAD_ENDS_TRIED 128
/* Wider junctions, and wider states below, are not searched pair by pair. */
#define TUNE_GUARDS_COMPARED 24
#define TUNE_OPERANDS_COMPARED 48
#define TUNE_OBLIGATIONS_COMPARED 200
/* A conflict that goes unseen here is left to the engine. */
#define TUNE_TESTS_COMPARED 32
#define TUNE_IMPLICATION_STEPS 256
/* Joining operands joins theirs in turn, which on shared formulas could take exponential time. */
#define TUNE_JOINS 200

/* --- trace --- */
/* For telling open from missed, where that only adds a line to the report. */
#define TUNE_OPENNESS_SECONDS 10
/* The rows, obligations and gates that the monitor makes, beyond those it kept, before it collects.
 */
#define TUNE_MONITOR_SLACK 2048
/* In steps on diagrams: some tens of milliseconds at first, about a minute or as much memory as is
 * reasonable at last, and about a second for the causes once the answer is known. */
#define TUNE_TRACE_FIRST_ALLOWANCE 80000
#define TUNE_TRACE_LAST_ALLOWANCE 20480000
#define TUNE_TRACE_EXPLAINING_ALLOWANCE 2560000
/* The other methods' steps that take as long as one on diagrams. */
#define TUNE_ROWS_WEIGHT 30
#define TUNE_LAPS_WEIGHT 30
#define TUNE_SETS_WEIGHT 10
/* What the rows method is allowed in addition, for each row in the file. */
#define TUNE_WORK_PER_ROW 256
/* Where it is not certain that an until is ever settled, the search ends after 2^this rounds. */
#define TUNE_BLOCKS_DOUBLINGS 128
/* Prefixes that are checked one by one before all are at once, and the work for that. */
#define TUNE_FIRST_PREFIXES 16
#define TUNE_PREFIX_WORK 50000000
/* Shorter words are not probed. */
#define TUNE_LONG_WORD 4096
#define TUNE_LAPS_FEW_ROWS 16
/* Legs, at every step; longer looks are rarer in proportion. */
#define TUNE_MACHINE_LOOK_BACK 8
/* For each state. */
#define TUNE_MACHINE_CYCLES_REMEMBERED 64
/* Writing out one row, in steps of the search. */
#define TUNE_ROW_WORK 16
/* Also the rows that are tried before any index is. */
#define TUNE_ROWS_PER_LEAF 8
/* One view of a block, in steps on diagrams. */
#define TUNE_VIEW_WORK 4

/* --- timed --- */
/* How much of the discrete graph is built before the clocks have a say. */
#define TUNE_EAGER_MODES 4000
#define TUNE_EAGER_MOVES 30000
/* Symmetry is looked for up to this many processes times parts of expressions. */
#define TUNE_SYMMETRY_WORK 200000
/* With this many zones in few discrete states, the direct search leaves the work to the race. */
#define TUNE_DIRECT_ZONES 50000
/* A broadcast whose receivers have this many guards on clocks has too many cases to list. */
#define TUNE_WIDE_BROADCAST 7
/* The tests of inclusion that cost as much as making a successor. */
#define TUNE_INCLUSIONS_PER_SUCCESSOR 32
/* Propagation may creep for ever, and any number of rounds is sound. */
#define TUNE_EXTENT_ROUNDS 8
/* Shorter repeats are written out. */
#define TUNE_FEW_TURNS 8
/* Steps that were written out are shown as a repeat of at least so many turns, at most so long. */
#define TUNE_FEWEST_TURNS 4
#define TUNE_LONGEST_TURN 64
#define TUNE_POLYTOPE_WORK_PER_SUCCESSOR 128
/* An unfinished graph is first tried on the engine after this much work, and then at multiples. */
#define TUNE_ZONES_FIRST_TRIAL 20000
#define TUNE_ZONES_TRIAL_GROWTH 8
/* A trial may cost this many times the work so far. */
#define TUNE_ZONES_TRIAL_COST 100
#define TUNE_ZONES_FIRST_ALLOWANCE 300
/* The most work that the other strategies get for a better automaton, once there is one. */
#define TUNE_ZONES_OVERTIME 500000
/* The engine's work on wide updates, for each pair of transitions. */
#define TUNE_WIDE_COST 100
/* Likewise on a union of polyhedra, for each pair of them. */
#define TUNE_UNION_COST 1000
/* The race's units are about those of one successor among zones; so are the rest of these. */
#define TUNE_POLYHEDRON_WORK_PER_UNIT 500
/* A clock with more parametric bounds than this is not extrapolated beyond them. */
#define TUNE_OPEN_BOUNDS 6
/* For one test of covering by several polyhedra: this, and by the valuations won, a share of all.
 */
#define TUNE_COVER_WORK 2000
#define TUNE_COVER_SHARE 16
/* Such tests on nodes get a share of all work, and so much more for each success. */
#define TUNE_UNION_SHARE 16
#define TUNE_UNION_GAIN 1000
/* The steps that dive into new modes: the first so many, and then a share. */
#define TUNE_FIRST_DIVE 100
#define TUNE_DIVE_SHARE 16
/* Cycles and loops are looked at after so many steps, and then ever more rarely. */
#define TUNE_FIRST_REVIEW 8
#define TUNE_ACCELERATED_NODES 4
#define TUNE_ACCELERATED_LOOPS 2
#define TUNE_ACCELERATION_WORK 4000
/* For a run at one valuation, through a loop that was accelerated. */
#define TUNE_WITNESS_WORK 2000000
/* For a short form of a union of polyhedra. */
#define TUNE_POLYSET_SIMPLIFY_WORK 300000
/* The allowance from which partial results are kept, and the race's share for them. */
#define TUNE_FIRST_PARTIAL 5000
#define TUNE_PARTIAL_SHARE 16
/* The allowance from which the model is also tried without its parameters. */
#define TUNE_FIRST_RELAXED 2000
#define TUNE_STRIDES_TO_HORIZON 4
/* With no parametric clock, a clock whose constant is this many times the others' is counted. */
#define TUNE_CLOCKS_FAR_APART 1000

/* --- ranges, signs and programs --- */
/* Simplifying a set doubles in cost with each signed parameter. */
#define TUNE_SIGNED_SIMPLIFIED 6
/* A variable with more values is made the counter, if the program has no other. */
#define TUNE_WIDE_RANGE 4096
/* Silent transitions are contracted in an automaton of this many transitions, if it has at most so
 * many exits, their sets fit in so many bytes, and it shrinks by this factor. */
#define TUNE_CONTRACTION_SIZE 5000
#define TUNE_CONTRACTION_EXITS 16384
#define TUNE_CONTRACTION_BYTES (256U << 20)
#define TUNE_CONTRACTION_GAIN 2
/* A larger step across 0 is lowered bit by bit, with remainders in its guards. */
#define TUNE_COUNTED_MIRROR 4096

/* --- sat/trees --- */
/* Of several true disjuncts the cheapest is taken; an atom costs 1. */
#define TUNE_TREE_COST_ALL 16
#define TUNE_TREE_COST_SOME 64
#define TUNE_TREE_COST_STEP 256
/* Between two solvings the game grows by at least one such share, and at most doubles. */
#define TUNE_GAME_GROWTH_SHARE 8
#define TUNE_GAME_FIRST_VERTICES 64
/* Of up to so many integers that are compared, each pair is first tried alone. */
#define TUNE_TREE_PAIRED_VARIABLES 6
/* The nodes, arcs and labels that may be visited to make a model smaller. */
#define TUNE_TREE_MERGING_WORK 200000

/* --- sat/words --- */
/* Seconds. */
#define TUNE_WORDS_HEAD_START 0.02
/* Duties in a row that a lemma fails to lose, before it is kept as it is. */
#define TUNE_LEMMA_DROPS 3
/* Earlier states that are tried for including the present one. */
#define TUNE_LOOP_STARTS 32
#define TUNE_UNROLLED_LITERALS 30000000
/* With a larger constant, counting time in ticks is a last resort. */
#define TUNE_MANY_TICKS 2000
#define TUNE_TIMED_TABLEAU_BYTES (200 << 20)
#define TUNE_SCHEDULE_ROUNDS 4
#define TUNE_SCHEDULED_COMPONENTS 8
#define TUNE_PRIMED_JUNCTIONS 10000
#define TUNE_SEGMENT_CUTS 8
#define TUNE_SEGMENT_CELLS 1000000

/* --- api --- */
/* Past this, following a deterministic model's run is cheaper than any search. */
#define TUNE_MACHINE_UPDATE 1000

#endif
