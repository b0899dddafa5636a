/* measure SECONDS REPORT COMMAND...: runs the command for at most that long, and writes its exit
 * status, wall and processor time, and peak memory to REPORT. A child of Python would inherit
 * Python's peak. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t child, overdue;

static void end_child(int number) {
    overdue = number == SIGALRM;
    (void)kill(-child, SIGKILL);
}

static double now(void) {
    struct timespec t;
    (void)clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + (double)t.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    if (argc < 4)
        return EXIT_FAILURE;
    long micro = (long)(strtod(argv[1], NULL) * 1e6);
    double start = now();
    child = fork();
    if (child < 0)
        return EXIT_FAILURE;
    (void)setpgid(child, child);
    if (child == 0) {
        execvp(argv[3], argv + 3);
        perror(argv[3]);
        _exit(127);
    }
    struct sigaction action = {.sa_handler = end_child, .sa_flags = SA_RESTART};
    (void)sigaction(SIGALRM, &action, NULL);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    struct itimerval limit = {.it_value = {micro / 1000000, micro % 1000000}};
    (void)setitimer(ITIMER_REAL, &limit, NULL);
    int status;
    struct rusage usage;
    if (wait4(child, &status, 0, &usage) < 0)
        return EXIT_FAILURE;
    double seconds = now() - start;
    double processor = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                       (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
    FILE *report = fopen(argv[2], "w");
    if (!report)
        return EXIT_FAILURE;
    (void)fprintf(report, "%d %d %.6f %.6f %ld\n",
                  WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), (int)overdue,
                  seconds, processor, usage.ru_maxrss);
    return fclose(report) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
