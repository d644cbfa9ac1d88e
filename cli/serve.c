#include "cli/serve.h"

#include <errno.h>
#include <limits.h>
#include <pwd.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/flags.h"
#include "server/base/log.h"
#include "server/server.h"

static const char DESCRIPTION[] =
    "Runs the HTTP daemon until SIGTERM or Ctrl-C. POST a job to /v1/solve for its result, or to\n"
    "/v1/jobs to have it stored; stored jobs that have not ended go on at the next start.\n";

/* Makes the folders above the file, for their owner alone. */
static bool make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0700) && errno != EEXIST)
            return complain(
                "cannot make the folder %s (%s); give --store a file that you may write", path,
                strerror(errno));
        *slash = '/';
    }
    return true;
}

static const char *home_folder(void)
{
    const char *home = getenv("HOME");
    const struct passwd *user = home && *home ? NULL : getpwuid(getuid());
    return user ? user->pw_dir : home;
}

/* As the XDG Base Directory Specification has it, which takes a relative path as unset. */
static bool prepare_default_store(char path[PATH_MAX])
{
    const char *state = getenv("XDG_STATE_HOME");
    bool has_state = state && *state == '/';
    const char *base = has_state ? state : home_folder();
    if (!base || !*base ||
        snprintf(path, PATH_MAX, "%s%s/riata/riata.db", base, has_state ? "" : "/.local/state") >=
            PATH_MAX)
        return complain("there is no home folder to keep the store in; give --store a file");
    return make_folders(path);
}

static sem_t stop_requested;

static void request_stop(int signal_number)
{
    (void)signal_number;
    sem_post(&stop_requested);
}

/* Blocking the signals for sigwait would not do: OpenBLAS starts threads before main, and one of
 * those would take the signal and end the process. */
static void catch_signals(void)
{
    sem_init(&stop_requested, 0, 0);
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* a closed socket or log must fail the write, not the daemon, */
    signal(SIGXFSZ, SIG_IGN); /* and so must a limit on the size of files */
}

static int serve(const struct server_settings *settings)
{
    catch_signals();
    struct refusal refusal;
    struct server *server = server_start(settings, &refusal);
    if (!server) {
        complain("%s", refusal.detail);
        return refusal.status == 400 ? EXIT_BAD_INPUT : EXIT_FAILURE;
    }
    printf("listening on %s\n", server_url(server));
    fflush(stdout);
    log_line("workers: %lld; store: %s", (long long)settings->workers, settings->store);

    while (sem_wait(&stop_requested))
        continue;
    log_line("stopping");
    server_stop(server);
    return EXIT_SUCCESS;
}

int serve_command(int argc, char **argv)
{
    struct server_settings settings = server_defaults();
    const char *token_file = NULL;
    const struct flag flags[] = {
        {"host", "ADDRESS", "the loopback address to listen on", .string = &settings.host},
        {"port", "N", "the port; 0 picks a free one", .integer = &settings.port, .most = 65535},
        {"workers", "N", "jobs solved at once", .integer = &settings.workers, .least = 1,
         .most = 4096},
        {"store", "FILE", "the SQLite file of stored jobs (default ~/.local/state/riata/riata.db)",
         .string = &settings.store},
        {"queue-limit", "N", "jobs that may wait for a worker", .integer = &settings.queue_limit,
         .most = INT32_MAX},
        {"max-body", "BYTES", "the largest request", .bytes = &settings.max_body},
        {"max-job-memory", "BYTES", "the most that one job may need",
         .bytes = &settings.max_job_memory},
        {"token-file", "FILE", "not in this version", .string = &token_file},
        {0},
    };
    const struct command_line line = {
        .name = "serve", .description = DESCRIPTION, .flags = flags, .reads_environment = true};
    int exit_status;
    if (!flags_parse(&line, argc, argv, &exit_status))
        return exit_status;
    if (token_file) {
        complain("--token-file (RIATA_TOKEN_FILE) is not in this version, which serves everyone "
                 "on this machine and nobody else; leave it out");
        return EXIT_BAD_INPUT;
    }
    char default_store[PATH_MAX];
    if (!settings.store) {
        if (!prepare_default_store(default_store))
            return EXIT_FAILURE;
        settings.store = default_store;
    }
    return serve(&settings);
}
