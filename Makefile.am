ACLOCAL_AMFLAGS = -I m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings -Wvla -Wundef
AM_CPPFLAGS = -D_POSIX_C_SOURCE=200809L -D_DEFAULT_SOURCE -I$(srcdir)/src -I$(srcdir)/include \
	-I$(srcdir)/tests -DSOURCE_DIR='"$(abs_srcdir)"' $(DEPS_CFLAGS) $(CUNIT_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden $(WARNINGS)

# Everything but the command. The tests link it whole, hidden symbols too.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = $(DEPS_LIBS) -lcadical -lstdc++ -lm

check_LTLIBRARIES = libharness.la
libharness_la_SOURCES = tests/harness.c tests/harness.h
LDADD = libharness.la libcore.la $(CUNIT_LIBS)

check_PROGRAMS =
TESTS = $(check_PROGRAMS)
EXTRA_DIST =

include src/base/sources.am
include src/arith/sources.am
include src/arith/solvers.am
include src/model/sources.am
include src/engine/sources.am
include src/engine/wide/sources.am
include src/a2a/sources.am
include src/logic/sources.am
include src/trace/sources.am
include src/timed/sources.am
