/* Checks the files to be written before the search, which may be long. */
#include "cli/options.h"
#include "cli/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const outputs[] = {"witness", "plot", "emit"};
enum { OUTPUTS = sizeof outputs / sizeof *outputs };

static bool is_standard(const char *path) {
    return path && (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0);
}

bool file_takes_output(const invocation *call) {
    for (size_t i = 0; i < OUTPUTS; i++)
        if (is_standard(option_value(call, outputs[i])))
            return true;
    return false;
}

static bool same_regular_file(const char *path, const char *other) {
    struct stat a;
    struct stat b;
    return other && stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool is_input(const invocation *call, const char *path) {
    for (size_t i = 0; i < call->argument_count; i++)
        if (same_regular_file(path, call->arguments[i]))
            return true;
    return same_regular_file(path, option_value(call, "formula-file"));
}

/* 0, or the error that writing would certainly meet. */
static int obstacle(const char *path) {
    struct stat about;
    if (stat(path, &about) == 0)
        return S_ISDIR(about.st_mode) ? EISDIR : 0;
    const char *slash = strrchr(path, '/');
    size_t length = slash ? (size_t)(slash - path) + 1 : 0;
    char *folder = memcpy(allocate(length + sizeof "."), path, length);
    memcpy(folder + length, ".", sizeof ".");
    int error = access(folder, W_OK) == 0 ? 0 : errno;
    free(folder);
    return error;
}

static bool names_other_image(const char *path) {
    static const char *const endings[] = {".png", ".pdf", ".jpg", ".jpeg", ".gif", ".eps", NULL};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && endings[i]; i++)
        if (strcasecmp(ending, endings[i]) == 0)
            return true;
    return false;
}

static int check_output(invocation *call, size_t i, const char *path) {
    for (size_t j = 0; j < i; j++) {
        const char *other = option_value(call, outputs[j]);
        if (other && strcmp(other, path) == 0 && strcmp(path, "/dev/null") != 0)
            return cli_usage(call, "--%s and --%s both name %s", outputs[j], outputs[i], path);
    }
    if (is_standard(path))
        return call->json ? cli_usage(call, "--%s %s and --json both need standard output",
                                      outputs[i], path)
                          : -1;
    if (strcmp(outputs[i], "plot") == 0 && names_other_image(path))
        return cli_usage(call, "--plot writes SVG, so end the name with .svg: %s", path);
    if (is_input(call, path))
        return cli_usage(call, "--%s would overwrite the input %s", outputs[i], path);
    int error = obstacle(path);
    return error ? cli_usage(call, "cannot write %s: %s", path, strerror(error)) : -1;
}

int check_outputs(invocation *call) {
    int status = -1;
    for (size_t i = 0; i < OUTPUTS && status < 0; i++)
        if (option_given(call, outputs[i]))
            status = check_output(call, i, option_value(call, outputs[i]));
    return status;
}
