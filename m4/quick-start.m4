# Sets COMMAND_LIBS and COMMAND_FLAGS. Loading libxml2 and ICU takes longer than deciding a small
# model, so --enable-quick-start links the command's libraries statically, where their archives
# exist.
AC_DEFUN([OCAP_QUICK_START], [
AC_ARG_ENABLE([quick-start],
    [AS_HELP_STRING([--enable-quick-start], [link the command's libraries statically])])
AC_SUBST([COMMAND_LIBS], ["$LIBRARY_LIBS"])
AC_SUBST([COMMAND_FLAGS])
AS_IF([test "x$enable_quick_start" = xyes], [
    AC_MSG_CHECKING([for static libraries])
    ocap_archives=
    for ocap_flag in $($PKG_CONFIG --static --libs libxml-2.0 isl gmp) -lcadical -lstdc++; do
        AS_CASE([$ocap_flag],
            [-lm | -ldl | -lpthread], [],
            [-l*], [ocap_archives="$ocap_archives -l:lib${ocap_flag@%:@-l}.a"],
            [ocap_archives="$ocap_archives $ocap_flag"])
    done
    ocap_saved_libs=$LIBS
    LIBS="$ocap_archives -lm -pthread -static-libgcc"
    AC_LINK_IFELSE([AC_LANG_CALL([], [xmlCreatePushParserCtxt])],
        [AC_MSG_RESULT([yes])
         COMMAND_LIBS="$ocap_archives -lm"
         COMMAND_FLAGS=-Wc,-static-libgcc],
        [AC_MSG_RESULT([no])])
    LIBS=$ocap_saved_libs
])
])
