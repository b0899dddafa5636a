ACLOCAL_AMFLAGS = -I m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings -Wvla -Wundef
AM_CPPFLAGS = -D_POSIX_C_SOURCE=200809L -D_DEFAULT_SOURCE -I$(srcdir)/src -I$(srcdir)/include \
	-I$(srcdir)/tests -DSOURCE_DIR='"$(abs_srcdir)"' -DDOCUMENT_DIR='"$(docdir)"' \
	$(DEPS_CFLAGS) $(CUNIT_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden $(WARNINGS) $(CHECKING_CFLAGS)

# Everything but the command. The tests link it whole, hidden symbols too.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =

# The version is current:revision:age, by libtool's rules.
if SHARED_LIBRARY
lib_LTLIBRARIES = libocap.la
endif
libocap_la_SOURCES =
libocap_la_LIBADD = libcore.la $(LIBRARY_LIBS)
libocap_la_LDFLAGS = -shared -version-info 1:0:1 -export-symbols-regex '^ocap_'

# The archive is one object whose internal names are local, so none can clash with a program's.
if STATIC_LIBRARY
archivedir = $(libdir)
archive_DATA = libocap.a
endif
libocap.a: libcore.la
	$(AM_V_GEN)$(CC) -r -nostdlib -o libocap.o -Wl,--whole-archive .libs/libcore.a && \
		$(OBJCOPY) --wildcard --keep-global-symbol='ocap_*' libocap.o && \
		rm -f $@ && $(AR) cr $@ libocap.o && $(RANLIB) $@

# The command holds its own copy of the library, so it runs from anywhere.
bin_PROGRAMS = ocap
ocap_SOURCES =
ocap_LDADD = libcore.la $(COMMAND_LIBS)
ocap_LDFLAGS = $(COMMAND_FLAGS)

check_LTLIBRARIES = libharness.la
LDADD = libharness.la libcore.la $(LIBRARY_LIBS) $(CUNIT_LIBS)

TESTS = tests/cli/run.py $(check_PROGRAMS)
# GMP has no frame pointers, so longer allocation stacks are all distinct, and ASan crawls.
AM_TESTS_ENVIRONMENT = export OCAP='$(abs_builddir)/ocap' CC='$(CC) $(CHECKING_CFLAGS)' \
	MAKE='$(MAKE)' ASAN_OPTIONS="malloc_context_size=2:quarantine_size_mb=32:$$ASAN_OPTIONS";
EXTRA_DIST = LICENSE bootstrap doc examples tests/bench tests/cli tests/fuzz tests/regress

include src/sources.am
include tests/sources.am

# Installation

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = ocap.pc
completiondir = $(datadir)/bash-completion/completions
completion_DATA = completion/ocap
man1_MANS = ocap.1
CLEANFILES = libocap.a libocap.o ocap.1 completion/ocap installcheck-example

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

# For developers; see doc/internals/developing.md.

FUZZ =
FUZZ_SECONDS = 60
BENCH =
ROUNDS = 100000

fuzz:
	MAKE='$(MAKE)' LIBS='$(LIBRARY_LIBS)' CPPFLAGS='$(DEPS_CFLAGS)' \
		$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ)

bench: ocap$(EXEEXT)
	MAKE='$(MAKE)' $(srcdir)/tests/bench/run.py --ocap ocap$(EXEEXT) $(BENCH)

differential: tests/unit/engine/test_differential$(EXEEXT)
	OCAP_TEST_ROUNDS=$(ROUNDS) tests/unit/engine/test_differential$(EXEEXT)

.PHONY: fuzz bench differential
