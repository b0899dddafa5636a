ACLOCAL_AMFLAGS = -I m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings -Wvla -Wundef
AM_CPPFLAGS = -D_POSIX_C_SOURCE=200809L -D_DEFAULT_SOURCE -I$(srcdir)/src -I$(srcdir)/include \
	-I$(srcdir)/tests -DSOURCE_DIR='"$(abs_srcdir)"' -DDOCUMENT_DIR='"$(docdir)"' \
	$(DEPS_CFLAGS) $(CUNIT_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden $(WARNINGS) $(CHECKING_CFLAGS)

# Everything but the command. The tests link it whole, hidden symbols too.
noinst_LTLIBRARIES = libcore.la

# The version is current:revision:age, by libtool's rules.
lib_LTLIBRARIES = libocap.la
libocap_la_SOURCES =
libocap_la_LIBADD = libcore.la $(LIBRARY_LIBS)
libocap_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^ocap_'
pkginclude_HEADERS = \
	include/ocap/a2a.h include/ocap/ltl.h include/ocap/ocap.h include/ocap/pta.h \
	include/ocap/trace.h

# The command holds its own copy of the library, so it runs from anywhere.
bin_PROGRAMS = ocap
ocap_SOURCES = \
	src/cli/answer.c src/cli/cli.h src/cli/command_a2a.c src/cli/command_ltl.c \
	src/cli/command_model.c src/cli/command_pta.c src/cli/command_trace.c \
	src/cli/commands.def src/cli/formula.c src/cli/formula.h src/cli/help.c \
	src/cli/machine.c src/cli/main.c src/cli/options.c src/cli/options.h src/cli/outputs.c \
	src/cli/parse.c src/cli/process.c src/cli/process.h
ocap_LDADD = libcore.la $(COMMAND_LIBS)

check_LTLIBRARIES = libharness.la
libharness_la_SOURCES = \
	tests/assumptions.c tests/assumptions.h tests/harness.c tests/harness.h tests/naive.c \
	tests/naive.h tests/runs.c tests/runs.h
LDADD = libharness.la libcore.la $(LIBRARY_LIBS) $(CUNIT_LIBS)

check_PROGRAMS = \
	tests/test_a2a tests/test_a2a_model tests/test_api tests/test_base tests/test_csv \
	tests/test_differential tests/test_engine tests/test_files tests/test_flat \
	tests/test_formula tests/test_guesser tests/test_integers tests/test_machine \
	tests/test_model_files tests/test_notation tests/test_plot tests/test_runs \
	tests/test_solve tests/test_summary tests/test_syntax tests/test_timed \
	tests/test_timed_readers tests/test_trace tests/test_validate tests/test_valuations \
	tests/test_wide tests/test_wide_random tests/test_witness tests/test_xml
TESTS = tests/cli/run.py $(check_PROGRAMS)
# GMP has no frame pointers, so longer allocation stacks are all distinct, and ASan crawls.
AM_TESTS_ENVIRONMENT = export OCAP='$(abs_builddir)/ocap' CC='$(CC) $(CHECKING_CFLAGS)' \
	MAKE='$(MAKE)' ASAN_OPTIONS="malloc_context_size=2:quarantine_size_mb=32:$$ASAN_OPTIONS";
EXTRA_DIST = LICENSE bootstrap doc examples tests/bench tests/cli tests/fuzz

tests_test_guesser_SOURCES = tests/random_conds.c tests/random_conds.h tests/test_guesser.c
tests_test_valuations_SOURCES = tests/random_conds.c tests/random_conds.h tests/test_valuations.c
tests_test_notation_SOURCES = tests/random_conds.c tests/random_conds.h tests/test_notation.c
tests_test_integers_SOURCES = tests/random_conds.c tests/random_conds.h tests/test_integers.c
tests_test_timed_SOURCES = tests/regions.c tests/regions.h tests/test_timed.c tests/toys.c
tests_test_trace_SOURCES = tests/direct.c tests/direct.h tests/test_trace.c
tests_test_machine_SOURCES = tests/direct.c tests/direct.h tests/test_machine.c

libcore_la_SOURCES = \
	src/a2a/a2a.c src/a2a/a2a.h src/a2a/assumption.c src/a2a/assumption.h src/a2a/bound.c \
	src/a2a/climb.c src/a2a/climb.h src/a2a/decide.c src/a2a/decide.h src/a2a/demand.c \
	src/a2a/demand.h src/a2a/emptiness.c src/a2a/emptiness.h src/a2a/fold.c src/a2a/oneway.c \
	src/a2a/oneway.h src/a2a/position.c src/a2a/position.h src/a2a/print.c src/a2a/replay.c \
	src/a2a/replay.h src/a2a/simulate.c src/a2a/simulate.h src/a2a/word.c \
	src/api/a2a.c src/api/a2a_model.c src/api/automaton.c src/api/context.c src/api/ltl.c \
	src/api/ltl_machine.c src/api/ltl_query.h src/api/ltl_report.c src/api/narrow.c \
	src/api/pta.c src/api/query.c src/api/query.h src/api/report.c src/api/result.c \
	src/api/result.h src/api/solve.c src/api/trace.c src/api/validate.c \
	src/arith/bridge.c src/arith/bridge.h src/arith/cond.c src/arith/cond.h \
	src/arith/effort.h src/arith/fuse.c src/arith/fuse.h src/arith/guesser.c \
	src/arith/guesser.h src/arith/integers.c src/arith/integers.h src/arith/lattice.c \
	src/arith/lattice.h src/arith/nearby.c src/arith/nearby.h src/arith/notation.c \
	src/arith/notation.h src/arith/optimum.c src/arith/orthant.c src/arith/orthant.h \
	src/arith/parse.c src/arith/points.c src/arith/points.h src/arith/pool.c \
	src/arith/pool.h src/arith/print.c src/arith/project.c src/arith/regions.c \
	src/arith/regions.h src/arith/simplex.c src/arith/simplex.h src/arith/syntax.h \
	src/arith/term.c src/arith/term.h src/arith/token.c src/arith/token.h \
	src/arith/valuations.h \
	src/arith/guess/cell.c src/arith/guess/cell.h src/arith/guess/climb.c \
	src/arith/guess/decide.c src/arith/guess/encoding.c src/arith/guess/encoding.h \
	src/arith/guess/group.h src/arith/guess/lemmas.c src/arith/guess/lemmas.h \
	src/arith/guess/line.c src/arith/guess/line.h src/arith/guess/literal.c \
	src/arith/guess/literal.h src/arith/guess/order.c src/arith/guess/residues.c \
	src/arith/guess/solver.c src/arith/guess/solver.h src/arith/guess/tally.h \
	src/arith/simplify/cover.c src/arith/simplify/cover.h src/arith/simplify/cube.c \
	src/arith/simplify/factor.c src/arith/simplify/implied.c src/arith/simplify/oracle.c \
	src/arith/simplify/oracle.h src/arith/simplify/progressions.c \
	src/arith/simplify/simplify.c src/arith/simplify/tidy.c src/arith/simplify/tidy.h \
	src/arith/simplify/weight.c \
	src/base/bits.c src/base/bits.h src/base/budget.c src/base/context.c src/base/context.h \
	src/base/dominators.c src/base/dominators.h src/base/encoding.c src/base/file.c \
	src/base/file.h src/base/graph.c src/base/graph.h src/base/limits.h src/base/memory.c \
	src/base/memory.h src/base/parallel.c src/base/parallel.h src/base/svg.c src/base/svg.h \
	src/base/table.c src/base/table.h src/base/text.c src/base/text.h src/base/vector.h \
	src/base/xml.c src/base/xml.h src/base/xml_element.c \
	src/engine/ascent.c src/engine/ascent.h src/engine/buchi.c src/engine/buchi.h \
	src/engine/cell.c src/engine/cell.h src/engine/check.c src/engine/check.h \
	src/engine/core.c src/engine/core.h src/engine/cut.c src/engine/cut.h \
	src/engine/cycles.c src/engine/cycles.h src/engine/finder.c src/engine/finder.h \
	src/engine/gap.c src/engine/gap.h src/engine/layout.c src/engine/layout.h \
	src/engine/learn.c src/engine/learn.h src/engine/lengths.c src/engine/lengths.h \
	src/engine/loop.c src/engine/loop.h src/engine/oracle.c src/engine/oracle.h \
	src/engine/recur.c src/engine/recur.h src/engine/retrace.c src/engine/solve.c \
	src/engine/solve.h src/engine/stateset.c src/engine/stateset.h src/engine/summary.c \
	src/engine/summary.h src/engine/sweep.c src/engine/sweep.h src/engine/trail.c \
	src/engine/trail.h src/engine/trap.c src/engine/trap.h \
	src/engine/wide/accelerate.c src/engine/wide/accelerate.h src/engine/wide/anchors.c \
	src/engine/wide/anchors.h src/engine/wide/chains.c src/engine/wide/chains.h \
	src/engine/wide/derived.c src/engine/wide/derived.h src/engine/wide/explicit.c \
	src/engine/wide/explicit.h src/engine/wide/facts.c src/engine/wide/facts.h \
	src/engine/wide/flows.c src/engine/wide/flows.h src/engine/wide/guards.c \
	src/engine/wide/guards.h src/engine/wide/lasso.c src/engine/wide/lasso.h \
	src/engine/wide/lemmas.c src/engine/wide/lemmas.h src/engine/wide/net.c \
	src/engine/wide/net.h src/engine/wide/paths.c src/engine/wide/paths.h \
	src/engine/wide/portfolio.c src/engine/wide/portfolio.h src/engine/wide/pump.c \
	src/engine/wide/pump.h src/engine/wide/realise.c src/engine/wide/realise.h \
	src/engine/wide/scheme.c src/engine/wide/scheme.h src/engine/wide/shortcuts.c \
	src/engine/wide/shortcuts.h src/engine/wide/weave.c src/engine/wide/weave.h \
	src/engine/wide/wide.c src/engine/wide/wide.h src/engine/wide/words.c \
	src/engine/wide/words.h \
	src/logic/assembly.c src/logic/assembly.h src/logic/dead_ends.c src/logic/dead_ends.h \
	src/logic/flat.c src/logic/flat.h src/logic/flatness.c src/logic/flatness.h \
	src/logic/formula.c src/logic/formula.h src/logic/guards.c src/logic/guards.h \
	src/logic/implication.c src/logic/intervals.c src/logic/labels.c src/logic/labels.h \
	src/logic/lasso.c src/logic/normal.c src/logic/normal.h src/logic/parser.c \
	src/logic/product.c src/logic/product.h src/logic/registers.c src/logic/registers.h \
	src/logic/tableau.c src/logic/tableau.h src/logic/tokens.c src/logic/tokens.h \
	src/logic/translation.c src/logic/ways.c src/logic/ways.h \
	src/model/automaton.c src/model/automaton.h src/model/export.c src/model/export.h \
	src/model/guardset.c src/model/guardset.h src/model/names.c src/model/names.h \
	src/model/read.c src/model/read.h src/model/reduce.c src/model/reduce.h \
	src/model/series.c src/model/series.h src/model/unary.c src/model/unary.h \
	src/timed/compiled.c src/timed/compiled.h src/timed/control.c src/timed/control.h \
	src/timed/draw.c src/timed/evaluate.c src/timed/evaluate.h src/timed/explore.c \
	src/timed/explore.h src/timed/expr.c src/timed/expr.h src/timed/extents.c \
	src/timed/extents.h src/timed/fraction.h src/timed/grammar.c src/timed/imitator.c \
	src/timed/imitator.h src/timed/imitator_init.c src/timed/itinerary.c src/timed/lexer.c \
	src/timed/lexer.h src/timed/linear.c src/timed/network.c src/timed/network.h \
	src/timed/outlook.c src/timed/outlook.h src/timed/parametric.c src/timed/plan.c \
	src/timed/plan.h src/timed/polytope.c src/timed/polytope.h src/timed/property.c \
	src/timed/property.h src/timed/reader.c src/timed/reader.h src/timed/reduce.c \
	src/timed/reduce.h src/timed/refine.c src/timed/replay.c src/timed/ruler.c \
	src/timed/ruler.h src/timed/schedule.c src/timed/show.c src/timed/source.c \
	src/timed/source.h src/timed/span.h src/timed/steps.c src/timed/steps.h \
	src/timed/successors.c src/timed/timed_run.h src/timed/timeline.c src/timed/timeline.h \
	src/timed/uppaal.h src/timed/uppaal_declarations.c src/timed/uppaal_system.c \
	src/timed/uppaal_template.c src/timed/uppaal_xml.c src/timed/zone.c src/timed/zone.h \
	src/trace/atom.c src/trace/atom.h src/trace/blocks.c src/trace/cell.c src/trace/cell.h \
	src/trace/check.c src/trace/check.h src/trace/checker.c src/trace/checker.h \
	src/trace/csv.c src/trace/diagram.c src/trace/diagram.h src/trace/explain.c \
	src/trace/laps.c src/trace/machine.c src/trace/machine.h src/trace/plot.c \
	src/trace/plot.h src/trace/program.c src/trace/property.c src/trace/property.h \
	src/trace/read.c src/trace/read.h src/trace/rows.c src/trace/rows.h src/trace/run_word.c \
	src/trace/search.c src/trace/sets.c src/trace/shorten.c src/trace/shorten.h \
	src/trace/skeleton.c src/trace/skeleton.h src/trace/slack.c src/trace/slack.h \
	src/trace/sweep.c src/trace/tracker.c src/trace/tracker.h src/trace/values.c \
	src/trace/values.h src/trace/word.c src/trace/word.h \
	src/witness/display.c src/witness/display.h src/witness/display_json.c \
	src/witness/measure.c src/witness/measure.h src/witness/outline.c src/witness/outline.h \
	src/witness/plot.h src/witness/plot_run.c src/witness/plot_set.c \
	src/witness/plot_window.c src/witness/plot_window.h src/witness/progression.c \
	src/witness/progression.h src/witness/refine.c src/witness/refine.h src/witness/run.c \
	src/witness/run.h src/witness/tidy.c src/witness/tidy.h src/witness/validate.c \
	src/witness/validate.h src/witness/witness.h src/witness/witness_read.c \
	src/witness/witness_write.c

# Installation

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = ocap.pc
completiondir = $(datadir)/bash-completion/completions
completion_DATA = completion/ocap
man1_MANS = ocap.1
CLEANFILES = ocap.1 completion/ocap installcheck-example

ocap.1: ocap$(EXEEXT)
	$(AM_V_GEN)./ocap --man-page >$@.new && mv $@.new $@

completion/ocap: ocap$(EXEEXT)
	$(AM_V_GEN)$(MKDIR_P) completion && ./ocap --bash-completion >$@.new && mv $@.new $@

# The manual, schemas and examples keep their places, so that links between them hold.
DOCUMENTS = cd $(srcdir) && find README.md LICENSE doc examples -type f

install-data-local:
	($(DOCUMENTS)) | while read -r file; do \
		$(MKDIR_P) "$(DESTDIR)$(docdir)/$$(dirname "$$file")" && \
		$(INSTALL_DATA) "$(srcdir)/$$file" "$(DESTDIR)$(docdir)/$$file" || exit; \
	done

uninstall-local:
	($(DOCUMENTS)) | while read -r file; do rm -f "$(DESTDIR)$(docdir)/$$file"; done

installcheck-local:
	'$(bindir)/ocap' reach '$(docdir)/examples/buffer.xml'
	$(CC) '$(docdir)/examples/synthesis.c' -o installcheck-example \
		$$(PKG_CONFIG_PATH='$(pkgconfigdir)' $(PKG_CONFIG) --cflags --libs ocap)
	LD_LIBRARY_PATH='$(libdir)' ./installcheck-example

dist-hook:
	chmod -R u+w $(distdir)
	find $(distdir) -name __pycache__ -prune -exec rm -r {} +

# For developers; see doc/developing.md.

FUZZ =
FUZZ_SECONDS = 60
BENCH =
ROUNDS = 100000

fuzz:
	MAKE='$(MAKE)' LIBS='$(LIBRARY_LIBS)' CPPFLAGS='$(DEPS_CFLAGS)' \
		$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ)

bench: ocap$(EXEEXT)
	MAKE='$(MAKE)' $(srcdir)/tests/bench/run.py --ocap ocap$(EXEEXT) $(BENCH)

differential: tests/test_differential$(EXEEXT)
	OCAP_TEST_ROUNDS=$(ROUNDS) tests/test_differential$(EXEEXT)

.PHONY: fuzz bench differential
